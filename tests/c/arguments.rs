//! Random arguments for a driver's calls, of which a few do not fit.

use afe_codegen::model::{Field, Register};
use afe_runtime::describe::ones;

use crate::dice::Dice;

pub fn any_u32(dice: &mut Dice) -> u32 {
    (dice.below(1 << 16) << 16 | dice.below(1 << 16)) as u32
}

/// Mostly one of so many, and at times just outside them.
pub fn element(dice: &mut Dice, count: usize) -> i64 {
    match dice.below(20) {
        0 if count > 1 => dice.pick(&[-1, count as i64, 256]),
        _ => dice.below(count) as i64,
    }
}

/// Mostly within a range, often at its ends, and at times just outside.
pub fn number(dice: &mut Dice, (lowest, highest): (i64, i64)) -> i64 {
    match dice.below(4) {
        0 => dice.pick(&[lowest - 1, lowest, highest, highest + 1]),
        _ => {
            let wide = i64::from(any_u32(dice)) << 31 ^ i64::from(any_u32(dice));
            lowest + wide % (highest - lowest + 1)
        }
    }
}

pub fn field_bits(dice: &mut Dice, field: &Field) -> u32 {
    let code = match field.variants() {
        [] if dice.below(3) == 0 => 0,
        [] => any_u32(dice) & ones(field.width),
        variants => *variants[dice.below(variants.len())].codes.last().unwrap(),
    };
    code << field.shift
}

/// Mostly a value that the register takes.
pub fn value(dice: &mut Dice, register: &Register, init: u32) -> i64 {
    let mut bits = dice.pick(&[init, init & register.value_mask()]);
    for field in register.values() {
        if dice.below(3) == 0 {
            bits = bits & !field.mask() | field_bits(dice, field);
        }
    }
    let stray = (dice.below(12) == 0).then(|| 1 << dice.below(32));
    (bits | stray.unwrap_or(0)).into()
}
