//! How a dump is laid out, as far as the user has said.

use std::{error, fmt};

use afe_runtime::decode::{NOT_WIRED, Plan};
use anyhow::{Context, Result, ensure};

use super::bus::Bus;
use super::from_capture::Probes;
use super::input::Input;
use super::read::Ending;
use super::wiring::{ByteOrder, Wiring};

/// The most bytes in a line, before or after decoding.
pub const LINE_BYTES: usize = 4 << 20;

/// The length of a line.
#[derive(Clone, Copy)]
pub enum Width {
    Pixels(u64),
    /// It is to be found from the data.
    Auto,
    /// The file has to say it.
    NotGiven,
}

/// The error where neither the user nor the file gives the width.
#[derive(Debug)]
pub struct NoWidth;

impl fmt::Display for NoWidth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("give --width, or --sensor, or a board that has either")
    }
}

impl error::Error for NoWidth {}

/// What comes before the first pixel.
#[derive(Clone, Copy)]
pub enum Skip {
    Words(u64),
    /// The part's pipeline delay.
    Latency,
}

/// How a dump is laid out, as far as the user has said.
pub struct Options {
    pub width: Width,
    /// By default none; or on a board the latency, unless the lines have headers.
    pub skip: Option<Skip>,
    /// The lines after which to stop.
    pub lines: Option<u64>,
    /// The words between one line and the next.
    pub blanking: usize,
    /// The bit of a word at which each pin arrives; empty if they are in order.
    pub pins: Vec<u8>,
    pub byte_order: Option<ByteOrder>,
    /// That of whole samples, if the dump has those in place of words.
    pub samples: Option<ByteOrder>,
    pub probes: Probes,
}

/// A dump's bytes, with what is known of them before any is read.
pub struct Unread {
    pub input: Input,
    pub wiring: Wiring,
    pub skip: u64,
    pub width: Width,
    pub ending: Ending,
}

impl Options {
    /// With nothing to skip.
    pub fn unread(&self, input: Input, wiring: Wiring) -> Unread {
        Unread {
            input,
            wiring,
            skip: 0,
            width: self.width,
            ending: Ending::after(self.lines),
        }
    }

    /// Whether the user has said how the bus is wired, and so that the dump has its words.
    pub fn names_wiring(&self) -> bool {
        !self.pins.is_empty() || self.byte_order.is_some()
    }

    /// The words to skip. Only a dump that `is_raw`, of words from the first clock on, has the latency.
    pub fn skip(&self, bus: &Bus<'_>, is_raw: bool) -> Result<u64> {
        Ok(match self.skip {
            Some(Skip::Words(words)) => words,
            None if !bus.is_wired || !is_raw => 0,
            Some(Skip::Latency) | None => {
                ensure!(
                    is_raw,
                    "this dump has whole samples or lines; give --skip a number"
                );
                bus.latency()? as u64
            }
        })
    }

    /// The bit of a word at which each pin arrives.
    pub fn pin_bits(&self, bus: &Bus<'_>) -> Result<Vec<u8>> {
        let layout = &bus.mode.layout;
        let bits = if self.pins.is_empty() {
            (0..layout.pins).collect()
        } else {
            self.pins.clone()
        };
        // The plan is made only to have it refuse pins that cannot be.
        Plan::<u16>::new(layout, &bits).context("--pins")?;
        let is_wired = |pin: &usize| bits.get(*pin).is_some_and(|bit| *bit != NOT_WIRED);
        ensure!(
            bus.used_pins().iter().any(is_wired),
            "--pins leaves no pin that carries a bit of a sample"
        );
        Ok(bits)
    }
}
