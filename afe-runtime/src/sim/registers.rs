//! The modelled chip's registers: what frames do to them, and what they answer.

use super::random::Random;
use super::violation::Violation;
use crate::describe::port::Answer;
use crate::describe::slot::{Access, Slot};
use crate::part::Part;

/// Where the chip is in its colour sequence.
#[derive(Debug, Default)]
pub struct Lines {
    /// The lines that have begun since the sequence started.
    begun: usize,
    /// Whether a pin has ever begun a line.
    follows_pin: bool,
}

impl Lines {
    /// A pin begins the next line.
    pub fn begin(&mut self) {
        // Lines that a test exposed with no pin are not lines to the chip.
        let earlier = if self.follows_pin { self.begun } else { 0 };
        self.begun = earlier.wrapping_add(1);
        self.follows_pin = true;
    }

    /// The number of the line that is to be converted.
    pub fn expose(&mut self) -> usize {
        if !self.follows_pin {
            self.begun = self.begun.wrapping_add(1);
        }
        self.begun.saturating_sub(1)
    }
}

/// What the chip holds.
#[derive(Debug)]
pub struct Registers<P: Part> {
    pub image: P::Image,
    pub page: u8,
    /// The slot that was last addressed, if the chip owes an answer for it.
    pub asked: Option<usize>,
    pub lines: Lines,
    junk: Random,
}

impl<P: Part> Registers<P> {
    pub fn new() -> Self {
        let mut registers = Self {
            image: P::INIT,
            page: 0,
            asked: None,
            lines: Lines::default(),
            junk: Random(1),
        };
        registers.power_on();
        registers
    }

    pub fn power_on(&mut self) {
        for (index, slot) in P::CHIP.slots.iter().enumerate() {
            let unknown = slot.reset_unknown & slot.fields & !slot.self_clearing;
            let junk = self.junk.next() as u32 & unknown;
            P::CHIP.set(self.image.as_mut(), index, slot.reset | junk);
        }
        self.page = P::CHIP.first_page();
        self.asked = None;
        self.lines.begun = 0;
    }

    /// The slot that a frame's address reaches now.
    pub fn slot_reached(&self, address: u32) -> Option<usize> {
        P::CHIP.slot_at(P::CHIP.whole_address(self.page, address))
    }

    fn stored_at(address: u32) -> Option<usize> {
        let slot = P::CHIP.slot_at(address)?;
        (slot < P::CHIP.stored).then_some(slot)
    }

    pub fn register(&self, address: u32) -> Option<u32> {
        Self::stored_at(address).map(|slot| self.value(slot))
    }

    pub fn corrupt(&mut self, address: u32, value: u32) -> bool {
        let Some(slot) = Self::stored_at(address) else {
            return false;
        };
        P::CHIP.set(self.image.as_mut(), slot, value);
        true
    }

    /// What a read of a slot gives.
    pub fn value(&self, slot: usize) -> u32 {
        match P::CHIP.slots.get(slot) {
            Some(fixed) if fixed.access == Access::ReadOnly => fixed.after_reset(),
            _ => P::CHIP.get(self.image.as_ref(), slot),
        }
    }

    /// Whether the settings let the chip answer reads.
    pub fn answers(&self) -> bool {
        let read = P::CHIP.port.read;
        read.is_some_and(|read| P::CHIP.holds(self.image.as_ref(), read.needs))
    }

    /// Whether the pixel bus is a read-back port now.
    pub fn is_reading_back(&self) -> bool {
        let flag = P::CHIP.port.read_back_flag();
        flag.is_some_and(|flag| P::CHIP.get_bits(self.image.as_ref(), flag) != 0)
    }

    /// Whether the chip answers a read, or a write, after its frame.
    fn answers_later(is_read: bool) -> bool {
        P::CHIP.port.read.is_some_and(|way| match way.answer {
            Answer::SameFrame { .. } => false,
            Answer::NextFrame { .. } => is_read || way.echoes_writes,
            Answer::PixelBus(_) => true,
        })
    }

    /// Whether read-back frames are stored is not known. Dropping them is the harder case.
    fn drops_write(&self, slot: usize) -> bool {
        let flag = P::CHIP.port.read_back_flag();
        self.is_reading_back() && flag.is_some_and(|flag| usize::from(flag.slot) != slot)
    }

    /// Carries out a write, and returns whether the part allows it.
    fn write(&mut self, index: usize, slot: &Slot<'_>, value: u32) -> bool {
        let is_locked = |target: usize| P::CHIP.lock_on(self.image.as_ref(), target).is_some();
        let locked = P::CHIP.targets(index).any(is_locked);
        if slot.resets(value) {
            self.power_on();
        } else {
            P::CHIP.perform(self.image.as_mut(), index, value);
            let page = P::CHIP.page_after(Some(self.page), index, value);
            self.page = page.unwrap_or(0);
        }
        if slot.restarts_sequence {
            self.lines.begun = 0;
        }
        slot.validate(value, !slot.fixed).is_ok() && !locked && slot.access != Access::ReadOnly
    }

    /// Carries out a frame, as far as it can be.
    pub fn take(&mut self, bits: u64) -> Result<(), Violation> {
        let format = &P::CHIP.port.frame;
        let request = format.parse(bits);
        let bad = Violation::BadFrame {
            address: P::CHIP.whole_address(self.page, request.address),
        };
        self.asked = None;
        let index = self.slot_reached(request.address).ok_or(bad)?;
        let slot = P::CHIP.slots.get(index).ok_or(bad)?;
        self.asked = Self::answers_later(request.read).then_some(index);
        if !request.read && self.drops_write(index) {
            return Ok(());
        }
        let is_allowed = if request.read {
            slot.is_readable()
        } else {
            self.write(index, slot, request.value)
        };
        if is_allowed && format.wrong_bits(bits) == 0 {
            Ok(())
        } else {
            Err(bad)
        }
    }
}
