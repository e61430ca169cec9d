//! The words in a cell.

/// The level of each bit of a word, from the highest.
pub type Word = Vec<bool>;

fn bits(digits: &str, radix: u32) -> Option<Word> {
    let mut levels = Vec::new();
    for digit in digits.chars() {
        let value = digit.to_digit(radix)?;
        levels.extend((0..radix.ilog2()).rev().map(|bit| value >> bit & 1 != 0));
    }
    (!levels.is_empty()).then_some(levels)
}

/// `None` unless the cell has nothing else. A table that `marks_radix` begins each word with `0x` or
/// `0b`, and any other has them in hexadecimal.
pub fn words(cell: &str, marks_radix: bool) -> Option<Vec<Word>> {
    // Saleae parts binary digits into groups, and may put a character before the number.
    let cell = cell
        .rsplit_once('(')
        .map_or(cell, |(_, number)| number.trim_end_matches(')'));
    if marks_radix && let Some(digits) = cell.strip_prefix("0b") {
        return Some(vec![bits(&digits.replace(' ', ""), 2)?]);
    }
    let word = |text: &str| match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => bits(digits, 16),
        None => bits(text, 16).filter(|_| !marks_radix && text.len() > 1),
    };
    cell.split_whitespace().map(word).collect()
}
