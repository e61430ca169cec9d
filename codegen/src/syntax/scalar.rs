//! The plain scalars of the language: text, numbers, flags and reset values.

use super::node::Node;
use super::reader::{Read, Reader};
use crate::number::{self, Amount};

impl Read for String {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        reader.text(node)
    }
}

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
    /// With 0 in the bits that are not known.
    pub value: u64,
    /// The bits that are not known.
    pub unknown: u64,
}

impl Reset {
    /// No bit is known, however wide the register is.
    pub const UNKNOWN: Self = Self {
        value: 0,
        unknown: u64::MAX,
    };

    fn parse(text: &str) -> Result<Self, String> {
        let lower = text.to_ascii_lowercase();
        if lower == "unknown" {
            return Ok(Self::UNKNOWN);
        }
        if let Some(digits) = lower.strip_prefix("0b")
            && digits.contains('x')
        {
            let malformed = || format!("`{text}` is not a pattern of bits such as `0bxx00_0x00`");
            return Self::from_pattern(digits).ok_or_else(malformed);
        }
        if lower.contains('x') && !lower.starts_with("0x") {
            let digits = lower.replace(' ', "_");
            return Err(format!(
                "write bits that are not known in binary, as in `0b{digits}`"
            ));
        }
        Ok(Self {
            value: number::unsigned(text)?,
            unknown: 0,
        })
    }

    /// From binary digits with `x` for the bits that are not known.
    fn from_pattern(digits: &str) -> Option<Self> {
        let with_x_as = |digit| number::unsigned(&format!("0b{}", digits.replace('x', digit))).ok();
        let lowest = with_x_as("0")?;
        let highest = with_x_as("1")?;
        Some(Self {
            value: lowest,
            unknown: lowest ^ highest,
        })
    }
}

impl Read for Reset {
    fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
        reader.parse(node, "a number or `unknown`", Self::parse)
    }
}
