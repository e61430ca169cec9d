//! A frame has every data bit once, no address bit twice, and one read flag at most.

use afe_runtime::describe::{FrameFormat, Run};

use super::checker::Checker;
use crate::diagnostic::At;
use crate::syntax::{Notation, Symbol};

/// The ways in which the bits of one run may count, from left to right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    Down,
    DownOrUp,
}

/// Neighbouring symbols of one letter whose bits count on by one, such as `d7..d4`.
#[derive(Clone, Copy)]
pub struct BitRun {
    /// The bit of the leftmost symbol.
    pub first: u8,
    /// The bit of the rightmost symbol.
    pub last: u8,
    /// The place of the rightmost symbol, counted from the right.
    pub place: u8,
}

impl BitRun {
    fn goes_on_with(self, bit: u8, place: u8, counting: Counting) -> bool {
        let is_next_place = self.place == place + 1;
        let counts_down = self.first >= self.last && self.last.checked_sub(1) == Some(bit);
        let counts_up = self.first <= self.last && self.last.checked_add(1) == Some(bit);
        is_next_place && (counts_down || (counts_up && counting == Counting::DownOrUp))
    }
}

/// The bits of one letter in a frame or a word, as the fewest runs.
pub fn runs(symbols: &[Symbol], wanted: char, counting: Counting) -> Vec<BitRun> {
    let mut runs: Vec<BitRun> = Vec::new();
    for (index, symbol) in symbols.iter().enumerate() {
        let bit = match *symbol {
            Symbol::Bit(letter, bit) if letter == wanted => bit,
            _ => continue,
        };
        let place = (symbols.len() - 1 - index) as u8;
        match runs.last_mut() {
            Some(run) if run.goes_on_with(bit, place, counting) => {
                run.last = bit;
                run.place = place;
            }
            _ => runs.push(BitRun {
                first: bit,
                last: bit,
                place,
            }),
        }
    }
    runs
}

/// The bits of the address that the frame has.
pub fn address_mask(frame: &FrameFormat<'_>) -> u32 {
    frame.parse(u64::MAX).address
}

/// Why `symbol` cannot come after the `earlier` symbols of a frame.
fn symbol_fault(symbol: Symbol, earlier: &[Symbol]) -> Option<String> {
    let is_flag = |symbol: &Symbol| matches!(symbol, Symbol::Single('r' | 'w'));
    match symbol {
        Symbol::Bit('b', _) => {
            Some("a frame has address bits `a` and data bits `d`, but no `b`".to_owned())
        }
        Symbol::Bit(letter, 32..) => Some(format!("a frame's bits go up to `{letter}31`")),
        Symbol::Bit(letter, bit) if earlier.contains(&symbol) => {
            Some(format!("`{letter}{bit}` is in the frame twice"))
        }
        Symbol::Single('r' | 'w') if earlier.iter().any(is_flag) => {
            Some("a frame has one read or write flag at most".to_owned())
        }
        _ => None,
    }
}

/// The lowest data bit that is missing, unless they are all there from `d0` to the highest.
fn missing_data_bit(symbols: &[Symbol]) -> Option<u32> {
    let mut present = 0u64;
    for symbol in symbols {
        if let Symbol::Bit('d', bit) = symbol {
            present |= 1 << bit;
        }
    }
    let lowest_absent = present.trailing_ones();
    let has_gap = present >> lowest_absent != 0;
    (present == 0 || has_gap).then_some(lowest_absent)
}

/// The bits of the frame at which one of the `wanted` single symbols stands.
fn mask_of(symbols: &[Symbol], wanted: &str) -> u64 {
    let mut mask = 0;
    for (place, symbol) in symbols.iter().rev().enumerate() {
        if matches!(symbol, Symbol::Single(char) if wanted.contains(*char)) {
            mask |= 1 << place;
        }
    }
    mask
}

fn run_descriptors<'a>(cx: &Checker<'a>, symbols: &[Symbol], letter: char) -> &'a [Run] {
    let descriptors: Vec<Run> = runs(symbols, letter, Counting::DownOrUp)
        .iter()
        .map(|run| Run::new(run.first, run.last, run.place))
        .collect();
    cx.slice(&descriptors)
}

/// The descriptor of a frame.
pub fn format<'a>(cx: &mut Checker<'a>, given: &At<Notation>) -> Option<FrameFormat<'a>> {
    let symbols = &given.symbols;
    for (index, symbol) in symbols.iter().enumerate() {
        if let Some(message) = symbol_fault(*symbol, &symbols[..index]) {
            return cx.fail(given.span, message);
        }
    }
    if let Some(bit) = missing_data_bit(symbols) {
        return cx.fail(given.span, format!("the frame has no `d{bit}`"));
    }
    Some(FrameFormat {
        width: symbols.len() as u8,
        address: run_descriptors(cx, symbols, 'a'),
        data: run_descriptors(cx, symbols, 'd'),
        read_flag: mask_of(symbols, "rw"),
        fixed: mask_of(symbols, "01"),
        ones: mask_of(symbols, "1w"),
    })
}
