//! A part as a whole, and what is worked out from it.

use std::collections::HashMap;
use std::ops::Range;

use afe_runtime::describe::pixel::{Case, Timing};
use afe_runtime::describe::{Bits, Chip, Step, Time};
use afe_runtime::units::Hertz;

use super::coupling::Coupling;
use super::field::Field;
use super::lookup::Registers;
use super::named::Named;
use crate::number::Fraction;
use crate::syntax::Assumption;

/// One checked part.
#[derive(Debug)]
pub struct Part<'a> {
    /// The name in lower case, and the driver's type.
    pub named: Named,
    /// The name of its family.
    pub family: Option<String>,
    /// The document that the facts come from.
    pub datasheet: Option<String>,
    /// The descriptors, as the runtime takes them.
    pub chip: &'a Chip<'a>,
    /// The frame in the bit notation.
    pub frame: String,
    /// The pixel-bus pins that are the serial clock, data and latch.
    pub shared_pins: Vec<String>,
    pub registers: Registers<'a>,
    /// These five run beside the lists of the same names in `chip`.
    pub channels: Vec<Named>,
    pub clocks: Vec<Named>,
    pub modes: Vec<Mode>,
    pub sequences: Vec<String>,
    pub quantities: Vec<Quantity>,
    /// The index of the clock that times the bus.
    pub bus_clock: Option<usize>,
    /// The signals that clock its pixels, if they are described.
    pub pixel_side: Option<PixelSide<'a>>,
    /// What decides the size of the input coupling capacitors.
    pub coupling: Option<Coupling<'a>>,
    /// The facts that the datasheet does not state.
    pub assumptions: Vec<Assumption>,
}

/// The pixel side of a part.
#[derive(Debug)]
pub struct PixelSide<'a> {
    /// The descriptor, as the runtime takes it.
    pub timing: &'a Timing<'a>,
    /// Runs beside the descriptor's signals.
    pub signals: Vec<Named>,
    /// What to tell one whose settings the datasheet advises against.
    pub cautions: Vec<Case<'a, &'a str>>,
}

/// What an output mode has besides its descriptor.
#[derive(Clone, Debug)]
pub struct Mode {
    pub named: Named,
    /// Each word of a pixel, for people.
    pub words: Vec<String>,
    /// What is done to a sample on its way to the bus, for people.
    pub coding: Vec<&'static str>,
    /// The words in one cycle of the bus's clock.
    pub words_per_cycle: Fraction,
    /// The words in which a register comes back, in the bit notation.
    pub read_back: Vec<String>,
    /// The chip's rules that stand for its `select`: the settings that make the words what they
    /// are.
    pub select: Range<usize>,
}

/// The names that go with a quantity's descriptor.
#[derive(Clone, Debug)]
pub struct Quantity {
    /// The identifier is that of its setter.
    pub named: Named,
    /// The last name in the path of each term's field, in the order of the descriptor's terms.
    pub terms: Vec<String>,
}

impl Part<'_> {
    /// The image that `init` leaves.
    pub fn initial(&self) -> Vec<u8> {
        let mut image = vec![0; self.chip.image_len()];
        self.chip.fill_initial(&mut image);
        image
    }

    /// The image that `init` leaves once a mode is chosen.
    pub fn initial_in(&self, mode: usize) -> Vec<u8> {
        let mut image = self.initial();
        self.chip.select_mode(&mut image, mode);
        image
    }

    /// Each write and wait by which a driver starts the chip up with an image.
    pub fn start_up(&self, image: &[u8]) -> Vec<Step> {
        let chip = self.chip;
        let write = |slot: usize, bits: u32| Step::Write {
            address: chip.address(slot),
            value: chip.get(image, slot) | bits,
        };
        let last = Step::Store {
            end: chip.stored as u16,
        };
        let mut steps = Vec::new();
        let mut stored = 0;
        for step in chip.startup.iter().copied().chain([last]) {
            match step {
                Step::Write { .. } | Step::Wait(_) => steps.push(step),
                Step::Trigger { slot, bits } => steps.push(write(slot.into(), bits)),
                Step::Store { end } => {
                    let slots = (stored..end.into()).map(|place| chip.written_at(place));
                    let open = slots.filter(|slot| chip.lock_on(image, *slot).is_none());
                    steps.extend(open.map(|slot| write(slot, 0)));
                    stored = end.into();
                }
            }
        }
        self.with_pages(steps)
    }

    /// The same steps, with a page selected wherever a driver would.
    fn with_pages(&self, steps: Vec<Step>) -> Vec<Step> {
        let chip = self.chip;
        if chip.paging.is_none() {
            return steps;
        }
        let mut page = None;
        let mut all = Vec::new();
        for step in steps {
            if let Step::Write { address, value } = step
                && let Some(slot) = chip.slot_at(address)
            {
                let turn = self.turn_page(&mut page, slot, Some(value));
                all.extend(turn.map(|(address, value)| Step::Write { address, value }));
            }
            all.push(step);
        }
        all
    }

    /// The address and value of any write that must come before a slot is read, or given a `value`.
    /// `page` is what is known of the page, before and after both.
    pub fn turn_page(
        &self,
        page: &mut Option<u8>,
        slot: usize,
        value: Option<u32>,
    ) -> Option<(u32, u32)> {
        let chip = self.chip;
        let needed = chip.page_of(slot).filter(|needed| *page != Some(*needed));
        *page = needed.or(*page);
        if let Some(value) = value {
            *page = chip.page_after(*page, slot, value);
        }
        let (selector, value) = chip.selection(needed?)?;
        Some((chip.address(selector), value))
    }

    /// Each clock's rate: that which is `given` for its index, or else the highest that is allowed.
    pub fn clock_rates(&self, given: impl Fn(usize) -> Option<u32>) -> Vec<u32> {
        let clocks = self.chip.clocks;
        let mut rates = Vec::new();
        for (index, clock) in clocks.iter().enumerate() {
            rates.push(Hertz::from_hz(given(index).unwrap_or(clock.max_hz)));
        }
        // One clock can bound a second, which bounds a third.
        for _round in 0..clocks.len() {
            for (index, clock) in clocks.iter().enumerate() {
                if given(index).is_none() {
                    rates[index] = Hertz::from_hz(clock.top_hz(&rates));
                }
            }
        }
        rates.into_iter().map(Hertz::hz).collect()
    }

    /// The fastest serial clock in hertz, with every other clock at its top rate.
    pub fn max_serial_hz(&self) -> u32 {
        let rates = self.clock_rates(|_| None);
        let to_nanos = |time: Time| time.picos(&rates).div_ceil(1_000) as u32;
        let half_period_ns = self.chip.port.spi_half_period_ns(to_nanos);
        500_000_000 / half_period_ns
    }

    /// The field that has exactly these bits.
    pub fn field_at(&self, bits: Bits) -> Option<&Field> {
        let slot = usize::from(bits.slot);
        let fields = &self.registers.of_slot(slot).fields;
        fields.iter().find(|field| field.bits(slot) == bits)
    }

    /// The path by which a user names some bits, such as `gain.red.pga`.
    pub fn field_path(&self, bits: Bits) -> String {
        let field = self.field_at(bits).map_or("", |field| &field.named.name);
        format!("{}.{field}", self.chip.slots[usize::from(bits.slot)].name)
    }

    /// The name as a datasheet prints it.
    pub fn title(&self) -> String {
        self.named.name.to_uppercase()
    }

    /// The assumptions under each pair of leading keys, such as `registers` and `gain`.
    pub fn assumptions_by_item(&self) -> HashMap<Vec<&str>, Vec<&Assumption>> {
        let mut items: HashMap<_, Vec<_>> = HashMap::new();
        for assumption in &self.assumptions {
            let path: Vec<&str> = assumption.path.iter().map(String::as_str).collect();
            let depth = match path[..] {
                ["registers", _, "fields", _, ..] => 4,
                ["output", "modes", _, ..] => 3,
                ["registers" | "quantities" | "joined", _, ..] => 2,
                ["timing", ..] => 1,
                _ => 0,
            };
            items
                .entry(path[..depth].to_vec())
                .or_default()
                .push(assumption);
        }
        items
    }
}
