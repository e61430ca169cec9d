//! A column whose cells are the values of a bus.

use super::cell;
use crate::capture::options::Radix;

/// The radix that a word such as `HEX` or `unsigned dec` names.
pub fn radix_named(word: &str) -> Option<Radix> {
    let word = word.to_lowercase();
    let starts = [
        ("hex", Radix::Hex),
        ("bin", Radix::Binary),
        ("oct", Radix::Octal),
        ("dec", Radix::Decimal),
        ("signed", Radix::Decimal),
        ("unsigned", Radix::Decimal),
    ];
    let found = starts.iter().find(|(start, _)| word.starts_with(start));
    found.map(|(_, radix)| *radix)
}

/// The radix that the first cells of a column show beyond doubt.
pub fn radix_shown<'a>(cells: impl Iterator<Item = &'a str> + Clone, width: u32) -> Option<Radix> {
    let mut known = cells.filter(|one| !cell::is_unknown(one.as_bytes()));
    let all = |test: &dyn Fn(&str) -> bool| known.clone().all(test);
    let has_digits = |count: u32| all(&|one| one.len() == count as usize);
    if has_digits(width) && all(&|one| one.chars().all(|digit| "01xXzZ".contains(digit))) {
        return Some(Radix::Binary);
    }
    let is_padded = has_digits(width.div_ceil(4));
    let is_hex = |one: &str| {
        let has_letter = one.chars().any(|digit| digit.is_ascii_alphabetic());
        has_letter || (is_padded && (one.starts_with('0') || width < 4))
    };
    if known.any(is_hex) {
        return Some(Radix::Hex);
    }
    // Hexadecimal is always padded, and has no sign.
    (!is_padded).then_some(Radix::Decimal)
}

fn decimal_bit(digits: &[u8], bit: u32) -> Option<bool> {
    let as_float = || cell::number(digits).filter(|one| one.fract() == 0.0 && one.abs() < 9e15);
    let whole = str::from_utf8(digits).ok()?.parse::<i128>().ok();
    let value = whole.or_else(|| as_float().map(|one| one as i128))?;
    Some(value >> bit.min(127) & 1 != 0)
}

/// One bit of a cell. The outer `None` is for no number, and the inner for an unknown level.
pub fn bit(cell: &[u8], radix: Radix, bit: u32) -> Option<Option<bool>> {
    let (digits, bits_in_digit) = match (cell, radix) {
        _ if cell::is_unknown(cell) => return Some(None),
        ([b'0', b'x' | b'X', digits @ ..], _) if radix != Radix::Binary && !digits.is_empty() => {
            (digits, 4)
        }
        ([digits @ .., b'h'] | digits, Radix::Hex) => (digits, 4),
        ([b'0', b'b', digits @ ..] | [digits @ .., b'b'] | digits, Radix::Binary) => (digits, 1),
        (digits, Radix::Octal) => (digits, 3),
        (digits, Radix::Decimal) => return decimal_bit(digits, bit).map(Some),
    };
    let value = |digit: &u8| char::from(*digit).to_digit(1 << bits_in_digit);
    let is_digit = |digit: &u8| value(digit).is_some() || cell::is_unknown(&[*digit]);
    if digits.is_empty() || !digits.iter().all(is_digit) {
        return None;
    }
    let digit = digits.iter().rev().nth((bit / bits_in_digit) as usize);
    let value = value(digit.unwrap_or(&b'0'));
    Some(value.map(|value| value >> (bit % bits_in_digit) & 1 != 0))
}
