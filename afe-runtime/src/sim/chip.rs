//! The modelled chip's registers: what frames do to them, and what they answer.

use super::Violation;
use super::random::Random;
use crate::describe::{Access, Answer, Request};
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

#[derive(Debug)]
pub struct Registers<P: Part> {
    pub image: P::Image,
    /// The slot that was last addressed, if the chip owes an answer for it.
    pub asked: Option<usize>,
    pub lines: Lines,
    junk: Random,
}

impl<P: Part> Registers<P> {
    pub fn new() -> Self {
        let mut registers = Self {
            image: P::INIT,
            asked: None,
            lines: Lines::default(),
            junk: Random(1),
        };
        registers.power_on();
        registers
    }

    pub fn power_on(&mut self) {
        for (index, slot) in P::CHIP.slots.iter().enumerate() {
            let junk =
                self.junk.next() as u32 & slot.reset_unknown & slot.fields & !slot.self_clearing;
            P::CHIP.set(self.image.as_mut(), index, slot.reset | junk);
        }
        self.asked = None;
        self.lines.begun = 0;
    }

    pub fn register(&self, address: u32) -> Option<u32> {
        P::CHIP
            .slot_at(address)
            .filter(|slot| *slot < P::CHIP.stored)
            .map(|slot| self.value(slot))
    }

    pub fn corrupt(&mut self, address: u32, value: u32) -> bool {
        let slot = P::CHIP
            .slot_at(address)
            .filter(|slot| *slot < P::CHIP.stored);
        slot.map(|slot| P::CHIP.set(self.image.as_mut(), slot, value))
            .is_some()
    }

    pub fn value(&self, slot: usize) -> u32 {
        match P::CHIP.slots.get(slot) {
            Some(fixed) if fixed.access == Access::ReadOnly => fixed.after_reset(),
            _ => P::CHIP.get(self.image.as_ref(), slot),
        }
    }

    /// Whether the settings let the chip answer reads.
    pub fn answers(&self) -> bool {
        P::CHIP
            .port
            .read
            .is_some_and(|read| P::CHIP.holds(self.image.as_ref(), read.needs))
    }

    pub fn is_reading_back(&self) -> bool {
        P::CHIP
            .port
            .read_back_flag()
            .is_some_and(|flag| P::CHIP.get_bits(self.image.as_ref(), flag) != 0)
    }

    /// Carries out a frame, as far as it can be.
    pub fn take(&mut self, bits: u64) -> Result<(), Violation> {
        let port = &P::CHIP.port;
        let Request {
            read,
            address,
            value,
        } = port.frame.parse(bits);
        let bad = Err(Violation::BadFrame { address });
        self.asked = None;
        let Some((index, slot)) = P::CHIP
            .slots
            .iter()
            .enumerate()
            .find(|(_, slot)| slot.address == address)
        else {
            return bad;
        };
        self.asked = port
            .read
            .filter(|way| match way.answer {
                Answer::SameFrame { .. } => false,
                Answer::NextFrame { .. } => read || way.echoes_writes,
                Answer::PixelBus(_) => true,
            })
            .map(|_| index);
        if read {
            return if slot.is_readable() && port.frame.wrong_bits(bits) == 0 {
                Ok(())
            } else {
                bad
            };
        }
        // Whether read-back frames are stored is not known. Dropping them is the harder case.
        if self.is_reading_back()
            && port
                .read_back_flag()
                .is_some_and(|flag| usize::from(flag.slot) != index)
        {
            return Ok(());
        }
        let locked = P::CHIP
            .targets(index)
            .any(|target| P::CHIP.lock_on(self.image.as_ref(), target).is_some());
        if slot.resets(value) {
            self.power_on();
        } else {
            P::CHIP.perform(self.image.as_mut(), index, value);
        }
        if slot.restarts_sequence {
            self.lines.begun = 0;
        }
        let valid = slot.validate(value, !slot.fixed).is_ok() && port.frame.wrong_bits(bits) == 0;
        if valid && !locked && slot.access != Access::ReadOnly {
            Ok(())
        } else {
            bad
        }
    }
}
