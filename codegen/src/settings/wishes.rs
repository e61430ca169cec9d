//! The frames that the user has asked for, and the register values that they lead to.

use crate::model::Part;
use afe_runtime::decode::Pattern;
use afe_runtime::describe::Test;
use anyhow::{Context, Result, bail};

use super::assign::{self, Assignment};
use super::wording;

/// One frame that was asked for.
#[derive(Clone, Copy)]
pub struct Wish {
    pub slot: usize,
    /// `None` asks for a read.
    pub value: Option<u32>,
    /// The bits that the user has set.
    pub assigned: u32,
}

/// A part's settings, starting from what `init` writes.
pub struct Settings<'p> {
    part: &'p Part<'p>,
    /// The value of every stored slot, once all wishes are carried out.
    pub image: Vec<u8>,
    /// In the order in which they are to be sent.
    pub wishes: Vec<Wish>,
}

/// `value` with the bits under `mask` taken from `bits`.
fn overlay(value: u32, bits: u32, mask: u32) -> u32 {
    (value & !mask) | (bits & mask)
}

impl<'p> Settings<'p> {
    /// Chooses the mode, carries out the assignments, and then sets what the mode's rules need of
    /// the bits that are left. A rule may still be broken.
    pub fn new(part: &'p Part<'p>, mode: Option<usize>, assignments: &[String]) -> Result<Self> {
        let mut settings = Self {
            part,
            image: part.initial(),
            wishes: Vec::new(),
        };
        if let Some(mode) = mode {
            settings.enter_mode(mode);
        }
        for text in assignments {
            let assignment = assign::parse(part, text).with_context(|| format!("`{text}`"))?;
            settings.carry_out(assignment);
        }
        // The mode is looked up anew, since a reset among the assignments leaves it.
        if let Some(mode) = part.chip.mode(&settings.image) {
            settings.meet_rules(mode);
        }
        Ok(settings)
    }

    /// Fails on the first broken rule among those whose index `matters`.
    pub fn check_rules(&self, matters: impl Fn(usize) -> bool) -> Result<()> {
        let chip = self.part.chip;
        let mode = chip.mode(&self.image);
        for (index, rule) in chip.rules.iter().enumerate() {
            if matters(index) && chip.breaks(&self.image, mode, rule) {
                bail!(wording::broken_rule(self.part, &self.image, rule));
            }
        }
        Ok(())
    }

    /// An image in which the bits that were asked for are set.
    pub fn assigned(&self) -> Vec<u8> {
        let chip = self.part.chip;
        let mut bits = vec![0; chip.image_len()];
        for wish in &self.wishes {
            for slot in chip.targets(wish.slot) {
                let all = chip.get(&bits, slot) | wish.assigned;
                chip.set(&mut bits, slot, all);
            }
        }
        bits
    }

    /// The colour sequence, as channel numbers. `None` also where it rests on a field that has no
    /// known reset value and was not assigned.
    pub fn pattern(&self) -> Option<Pattern<usize>> {
        let chip = self.part.chip;
        let assigned = self.assigned();
        let is_guessed = |test: &Test<'_>| {
            let slot = usize::from(test.bits.slot);
            let unknown = chip.slots[slot].reset_unknown & !chip.get(&assigned, slot);
            unknown & test.bits.mask() != 0
        };
        let mut tests = chip.sequences.iter().flat_map(|sequence| sequence.when);
        if tests.any(is_guessed) {
            return None;
        }
        let channels: Vec<usize> = (0..chip.channels.len()).collect();
        chip.pattern(&self.image, &channels)
    }

    fn enter_mode(&mut self, mode: usize) {
        let chip = self.part.chip;
        let mut next = self.image.clone();
        chip.enter_mode(&mut next, mode);
        self.adopt(&next, |slot| chip.mode_mask(mode, slot));
        self.image = next;
    }

    fn meet_rules(&mut self, mode: usize) {
        let chip = self.part.chip;
        let before = self.image.clone();
        let mut next = before.clone();
        chip.meet_rules(&mut next, mode, &self.assigned());
        self.adopt(&next, |slot| {
            chip.get(&before, slot) ^ chip.get(&next, slot)
        });
    }

    fn carry_out(&mut self, assignment: Assignment<'_>) {
        let chip = self.part.chip;
        match assignment {
            Assignment::Read { slots } => {
                for slot in slots {
                    self.wishes.push(Wish {
                        slot,
                        value: None,
                        assigned: 0,
                    });
                }
            }
            Assignment::Bits { slots, bits, mask } => {
                for slot in slots {
                    self.write(slot, bits, mask, 0);
                }
            }
            Assignment::Joined { fields, number } => {
                for field in fields {
                    let mut next = self.image.clone();
                    chip.set_field(&mut next, field, number);
                    // The pieces go out in their order, so none joins a frame before the last one's.
                    let mut place = 0;
                    for piece in field.pieces {
                        let slot = usize::from(piece.slot);
                        place = self.write(slot, chip.get(&next, slot), field.mask_in(slot), place);
                    }
                }
            }
            Assignment::Quantity {
                quantity,
                channels,
                steps,
            } => {
                for channel in channels {
                    let mut next = self.image.clone();
                    quantity.write(chip, &mut next, channel, &steps);
                    self.adopt(&next, |slot| quantity.mask_in(channel, slot));
                }
            }
        }
    }

    /// Asks for each slot of `next` in which `mask_in` gives some bits, and for the rest of any
    /// joined value in those.
    fn adopt(&mut self, next: &[u8], mask_in: impl Fn(usize) -> u32) {
        let chip = self.part.chip;
        let pieces: Vec<usize> = chip.partners(|slot| mask_in(slot) != 0).collect();
        let mut after_pieces = 0;
        for slot in chip.slots_in_order() {
            let bits = chip.get(next, slot);
            let mask = mask_in(slot);
            if pieces.contains(&slot) && (mask != 0 || chip.lock_on(next, slot).is_none()) {
                after_pieces = self.write(slot, bits, mask, after_pieces) + 1;
            } else if mask != 0 {
                self.write(slot, bits, mask, 0);
            }
        }
    }

    /// Sets some bits, and returns the place of their frame among the wishes. They join a frame
    /// from place `earliest` on if they can, and else get a new one.
    fn write(&mut self, slot: usize, bits: u32, mask: u32, earliest: usize) -> usize {
        let (place, old) = match self.frame_to_join(slot, bits, mask, earliest) {
            Some(found) => found,
            None => self.add_frame(slot),
        };
        let value = overlay(old, bits, mask);
        let wish = &mut self.wishes[place];
        wish.value = Some(value);
        wish.assigned |= mask;
        self.update_image(slot, value);
        place
    }

    /// The place and value of the last write to `slot`, unless the bits would undo a part of it,
    /// or be carried past a command or a read.
    fn frame_to_join(
        &self,
        slot: usize,
        bits: u32,
        mask: u32,
        earliest: usize,
    ) -> Option<(usize, u32)> {
        let start = match self.wishes.iter().rposition(|wish| self.is_action(wish)) {
            None => 0,
            // A field may still join the action itself, as when two triggers share a register.
            Some(action) if self.wishes[action].slot == slot && mask != u32::MAX => action,
            Some(action) => action + 1,
        };
        let mut places = start.max(earliest)..self.wishes.len();
        let place = places.rfind(|place| self.wishes[*place].slot == slot)?;
        let wish = self.wishes[place];
        let value = wish.value?;
        let undone = (value ^ bits) & mask & wish.assigned;
        (undone == 0).then_some((place, value))
    }

    /// Whether a frame does more than store a value: a read, a command or a trigger.
    pub(super) fn is_action(&self, wish: &Wish) -> bool {
        let chip = self.part.chip;
        let Some(value) = wish.value else {
            return true;
        };
        wish.slot >= chip.stored || value & chip.slots[wish.slot].self_clearing != 0
    }

    /// Adds a write of what `slot` holds now, and returns its place and value.
    fn add_frame(&mut self, slot: usize) -> (usize, u32) {
        let chip = self.part.chip;
        let value = if slot < chip.stored {
            chip.get(&self.image, slot)
        } else {
            chip.slots[slot].init
        };
        self.wishes.push(Wish {
            slot,
            value: Some(value),
            assigned: 0,
        });
        (self.wishes.len() - 1, value)
    }

    fn update_image(&mut self, slot: usize, value: u32) {
        let chip = self.part.chip;
        // Locks depend on the order of the frames, so they are checked when that is known.
        if slot < chip.stored && !chip.slots[slot].resets(value) {
            let kept = value & !chip.slots[slot].self_clearing;
            chip.set(&mut self.image, slot, kept);
        } else {
            chip.perform(&mut self.image, slot, value);
        }
    }
}
