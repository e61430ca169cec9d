//! How the numbers of a dump stand for samples.

use afe_runtime::decode::{NOT_WIRED, Plan, Word};
use afe_runtime::describe::{Layout, Piece};
use anyhow::Result;

use super::bus::Bus;

/// Of a 16-bit number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    const NATIVE: Self = if cfg!(target_endian = "big") {
        Self::Big
    } else {
        Self::Little
    };
}

/// Where the pins are in the words of a dump.
pub struct Wiring {
    /// The bit of each pin, in a word as this machine loads it.
    pub bits: Vec<u8>,
    /// Whether words have 16 bits, and not 8.
    pub is_wide: bool,
    /// Whether each word is a whole sample, and not what the bus carried.
    pub has_samples: bool,
}

impl Wiring {
    pub fn narrow(bits: Vec<u8>) -> Self {
        Self {
            bits,
            is_wide: false,
            has_samples: false,
        }
    }

    /// Bytes are never swapped: the pins are looked for in the other byte.
    pub fn wide(mut bits: Vec<u8>, order: ByteOrder) -> Self {
        if order != ByteOrder::NATIVE {
            for bit in bits.iter_mut().filter(|bit| **bit != NOT_WIRED) {
                *bit ^= 8;
            }
        }
        Self {
            is_wide: true,
            ..Self::narrow(bits)
        }
    }

    pub fn of_samples(order: ByteOrder) -> Self {
        Self {
            has_samples: true,
            ..Self::wide((0..16).collect(), order)
        }
    }

    pub fn word_bytes(&self) -> usize {
        if self.is_wide { 2 } else { 1 }
    }

    pub fn words_in_pixel(&self, bus: &Bus<'_>) -> usize {
        if self.has_samples {
            bus.samples_in_pixel()
        } else {
            bus.words_in_pixel()
        }
    }

    pub fn plan<W: Word>(&self, bus: &Bus<'_>) -> Result<Plan<W>> {
        if !self.has_samples {
            return bus.plan(&self.bits);
        }
        let turns = bus.sample_turns();
        let layout = Layout {
            pins: 16,
            words: turns.len() as u8,
            starts: &turns,
            pieces: &[Piece::new(15, 0, 0, 0)],
            ..Layout::BASE
        };
        Ok(Plan::new(&layout, &self.bits)?)
    }
}
