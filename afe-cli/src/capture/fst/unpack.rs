//! Unpacking zlib, LZ4 and FastLZ into temporary files. Libraries take a block of the last two only
//! as a whole, in memory.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};

use anyhow::{Context, Result, ensure};
use flate2::bufread::ZlibDecoder;
use tempfile::SpooledTempFile;

use super::numbers::byte;

const IN_MEMORY_BYTES: usize = 512 << 10;
/// No match reaches further back.
const WINDOW_BYTES: usize = 80 << 10;

pub type Unpacked = BufReader<SpooledTempFile>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Stored,
    Zlib,
    Lz4,
    FastLz,
}

/// An output that can repeat its last bytes.
struct Window<'a> {
    recent: Vec<u8>,
    out: &'a mut SpooledTempFile,
    /// The bytes that may still come.
    room: u64,
}

impl Window<'_> {
    fn push(&mut self, byte: u8) -> Result<()> {
        self.room = self
            .room
            .checked_sub(1)
            .context("some values are longer than they say")?;
        self.recent.push(byte);
        if self.recent.len() == 2 * WINDOW_BYTES {
            self.out.write_all(&self.recent[..WINDOW_BYTES])?;
            self.recent.drain(..WINDOW_BYTES);
        }
        Ok(())
    }

    fn literals(&mut self, input: &mut impl Read, count: u64) -> Result<()> {
        (0..count).try_for_each(|_| self.push(byte(input)?))
    }

    fn repeat(&mut self, distance: usize, count: u64) -> Result<()> {
        ensure!(
            (1..=self.recent.len()).contains(&distance),
            "a match begins before the values"
        );
        (0..count).try_for_each(|_| self.push(self.recent[self.recent.len() - distance]))
    }
}

/// What a length goes on with: bytes up to the first that is not 255.
fn more_length(input: &mut impl Read) -> Result<u64> {
    let mut length = 0;
    loop {
        let next = byte(input)?;
        length += u64::from(next);
        if next < u8::MAX {
            return Ok(length);
        }
    }
}

fn lz4(input: &mut impl BufRead, window: &mut Window<'_>) -> Result<()> {
    let length = |nibble: u8, input: &mut _| match nibble {
        15 => more_length(input).map(|more| 15 + more),
        _ => Ok(nibble.into()),
    };
    loop {
        let token = byte(input)?;
        let count = length(token >> 4, input)?;
        window.literals(input, count)?;
        if input.fill_buf()?.is_empty() {
            return Ok(());
        }
        let distance = u16::from_le_bytes([byte(input)?, byte(input)?]);
        window.repeat(distance.into(), 4 + length(token & 15, input)?)?;
    }
}

fn fast_lz(input: &mut impl BufRead, window: &mut Window<'_>) -> Result<()> {
    let first = byte(input)?;
    let is_level_2 = first >> 5 == 1;
    window.literals(input, u64::from(first & 31) + 1)?;
    while !input.fill_buf()?.is_empty() {
        let token = byte(input)?;
        let count = match token >> 5 {
            0 => {
                window.literals(input, u64::from(token) + 1)?;
                continue;
            }
            7 if is_level_2 => 9 + more_length(input)?,
            7 => 9 + u64::from(byte(input)?),
            short => 2 + u64::from(short),
        };
        let mut distance = usize::from(u16::from_be_bytes([token & 31, byte(input)?]));
        if is_level_2 && distance == 0x1FFF {
            distance += usize::from(u16::from_be_bytes([byte(input)?, byte(input)?]));
        }
        window.repeat(distance + 1, count)?;
    }
    Ok(())
}

/// All of `input`, which must come to `size` bytes.
pub fn unpack(mut input: impl BufRead, method: Method, size: u64) -> Result<Unpacked> {
    let mut out = SpooledTempFile::new(IN_MEMORY_BYTES);
    match method {
        Method::Stored => drop(io::copy(&mut input.take(size), &mut out)?),
        Method::Zlib => drop(io::copy(&mut ZlibDecoder::new(input).take(size), &mut out)?),
        Method::Lz4 | Method::FastLz => {
            let mut window = Window {
                recent: Vec::new(),
                out: &mut out,
                room: size,
            };
            if method == Method::Lz4 {
                lz4(&mut input, &mut window)?;
            } else {
                fast_lz(&mut input, &mut window)?;
            }
            window.out.write_all(&window.recent)?;
        }
    }
    ensure!(
        out.stream_position()? == size,
        "some values are shorter than they say"
    );
    out.rewind()?;
    Ok(BufReader::new(out))
}
