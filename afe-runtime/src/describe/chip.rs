//! The descriptor that holds all the others.

use core::ops::Range;

use super::bits::{Bits, Field};
use super::chain::Chain;
use super::mode::Mode;
use super::port::Port;
use super::power::PowerDown;
use super::quantity::Quantity;
use super::rule::{Lock, Rule};
use super::sequence::Sequence;
use super::slices::{at, each};
use super::slot::{Access, Slot};
use super::time::{Clock, Time};
use crate::coding::ones;

/// One step of the start-up sequence. Registers that no step stores are written after the last.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Sends a frame.
    Write {
        /// The register's address.
        address: u32,
        /// Its value.
        value: u32,
    },
    /// Waits at least this long.
    Wait(Time),
    /// Gives their wanted values to the next registers in the order of writing.
    Store {
        /// The place in that order after the last of them.
        end: u16,
    },
    /// Sets self-clearing bits of a register that has been given its wanted value.
    Trigger {
        /// Its slot.
        slot: u16,
        /// Those bits.
        bits: u32,
    },
}

/// How pages of registers are selected.
#[derive(Clone, Copy, Debug)]
pub struct Paging {
    /// The field that takes a page's number, in a command that is on every page.
    pub number: Bits,
    /// The lowest bit of that number in a slot's address.
    pub shift: u8,
}

/// All that the runtime knows about one part.
#[derive(Clone, Copy, Debug)]
pub struct Chip<'a> {
    /// Its name in the description.
    pub name: &'a str,
    /// The name of each input channel.
    pub channels: &'a [&'a str],
    /// The bits in a sample.
    pub adc_bits: u8,
    /// The clocks that the board gives it.
    pub clocks: &'a [Clock<'a>],
    /// Its serial port.
    pub port: Port<'a>,
    /// One for each address. The stored ones come first.
    pub slots: &'a [Slot<'a>],
    /// How its pages are selected, if it has any.
    pub paging: Option<Paging>,
    /// How many slots hold a value that the host sets.
    pub stored: usize,
    /// Bytes for each stored slot in an image.
    pub cell: usize,
    /// The stored slots in the order in which they are written. Empty if that is their own order.
    pub write_order: &'a [u16],
    /// Numbers that are spread over several fields.
    pub joined: &'a [Field<'a>],
    /// What `init` does besides writing the registers.
    pub startup: &'a [Step],
    /// The settings under which the chip does not convert.
    pub power_down: &'a [PowerDown<'a>],
    /// The settings under which the chip owns registers.
    pub locks: &'a [Lock<'a>],
    /// What settings are allowed, and what each mode needs of them.
    pub rules: &'a [Rule<'a>],
    /// The ways in which it puts pixels on its bus.
    pub modes: &'a [Mode<'a>],
    /// Its colour sequences, of which the first that holds is in force.
    pub sequences: &'a [Sequence<'a>],
    /// What its codes mean in gain and volts.
    pub quantities: &'a [Quantity<'a>],
    /// Its signal chain, if that is described.
    pub chain: Option<Chain<'a>>,
}

impl Chip<'static> {
    /// A part with nothing in it.
    pub const BASE: Self = Self {
        name: "",
        channels: &[],
        adc_bits: 0,
        clocks: &[],
        port: Port::BASE,
        slots: &[],
        paging: None,
        stored: 0,
        cell: 1,
        write_order: &[],
        joined: &[],
        startup: &[],
        power_down: &[],
        locks: &[],
        rules: &[],
        modes: &[],
        sequences: &[],
        quantities: &[],
        chain: None,
    };
}

impl Chip<'_> {
    /// The highest code of the ADC.
    pub const fn max_code(&self) -> u16 {
        ones(self.adc_bits) as u16
    }

    /// The slot that has this address.
    pub fn slot_at(&self, address: u32) -> Option<usize> {
        self.slots.iter().position(|slot| slot.address == address)
    }

    /// The address of a slot.
    pub const fn address(&self, slot: usize) -> u32 {
        match at(self.slots, slot) {
            Some(slot) => slot.address,
            None => 0,
        }
    }

    /// Whether each stored slot's index is its address, so that firmware needs no table.
    pub const fn is_dense(&self) -> bool {
        let mut slot = 0;
        while slot < self.stored {
            if self.address(slot) as usize != slot {
                return false;
            }
            slot += 1;
        }
        true
    }

    /// Whether a write of `value` to `slot` resets the chip.
    pub fn is_reset_by(&self, slot: usize, value: u32) -> bool {
        self.slots.get(slot).is_some_and(|slot| slot.resets(value))
    }

    /// The stored slots whose value a write to `slot` replaces.
    pub const fn targets(&self, slot: usize) -> Range<usize> {
        if let Some(written) = at(self.slots, slot)
            && let Access::Broadcast { first, count } = written.access
        {
            return first as usize..first as usize + count as usize;
        }
        if slot < self.stored {
            slot..slot + 1
        } else {
            0..0
        }
    }

    /// The stored slot that is written at this place in the order.
    #[inline(always)]
    pub const fn written_at(&self, place: usize) -> usize {
        match at(self.write_order, place) {
            Some(slot) => *slot as usize,
            None => place,
        }
    }

    /// Every stored slot, in the order in which they are written.
    pub fn slots_in_order(&self) -> impl Iterator<Item = usize> {
        (0..self.stored).map(|place| self.written_at(place))
    }

    /// The slots of each joined value that has a piece in a slot which is `due`. A chip may act on
    /// the whole value when its last piece is written, so these go out with it.
    pub fn partners(&self, due: impl Fn(usize) -> bool) -> impl Iterator<Item = usize> {
        self.joined
            .iter()
            .filter(move |field| field.pieces.iter().any(|piece| due(piece.slot.into())))
            .flat_map(|field| field.pieces)
            .map(|piece| piece.slot.into())
    }

    /// Whether a driver ever has to wait for this chip to wake.
    pub const fn wakes_slowly(&self) -> bool {
        each!(state in self.power_down => {
            if state.wake.is_some() {
                return true;
            }
        });
        false
    }

    /// The flags of a shadow: one for each stored slot, then one for each way of powering down.
    pub const fn flag_count(&self) -> usize {
        if self.wakes_slowly() {
            self.stored + self.power_down.len()
        } else {
            self.stored
        }
    }

    /// The bytes of those flags, and then one for the page if there are pages.
    pub const fn flag_bytes(&self) -> usize {
        self.flag_count().div_ceil(8) + self.paging.is_some() as usize
    }
}
