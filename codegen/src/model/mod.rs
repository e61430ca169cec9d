//! One checked part: its descriptors, and the names and words that go with them.

mod lookup;

use std::collections::HashMap;

use afe_runtime::describe::{self, Access, Bits, Chip, Coding, Test, ones};
use afe_runtime::units::Hertz;
pub use lookup::{Fault, Registers, Target};

/// A fact that the datasheet does not state.
#[derive(Clone, Debug)]
pub struct Assumption {
    /// The keys that lead to it.
    pub path: Vec<String>,
    pub why: String,
}

/// A name from the description, its identifier, and what is said of it.
#[derive(Clone, Debug, Default)]
pub struct Named {
    pub name: String,
    pub ident: String,
    pub doc: Option<String>,
}

#[derive(Debug)]
pub struct Part<'a> {
    /// The name in lower case, and the driver's type.
    pub named: Named,
    pub family: Option<String>,
    pub datasheet: Option<String>,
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
    pub coupling: Option<Coupling<'a>>,
    pub assumptions: Vec<Assumption>,
}

/// How many registers share one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elements {
    One,
    Channels(usize),
    Indexed(usize),
}

impl Elements {
    pub fn count(self) -> usize {
        match self {
            Self::One => 1,
            Self::Channels(count) | Self::Indexed(count) => count,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Register {
    /// The identifier is that of the driver's method.
    pub named: Named,
    /// `None` if nothing in it can be set or read. A broadcast has the type of its target.
    pub type_name: Option<String>,
    pub first_slot: usize,
    pub elements: Elements,
    pub access: Access,
    pub width: u8,
    /// From the highest bits down.
    pub fields: Vec<Field>,
}

impl Register {
    pub fn slots(&self) -> std::ops::Range<usize> {
        self.first_slot..self.first_slot + self.elements.count()
    }

    pub fn is_stored(&self) -> bool {
        matches!(self.access, Access::ReadWrite | Access::WriteOnly)
    }

    /// The fields that hold a value of the user's or the chip's choosing.
    pub fn values(&self) -> impl Iterator<Item = &Field> + Clone {
        self.fields.iter().filter(|field| field.role == Role::Value)
    }

    /// The bits of [`Self::values`].
    pub fn value_mask(&self) -> u32 {
        self.values().fold(0, |mask, field| mask | field.mask())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Value,
    Fixed(u32),
    /// A gap that keeps its reset value.
    Reserved,
    /// A self-clearing bit.
    Trigger,
    /// The flag of read-back mode, which the driver owns.
    ReadBack,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Flag,
    Number(Coding),
    Enum {
        type_name: String,
        variants: Vec<Variant>,
    },
}

#[derive(Clone, Debug)]
pub struct Variant {
    pub named: Named,
    /// The first is the one written.
    pub codes: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct Field {
    /// The identifier is that of the getter, or of the driver's method for a trigger.
    pub named: Named,
    pub shift: u8,
    pub width: u8,
    pub role: Role,
    pub kind: Kind,
}

impl Field {
    pub fn bits(&self, slot: usize) -> Bits {
        Bits {
            slot: slot as u16,
            shift: self.shift,
            width: self.width,
        }
    }

    pub fn mask(&self) -> u32 {
        self.bits(0).mask()
    }

    pub fn coding(&self) -> Coding {
        if let Kind::Number(coding) = self.kind {
            coding
        } else {
            Coding::Unsigned
        }
    }

    pub fn variants(&self) -> &[Variant] {
        if let Kind::Enum { variants, .. } = &self.kind {
            variants
        } else {
            &[]
        }
    }

    pub fn has_reserved_codes(&self) -> bool {
        let named: usize = self
            .variants()
            .iter()
            .map(|variant| variant.codes.len())
            .sum();
        named > 0 && named as u64 <= ones(self.width).into()
    }

    /// `4..0` or `5`.
    pub fn place(&self) -> String {
        match self.width {
            1 => self.shift.to_string(),
            width => format!("{}..{}", self.shift + width - 1, self.shift),
        }
    }
}

/// A number that is spread over several fields.
#[derive(Clone, Debug)]
pub struct Joined<'a> {
    pub named: Named,
    pub field: describe::Field<'a>,
}

#[derive(Clone, Debug)]
pub struct Mode {
    pub named: Named,
    /// Each word of a pixel, for people.
    pub words: Vec<String>,
    pub words_per_cycle: crate::number::Fraction,
    /// The words in which a register comes back, in the bit notation.
    pub read_back: Vec<String>,
    /// The chip's rules that stand for its `select`: the settings that make the words what they are.
    pub select: std::ops::Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Quantity {
    pub named: Named,
    /// The last name in the path of each term's field, in the order of the descriptor's terms.
    pub terms: Vec<String>,
}

/// What decides the size of the coupling capacitors, in ohms, amperes, volts and farads.
#[derive(Clone, Debug)]
pub struct Coupling<'a> {
    pub clamp_resistance: f64,
    pub modes: Vec<ClampMode<'a>>,
}

#[derive(Clone, Debug)]
pub struct ClampMode<'a> {
    pub name: String,
    /// The settings that select it.
    pub when: &'a [Test<'a>],
    /// The first whose settings hold counts.
    pub widths: Vec<ClampWidth<'a>>,
    pub every_pixel: bool,
    pub leakage: Option<f64>,
    /// The sampling capacitor and the swing.
    pub sampling: Option<(f64, f64)>,
    pub droop: Option<f64>,
    pub error: Option<f64>,
    pub min: Option<f64>,
}

/// How long the clamp closes in a pixel, under some settings.
#[derive(Clone, Copy, Debug)]
pub struct ClampWidth<'a> {
    pub when: &'a [Test<'a>],
    pub time: ClampTime,
    /// Whether `time` is that for which the clamp is open, and it is closed for the rest.
    pub is_open: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum ClampTime {
    Seconds(f64),
    /// Of the bus's clock.
    Cycles(f64),
    Pixels(f64),
}

impl Part<'_> {
    /// The image that `init` leaves.
    pub fn initial(&self) -> Vec<u8> {
        let mut image = vec![0; self.chip.image_len()];
        self.chip.fill_initial(&mut image);
        image
    }

    /// Each clock's rate: that which is `given` for its index, or else the highest that is allowed.
    pub fn clock_rates(&self, given: impl Fn(usize) -> Option<u32>) -> Vec<u32> {
        let clocks = self.chip.clocks.iter().enumerate();
        let mut rates: Vec<Hertz> = clocks
            .clone()
            .map(|(index, clock)| Hertz::from_hz(given(index).unwrap_or(clock.max_hz)))
            .collect();
        // One clock can bound a second, which bounds a third.
        for _ in self.chip.clocks {
            for (index, clock) in clocks.clone().filter(|(index, _)| given(*index).is_none()) {
                rates[index] = Hertz::from_hz(clock.top_hz(&rates));
            }
        }
        rates.into_iter().map(Hertz::hz).collect()
    }

    /// The fastest serial clock in hertz, with every other clock at its top rate.
    pub fn max_serial_hz(&self) -> u32 {
        let rates = self.clock_rates(|_| None);
        500_000_000
            / self
                .chip
                .port
                .spi_half_period_ns(|time| time.picos(&rates).div_ceil(1_000) as u32)
    }

    pub fn field_at(&self, bits: Bits) -> Option<&Field> {
        let slot = usize::from(bits.slot);
        self.registers
            .of_slot(slot)
            .fields
            .iter()
            .find(|field| field.bits(slot) == bits)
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
