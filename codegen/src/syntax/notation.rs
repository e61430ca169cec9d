//! Bits as datasheets write them: the range of a field, and the picture of a frame or a word.

use super::node::{Kind, Node};
use super::reader::{Read, Reader};

/// `4..0`, `4:0`, `[4:0]` or `4`, as its first and last bit. `letter` may come before either.
fn range(text: &str, letter: Option<char>) -> Option<(u8, u8)> {
    let is_letter = |char| Some(char) == letter;
    let text = text.trim_start_matches(is_letter);
    let in_brackets = text
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    let text = in_brackets.unwrap_or(text);

    let separators = ["..", ":", "-", "–"];
    let ends = separators
        .iter()
        .find_map(|separator| text.split_once(separator));
    let (first, last) = ends.unwrap_or((text, text));
    let bit = |end: &str| end.trim().trim_start_matches(is_letter).parse().ok();
    Some((bit(first)?, bit(last)?))
}

/// The bits of a field. Both ends are in it.
#[derive(Clone, Copy, Debug)]
pub struct BitRange {
    pub high: u8,
    pub low: u8,
}

impl BitRange {
    fn parse(text: &str) -> Result<Self, String> {
        let Some((first, last)) = range(text, None) else {
            return Err(format!(
                "`{text}` is not a bit such as `5` or a range such as `4..0`"
            ));
        };
        if first < last {
            return Err(format!(
                "the highest bit comes first: write `{last}..{first}`"
            ));
        }
        Ok(Self {
            high: first,
            low: last,
        })
    }
}

impl Read for BitRange {
    fn read(mut node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        // To YAML, `[4:0]` is a list of one item.
        if let Kind::List(items) = &node.kind
            && let [only] = &items[..]
        {
            node = only;
        }
        reader.parse(node, "bits such as `5` or `4..0`", Self::parse)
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

/// The symbols of one token, such as `d7..d0`, `r` or `00x`.
fn symbols_of(token: &str) -> Result<Vec<Symbol>, String> {
    if let Some(letter @ ('a' | 'b' | 'd')) = token.chars().next()
        && let Some((first, last)) = range(token, Some(letter))
    {
        let rising = first.min(last)..=first.max(last);
        let mut symbols: Vec<Symbol> = rising.map(|bit| Symbol::Bit(letter, bit)).collect();
        if first > last {
            symbols.reverse();
        }
        return Ok(symbols);
    }
    if token == "r" || token == "w" || token.chars().all(|char| "01x".contains(char)) {
        return Ok(token.chars().map(Symbol::Single).collect());
    }
    Err(format!(
        "`{token}` is not a bit such as `d3`, a range such as `d7..d0`, `0`, `1`, `x`, `r` or `w`"
    ))
}

/// Bits from left to right, as datasheets draw them: `r a3..a0 d7..d0`.
#[derive(Clone, Debug)]
pub struct Notation {
    /// As written, with single spaces.
    pub text: String,
    /// One for each bit: 64 at most.
    pub symbols: Vec<Symbol>,
}

impl Notation {
    fn parse(text: &str) -> Result<Self, String> {
        let tokens: Vec<&str> = text.split_whitespace().collect();
        let mut symbols = Vec::new();
        for token in &tokens {
            symbols.extend(symbols_of(&token.to_ascii_lowercase())?);
            if symbols.len() > 64 {
                return Err("this is past the limit of 64 bits".to_owned());
            }
        }
        Ok(Self {
            text: tokens.join(" "),
            symbols,
        })
    }
}

impl Read for Notation {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        reader.parse(node, "bits such as `a2..a0 d5..d0`", Self::parse)
    }
}
