//! Choosing an output mode: setting what it selects, and then what its rules need.

use crate::coding::ones;
use crate::describe::bits::{Bits, Test};
use crate::describe::chip::Chip;
use crate::describe::rule::Rule;
use crate::describe::slices::{at, each};

/// How many times the rules are gone through. Rules that undo each other stay broken.
const MOST_PASSES: u8 = 8;

impl Chip<'_> {
    /// Records an output mode and sets the fields that it and its rules need. A field that already
    /// has a value which they allow keeps it.
    pub const fn select_mode(&self, image: &mut [u8], mode: usize) {
        self.enter_mode(image, mode);
        self.meet_rules(image, mode, &[]);
    }

    /// Records an output mode, and sets only the fields that it always needs.
    pub const fn enter_mode(&self, image: &mut [u8], mode: usize) {
        self.set_mode(image, Some(mode));
        each!(rule in self.rules => {
            if rule.selects(mode) {
                each!(test in rule.require => {
                    self.meet(image, test);
                });
            }
        });
    }

    /// Mends the rules that a mode brings into force, as far as that can be done without a change
    /// to the bits that are set in the image `kept`.
    pub const fn meet_rules(&self, image: &mut [u8], mode: usize, kept: &[u8]) {
        // Mending one rule can break another.
        let mut passes = MOST_PASSES;
        while passes > 0 {
            let mut changed = false;
            each!(rule in self.rules => {
                if self.breaks(image, Some(mode), rule) {
                    changed |= self.mend(image, mode, rule, kept);
                }
            });
            passes = if changed { passes - 1 } else { 0 };
        }
    }

    /// The bits of `slot` that a mode always needs at some value.
    pub const fn mode_mask(&self, mode: usize, slot: usize) -> u32 {
        let mut mask = 0;
        each!(rule in self.rules => {
            each!(test in rule.require => {
                if rule.selects(mode) && test.bits.slot as usize == slot {
                    mask |= test.bits.mask();
                }
            });
        });
        mask
    }

    /// Changes one field for the sake of a broken rule, and returns whether it could.
    const fn mend(&self, image: &mut [u8], mode: usize, rule: &Rule<'_>, kept: &[u8]) -> bool {
        if !rule.names(mode) && !self.is_brought_on(mode, rule) {
            return false;
        }
        let mut changed = false;
        each!(test in rule.require => {
            changed |= self.may_change(image, mode, test, kept) && self.meet(image, test);
        });
        if !rule.require.is_empty() || !rule.names(mode) {
            return changed;
        }
        // What a rule forbids comes last among its conditions.
        let mut conditions = rule.when;
        while let [earlier @ .., test] = conditions {
            if self.is_free(mode, test.bits, kept) && self.avoid(image, test) {
                return true;
            }
            conditions = earlier;
        }
        false
    }

    /// Whether a rule's conditions look at a field that the mode sets.
    const fn is_brought_on(&self, mode: usize, rule: &Rule<'_>) -> bool {
        each!(test in rule.when => {
            if !self.is_free(mode, test.bits, &[]) {
                return true;
            }
        });
        false
    }

    /// Whether neither the mode nor `kept` has a say in some bits.
    const fn is_free(&self, mode: usize, bits: Bits, kept: &[u8]) -> bool {
        let slot = bits.slot as usize;
        (self.mode_mask(mode, slot) | self.get(kept, slot)) & bits.mask() == 0
    }

    /// Whether a test can be met without a change to `kept` bits, and without leaving the mode.
    const fn may_change(&self, image: &[u8], mode: usize, test: &Test<'_>, kept: &[u8]) -> bool {
        let [(code, _), ..] = test.codes else {
            return false;
        };
        let slot = test.bits.slot;
        let value = test.bits.insert(self.get(image, slot as usize), *code);
        each!(rule in self.rules => {
            each!(needed in rule.require => {
                let is_at_stake = rule.selects(mode) && needed.bits.slot == slot;
                if is_at_stake && !needed.admits(needed.bits.extract(value)) {
                    return false;
                }
            });
        });
        self.get_bits(kept, test.bits) == 0
    }

    /// Gives a field the test's first code unless it passes already. Returns whether it changed.
    const fn meet(&self, image: &mut [u8], test: &Test<'_>) -> bool {
        let [(code, _), ..] = test.codes else {
            return false;
        };
        if test.admits(self.get_bits(image, test.bits)) {
            return false;
        }
        self.set_bits(image, test.bits, *code);
        true
    }

    /// Gives a field a code that fails the test and is not reserved. Returns whether there is one.
    const fn avoid(&self, image: &mut [u8], test: &Test<'_>) -> bool {
        let Some(slot) = at(self.slots, test.bits.slot as usize) else {
            return false;
        };
        let every_code = [(0, ones(test.bits.width))];
        let mut usable: &[(u32, u32)] = &every_code;
        each!(allowed in slot.allowed => {
            if allowed.bits.mask() == test.bits.mask() {
                usable = allowed.codes;
            }
        });
        each!((low, high) in usable => {
            if let Some(code) = test.first_refused(*low)
                && code <= *high
            {
                self.set_bits(image, test.bits, code);
                return true;
            }
        });
        false
    }
}
