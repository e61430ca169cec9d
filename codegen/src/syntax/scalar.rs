//! The scalars of the language: numbers, bit ranges and the bit notation.

use super::read::{Read, Reader, words};
use crate::number::{self, Amount};
use crate::yaml::{Kind, Node};

impl Read for u64 {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        reader.parse(node, "a number", number::unsigned)
    }
}

impl Read for bool {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        let parse = |text: &str| {
            number::flag(text).ok_or_else(|| format!("`{text}` is neither `true` nor `false`"))
        };
        reader.parse(node, "`true` or `false`", parse)
    }
}

impl Read for Amount {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        reader.parse(node, "an amount", Amount::parse)
    }
}

/// A reset value, of which some bits may not be known.
#[derive(Clone, Copy, Debug)]
pub struct Reset {
    pub value: u64,
    pub unknown: u64,
}

impl Reset {
    pub const UNKNOWN: Self = Self {
        value: 0,
        unknown: u64::MAX,
    };

    fn parse(text: &str) -> Result<Self, String> {
        let lower = text.to_ascii_lowercase();
        if lower == "unknown" {
            return Ok(Self::UNKNOWN);
        }
        match lower
            .strip_prefix("0b")
            .filter(|digits| digits.contains('x'))
        {
            Some(digits) => {
                let with = |digit| {
                    number::unsigned(&format!("0b{}", digits.replace('x', digit))).map_err(|_| {
                        format!("`{text}` is not a pattern of bits such as `0bxx00_0x00`")
                    })
                };
                Ok(Self {
                    value: with("0")?,
                    unknown: with("1")? ^ with("0")?,
                })
            }
            None if lower.contains('x') && !lower.starts_with("0x") => Err(format!(
                "write bits that are not known in binary, as in `0b{}`",
                lower.replace(' ', "_")
            )),
            None => Ok(Self {
                value: number::unsigned(text)?,
                unknown: 0,
            }),
        }
    }
}

impl Read for Reset {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        reader.parse(node, "a number or `unknown`", Self::parse)
    }
}

/// The bits of a field.
#[derive(Clone, Copy, Debug)]
pub struct BitRange {
    pub high: u8,
    pub low: u8,
}

/// `4..0`, `4:0`, `[4:0]` or `4`, as its first and last bit. `letter` may come before either.
fn range(text: &str, letter: Option<char>) -> Option<(u8, u8)> {
    let text = text.trim_start_matches(|char| Some(char) == letter);
    let text = text
        .strip_prefix('[')
        .and_then(|text| text.strip_suffix(']'))
        .unwrap_or(text);
    let (first, last) = ["..", ":", "-", "–"]
        .iter()
        .find_map(|mark| text.split_once(mark))
        .unwrap_or((text, text));
    let bit = |text: &str| {
        text.trim()
            .trim_start_matches(|char| Some(char) == letter)
            .parse()
            .ok()
    };
    Some((bit(first)?, bit(last)?))
}

impl Read for BitRange {
    fn read(mut node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        // To YAML, `[4:0]` is a list of one item.
        if let Kind::List(items) = &node.kind
            && let [only] = &items[..]
        {
            node = only;
        }
        reader.parse(node, "bits such as `5` or `4..0`", |text| {
            match range(text, None) {
                Some((high, low)) if high >= low => Ok(Self { high, low }),
                Some((low, high)) => Err(format!(
                    "the highest bit comes first: write `{high}..{low}`"
                )),
                None => Err(format!(
                    "`{text}` is not a bit such as `5` or a range such as `4..0`"
                )),
            }
        })
    }
}

/// One place in a frame or a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// `0`, `1`, `x`, `r` or `w`.
    Single(char),
    /// A bit of the address `a`, the data `d` or the sample `b`.
    Bit(char, u8),
}

/// Bits from left to right, as datasheets draw them: `r a3..a0 d7..d0`.
#[derive(Clone, Debug)]
pub struct Notation {
    pub text: String,
    pub symbols: Vec<Symbol>,
}

impl Notation {
    fn parse(text: &str) -> Result<Self, String> {
        let mut symbols = Vec::new();
        for token in text.to_ascii_lowercase().split_whitespace() {
            let letter = token
                .chars()
                .next()
                .filter(|letter| "abd".contains(*letter));
            if let Some((letter, (first, last))) = letter.zip(range(token, letter)) {
                let bits = (first.min(last)..=first.max(last)).map(|bit| Symbol::Bit(letter, bit));
                if first > last {
                    symbols.extend(bits.rev())
                } else {
                    symbols.extend(bits)
                }
            } else if token == "r" || token == "w" || token.chars().all(|char| "01x".contains(char))
            {
                symbols.extend(token.chars().map(Symbol::Single));
            } else {
                return Err(format!(
                    "`{token}` is not a bit such as `d3`, a range such as `d7..d0`, `0`, `1`, `x`, `r` or `w`"
                ));
            }
            if symbols.len() > 64 {
                return Err("this is past the limit of 64 bits".to_owned());
            }
        }
        Ok(Self {
            text: text.split_whitespace().collect::<Vec<_>>().join(" "),
            symbols,
        })
    }
}

impl Read for Notation {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        reader.parse(node, "bits such as `a2..a0 d5..d0`", Self::parse)
    }
}

/// Declares an enum of words.
macro_rules! choices {
    ($($name:ident { $($word:literal => $variant:ident),* })*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),* }
        words!($name { $($word => Self::$variant),* });
    )*};
}

choices! {
    Edge { "rising" => Rising, "falling" => Falling }
    Level { "low" => Low, "high" => High }
    Answer { "same-frame" => SameFrame, "next-frame" => NextFrame, "pixel-bus" => PixelBus }
    Select { "select" => Select }
    Access { "read-write" => ReadWrite, "read-only" => ReadOnly, "write-only" => WriteOnly, "command" => Command }
    Effect { "reset" => Reset, "restart-sequence" => RestartSequence }
    Coding {
        "unsigned" => Unsigned, "twos-complement" => TwosComplement,
        "sign-magnitude" => SignMagnitude, "offset-binary" => OffsetBinary
    }
    Unit { "V/V" => Ratio, "dB" => Decibels, "V" => Volts, "mV" => Millivolts }
    Clamp { "pixel" => Pixel, "line" => Line }
}
