//! The numbers in a file.

use std::io::Read;

use anyhow::{Result, bail};

use crate::capture::spool::bytes;

pub const CORRUPT: &str = "the FST file is cut short or corrupt";

pub fn byte(input: &mut impl Read) -> Result<u8> {
    let [byte] = bytes(input)?;
    Ok(byte)
}

/// Of eight bytes, with the highest first.
pub fn fixed(input: &mut impl Read) -> Result<u64> {
    Ok(u64::from_be_bytes(bytes(input)?))
}

/// Of seven bits a byte, with the lowest first; and how many bits those were.
fn with_width(input: &mut impl Read) -> Result<(u64, u32)> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = byte(input)?;
        number |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok((number, shift + 7));
        }
    }
    bail!("a number is too long")
}

pub fn unsigned(input: &mut impl Read) -> Result<u64> {
    Ok(with_width(input)?.0)
}

pub fn signed(input: &mut impl Read) -> Result<i64> {
    let (number, width) = with_width(input)?;
    let unused = u64::BITS.saturating_sub(width);
    Ok((number << unused) as i64 >> unused)
}
