//! The registers of a chip, as far as a capture shows them.
//!
//! A capture may begin at any time, so nothing is called a problem on the strength of a register
//! that it has not shown.

use afe_codegen::model::Part;
use afe_runtime::describe::{Slot, Test};

use super::contents::Contents;
use super::explained::Explained;
use super::page::Page;
use super::problem::Problem;
use afe_codegen::settings::wording;

/// What a chip holds after the frames so far.
pub struct State<'p> {
    pub part: &'p Part<'p>,
    /// The output mode, if the user has said which is in use.
    mode: Option<usize>,
    pub image: Vec<u8>,
    pub page: Page,
    /// For each stored slot, whether it was written, read or reset.
    pub seen: Vec<bool>,
}

/// A slot whose value the capture has shown.
pub struct SeenSlot<'p> {
    pub slot: &'p Slot<'p>,
    pub value: u32,
    pub contents: Contents<'p>,
}

impl<'p> State<'p> {
    pub fn new(part: &'p Part<'p>, mode: Option<usize>) -> Self {
        Self {
            part,
            mode,
            image: part.initial(),
            page: Page::first(part.chip),
            seen: vec![false; part.chip.stored],
        }
    }

    /// In the order of their addresses.
    pub fn seen_slots(&self) -> Vec<SeenSlot<'p>> {
        let part = self.part;
        let registers = part.registers.in_address_order(part.chip);
        let mut slots = Vec::new();
        for slot in registers.flat_map(|register| register.slots()) {
            if self.seen.get(slot) == Some(&true) {
                let value = part.chip.get(&self.image, slot);
                slots.push(SeenSlot {
                    slot: &part.chip.slots[slot],
                    value,
                    contents: Contents::new(part, &self.image, slot, value),
                });
            }
        }
        slots
    }

    /// Whether every register that some tests look at has been seen.
    fn knows(&self, tests: &[Test<'_>]) -> bool {
        tests
            .iter()
            .all(|test| self.seen[usize::from(test.bits.slot)])
    }

    /// Whether a read-back flag is set, which makes a frame to any slot but its own a read.
    pub fn reads_back(&self, slot: usize) -> bool {
        let chip = self.part.chip;
        let Some(flag) = chip.port.read_back_flag() else {
            return false;
        };
        chip.get_bits(&self.image, flag) != 0 && slot != usize::from(flag.slot)
    }

    /// Carries out a write, and returns the locks and rules that it goes against.
    pub fn write(&mut self, slot: usize, value: u32) -> Vec<Problem> {
        let chip = self.part.chip;
        self.page.follow(chip, slot, value);
        if chip.slots[slot].resets(value) {
            self.reset(slot, value);
            return Vec::new();
        }
        let kept = value & !chip.slots[slot].self_clearing;
        let mut problems = Vec::new();
        for target in chip.targets(slot) {
            match chip.lock_on(&self.image, target) {
                Some(lock) if self.knows(lock.when) => {
                    let name = chip.slots[target].name;
                    let message = format!("`{name}` is written, but {}", lock.message);
                    problems.push(Problem::new("rule", message));
                }
                _ => {
                    chip.set(&mut self.image, target, kept);
                    self.seen[target] = true;
                }
            }
        }
        problems.extend(self.rules_broken_by(slot));
        problems
    }

    fn reset(&mut self, slot: usize, value: u32) {
        let chip = self.part.chip;
        chip.perform(&mut self.image, slot, value);
        for (seen, slot) in self.seen.iter_mut().zip(chip.slots) {
            *seen = slot.reset_unknown & slot.used() == 0;
        }
    }

    /// Of the rules that look at what `slot` writes, those that are surely broken.
    fn rules_broken_by(&self, slot: usize) -> Vec<Problem> {
        let chip = self.part.chip;
        let written = chip.targets(slot);
        let mut problems = Vec::new();
        for rule in chip.rules {
            let is_touched = rule.slots().any(|slot| written.contains(&slot));
            let is_known = self.knows(rule.when) && self.knows(rule.require);
            if is_touched && is_known && chip.breaks(&self.image, self.mode, rule) {
                let message = wording::broken_rule(self.part, &self.image, rule);
                problems.push(Problem::new("rule", message));
            }
        }
        problems
    }

    /// Whether the settings are known to keep the chip from answering reads.
    fn is_silent(&self) -> bool {
        let chip = self.part.chip;
        let Some(read) = chip.port.read else {
            return false;
        };
        self.knows(read.needs) && !chip.holds(&self.image, read.needs)
    }

    /// Gives a read its answer. That is learnt if the slot is not yet known, and else checked.
    pub fn answer(&mut self, read: &mut Explained<'p>, value: u32) {
        let chip = self.part.chip;
        let Some(slot) = read.slot else {
            return;
        };
        if self.is_silent() {
            return;
        }
        read.value = Some(value);
        read.contents = Contents::new(self.part, &self.image, slot, value);
        if slot >= chip.stored {
            return;
        }
        let described = &chip.slots[slot];
        if !self.seen[slot] && described.is_readable() {
            chip.set(&mut self.image, slot, value);
            self.seen[slot] = true;
            return;
        }
        let written = chip.get(&self.image, slot);
        let differs = (value ^ written) & described.stable() != 0;
        if differs && chip.lock_on(&self.image, slot).is_none() {
            let name = described.name;
            let message = format!("`{name}` reads as {value:#04X}, but was set to {written:#04X}");
            read.problems.push(Problem::new("read-mismatch", message));
        }
    }
}
