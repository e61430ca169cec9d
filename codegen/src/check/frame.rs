//! A frame has every data bit once, no address bit twice, and one read flag at most.

use afe_runtime::describe::{FrameFormat, Run};

use super::Checker;
use crate::syntax::{At, Notation, Symbol};

/// Neighbouring bits of one letter, as their first bit, last bit, and the place of the last from
/// the right. `reversed` allows runs that count up.
pub fn runs(symbols: &[Symbol], letter: char, reversed: bool) -> Vec<(u8, u8, u8)> {
    let mut runs: Vec<(u8, u8, u8)> = Vec::new();
    for (symbol, at) in symbols.iter().zip((0..symbols.len() as u8).rev()) {
        let Symbol::Bit(found, bit) = *symbol else {
            continue;
        };
        match runs.last_mut() {
            _ if found != letter => {}
            Some((first, last, end))
                if *end == at + 1
                    && ((*first >= *last && last.checked_sub(1) == Some(bit))
                        || (reversed && *first <= *last && last.checked_add(1) == Some(bit))) =>
            {
                (*last, *end) = (bit, at);
            }
            _ => runs.push((bit, bit, at)),
        }
    }
    runs
}

/// The bits of the address that the frame has.
pub fn address_mask(frame: &FrameFormat<'_>) -> u32 {
    frame.parse(u64::MAX).address
}

pub fn format<'a>(cx: &mut Checker<'a, '_>, notation: &At<Notation>) -> Option<FrameFormat<'a>> {
    let (symbols, span) = (&notation.symbols, notation.span);
    let mut format = FrameFormat {
        width: symbols.len() as u8,
        ..FrameFormat::BASE
    };
    let mut data = 0u64;
    for (index, symbol) in symbols.iter().enumerate() {
        let place = 1 << (symbols.len() - 1 - index);
        match *symbol {
            Symbol::Bit('b', _) => {
                return cx.error(
                    span,
                    "a frame has address bits `a` and data bits `d`, but no `b`",
                );
            }
            Symbol::Bit(letter, 32..) => {
                return cx.error(span, format!("a frame's bits go up to `{letter}31`"));
            }
            Symbol::Bit(letter, bit) => {
                cx.require(
                    !symbols[..index].contains(symbol),
                    span,
                    format!("`{letter}{bit}` is in the frame twice"),
                )?;
                data |= u64::from(letter == 'd') << bit;
            }
            Symbol::Single(flag @ ('r' | 'w')) => {
                cx.require(
                    format.read_flag == 0,
                    span,
                    "a frame has one read or write flag at most",
                )?;
                format.read_flag = place;
                format.ones |= if flag == 'w' { place } else { 0 };
            }
            Symbol::Single('x') => {}
            Symbol::Single(level) => {
                format.fixed |= place;
                format.ones |= if level == '1' { place } else { 0 };
            }
        }
    }
    let missing = data.trailing_ones();
    cx.require(
        data != 0 && data >> missing == 0,
        span,
        format!("the frame has no `d{missing}`"),
    )?;
    let [address, data] = ['a', 'd'].map(|letter| {
        let runs = runs(symbols, letter, true)
            .into_iter()
            .map(|(first, last, at)| Run::new(first, last, at));
        cx.slice(&runs.collect::<Vec<_>>())
    });
    Some(FrameFormat {
        address,
        data,
        ..format
    })
}
