//! Pixels on their way through the modelled chip, and the word that is on its bus.

use std::collections::VecDeque;

use crate::describe::mode::Layout;
use crate::describe::pixel::Bus;

/// The samples of one pixel, in the order of the mode's channels.
pub type Samples = [u16; Layout::MAX_CHANNELS];

/// The most pixels that wait for their samples, or samples for their pixel.
const MOST_WAITING: usize = 64;

/// A pixel whose latency has begun.
#[derive(Clone, Copy, Debug)]
struct Pixel {
    /// When the edge came that led to it.
    cause: i64,
    /// The number of the change that begins its first word.
    first_change: u64,
    samples: Option<Samples>,
}

/// What a read of the bus finds.
pub enum Found {
    /// A word of a pixel, by its index.
    Word(Samples, usize),
    /// A word that belongs to no pixel.
    Nothing,
    /// The pins are changing.
    Changing,
}

/// The words of the last pixels.
#[derive(Debug, Default)]
pub struct Pipeline {
    changes: u64,
    /// When the last change came, and the one before.
    times: [i64; 2],
    pixels: VecDeque<Pixel>,
    /// Samples that came before their pixel's latency began, each with its cause.
    early: VecDeque<(i64, Samples)>,
}

impl Pipeline {
    pub fn change(&mut self, time: i64) {
        self.changes += 1;
        self.times = [time, self.times[0]];
    }

    /// Begins a pixel whose first word is so many changes away.
    pub fn begin(&mut self, cause: i64, changes: u64, pixel_changes: u64) {
        let is_gone = |pixel: &mut Pixel| pixel.first_change + pixel_changes + 2 < self.changes;
        while self.pixels.pop_front_if(is_gone).is_some() {}
        // Causes that no change comes between are one pixel to the chip.
        let first_change = self.changes + changes;
        self.pixels
            .pop_back_if(|last| last.first_change == first_change);
        while self.early.pop_front_if(|(own, _)| *own < cause).is_some() {}
        self.pixels.push_back(Pixel {
            cause,
            first_change,
            samples: self.early.pop_front().map(|(_, samples)| samples),
        });
    }

    /// Gives samples to the last pixel whose cause is not after theirs, unless it has some.
    pub fn convert(&mut self, cause: i64, samples: Samples) {
        let own = self.pixels.iter_mut().rfind(|pixel| pixel.cause <= cause);
        match own {
            Some(pixel) if pixel.samples.is_none() => pixel.samples = Some(samples),
            _ if self.early.len() < MOST_WAITING => self.early.push_back((cause, samples)),
            _ => {}
        }
    }

    /// What is on the bus at `now`, where a word lasts `stride` changes and a pixel has `words`.
    pub fn read(&self, now: i64, bus: &Bus, stride: u64, words: u64) -> Found {
        let is_held = now <= self.times[0] + bus.hold;
        let change = self.changes.saturating_sub(is_held.into());
        let since = now - self.times[usize::from(is_held)];
        let begun = |pixel: &&Pixel| pixel.first_change <= change;
        let Some(pixel) = self.pixels.iter().rfind(begun) else {
            return Found::Nothing;
        };
        let changes = change - pixel.first_change;
        if changes.is_multiple_of(stride) && since < bus.valid_after.unwrap_or(0) {
            return Found::Changing;
        }
        match pixel.samples {
            Some(samples) if changes / stride < words => {
                Found::Word(samples, (changes / stride) as usize)
            }
            _ => Found::Nothing,
        }
    }
}
