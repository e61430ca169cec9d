//! Noticing that a dump's words are out of step with its samples.
//!
//! Out of step, low bits land in high places, and neighbouring pixels differ wildly. So where they
//! do, and would not with the words shifted, there is a hint to give. The data is never changed.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use afe_runtime::decode::{Plan, Word};
use afe_runtime::describe::Layout;

use super::bus::Bus;
use super::warning::Warning;

/// The most pixels that are looked at together.
const WINDOW_PIXELS: usize = 48;
/// The fewest from which anything can be told.
const FEWEST_PIXELS: usize = 12;
/// A line is looked at only after this many words since the last.
const EVERY_WORDS: u64 = 2_048;
/// Further slips are only counted.
const MAX_WARNINGS: usize = 10;
const SWAPPED: &str = "whole samples with the low byte first; `--samples little` reads those";

/// How a window of words looks when decoded at some shift.
struct Reading {
    /// The mean step between neighbouring pixels.
    roughness: u64,
    /// Samples whose high bits come from zeros or idle words are smooth too, but not believable.
    is_believable: bool,
}

/// Looks at some of a dump's lines, and keeps a warning for each slip.
pub struct AlignmentWatch<'a, W> {
    plan: &'a Plan<W>,
    /// The words after which samples repeat in a pixel, and so the shifts that can be told apart.
    cycle_words: usize,
    /// Whether some words of a pixel carry no sample.
    has_idle: bool,
    /// The least that a sample's first word can add to it.
    first_bit: u16,
    top_code: u16,
    skip: u64,
    /// The words from the start of one line to the start of the next.
    period: u64,
    /// By how many words the dump is out of step.
    shift: usize,
    last_looked_at: Option<u64>,
    slips: usize,
    warnings: Vec<Warning>,
}

impl<'a, W: Word> AlignmentWatch<'a, W> {
    pub fn new(bus: &Bus<'_>, plan: &'a Plan<W>, skip: u64, period: usize) -> Self {
        let pieces = bus.mode.layout.pieces;
        let last_word = pieces.iter().map(|piece| piece.word).max().unwrap_or(0);
        let sample_words = usize::from(last_word) + 1;
        let turns = BTreeSet::from_iter(bus.mode.layout.starts).len();
        let has_idle = sample_words * turns < plan.words();
        Self {
            plan,
            cycle_words: if has_idle { plan.words() } else { sample_words },
            has_idle,
            first_bit: 1 << pieces.first().map_or(0, |piece| piece.bit),
            top_code: bus.top_code(),
            skip,
            period: period as u64,
            shift: 0,
            last_looked_at: None,
            slips: 0,
            warnings: Vec::new(),
        }
    }

    /// Takes the words of the line with this number. Lines must come in order.
    pub fn look(&mut self, line: &[W], number: u64) {
        let pixel_words = self.plan.words();
        let is_due = self
            .last_looked_at
            .is_none_or(|last| (number - last) * self.period >= EVERY_WORDS);
        if self.cycle_words < 2 || line.len() <= FEWEST_PIXELS * pixel_words || !is_due {
            return;
        }
        let last_sound_line = self.last_looked_at.replace(number);
        // A slip anywhere in the line shows at its end.
        let tail = line.len().saturating_sub(WINDOW_PIXELS * pixel_words);
        let Some(shift) = self.better_shift(&line[tail..]) else {
            return;
        };
        let pixel = self
            .first_pixel_needing(shift, line)
            .unwrap_or(tail / pixel_words);
        self.shift = shift;
        self.slips += 1;
        if self.slips <= MAX_WARNINGS {
            let place = self.place(last_sound_line, number, pixel);
            let is_from_start = last_sound_line.is_none() && pixel == 0;
            let swapped = is_from_start.then(|| self.swapped(&line[tail..])).flatten();
            let remedy = self.remedy();
            let message = match swapped {
                Some(Ordering::Less) => format!("the dump seems to have {SWAPPED}"),
                Some(Ordering::Equal) => format!("{place}: {remedy}. Or it has {SWAPPED}"),
                Some(Ordering::Greater) | None => format!("{place}: {remedy}"),
            };
            self.warnings.push(Warning::OutOfStep(message));
        }
    }

    pub fn warnings(mut self) -> Vec<Warning> {
        if self.slips > MAX_WARNINGS {
            let more = self.slips - MAX_WARNINGS;
            let message = format!("it seems to slip {more} more times");
            self.warnings.push(Warning::OutOfStep(message));
        }
        self.warnings
    }

    /// Decodes a window from word `shift` on. Its last pixel is the room for that.
    fn read(&self, window: &[W], shift: usize) -> Reading {
        let channels = self.plan.channels();
        let pixels = window.len() / self.plan.words() - 1;
        let words = &window[shift..][..pixels * self.plan.words()];
        let mut room = [0; WINDOW_PIXELS * Layout::MAX_CHANNELS];
        let samples = &mut room[..pixels * channels];
        let is_decoded = self.plan.decode(words, samples).is_ok();

        let neighbours = samples.iter().zip(&samples[channels..]);
        let steps: u64 = neighbours
            .map(|(one, next)| u64::from(one.abs_diff(*next)))
            .sum();
        Reading {
            roughness: steps / (samples.len() - channels) as u64,
            is_believable: is_decoded
                && (0..channels).all(|channel| self.is_believable(&samples[channel..])),
        }
    }

    /// How rough a window is with the two bytes of each sample swapped, beside how rough it is at
    /// the present shift. `None` unless samples are two bytes.
    fn swapped(&self, window: &[W]) -> Option<Ordering> {
        if W::BITS != 8 || self.cycle_words != 2 || self.has_idle {
            return None;
        }
        let (pairs, _) = window.as_chunks();
        let swapped: Vec<W> = pairs.iter().flat_map(|[low, high]| [*high, *low]).collect();
        let own = self.read(&swapped, 0).roughness;
        let shifted = self.read(window, self.shift).roughness;
        // Both give nearly the same samples, so only a clear difference tells.
        Some(if 5 * own < 4 * shifted {
            Ordering::Less
        } else if 5 * shifted < 4 * own {
            Ordering::Greater
        } else {
            Ordering::Equal
        })
    }

    /// Of the channel to which the first of `samples` belongs.
    fn is_believable(&self, samples: &[u16]) -> bool {
        let channels = self.plan.channels();
        let high_bits = |sample: u16| sample / self.first_bit;
        let first = high_bits(samples[0]);
        let mut own = samples.iter().step_by(channels);
        if own.any(|sample| high_bits(*sample) != first) {
            return true;
        }
        let may_be_idle = self.has_idle && samples[0] == samples[channels];
        first != 0 && !may_be_idle
    }

    /// The shift that mends a window, if the present one is rough and another is far smoother.
    fn better_shift(&self, window: &[W]) -> Option<usize> {
        let present = self.read(window, self.shift);
        let is_rough = present.roughness > u64::from(self.top_code) / 32;
        let reads_idle_words = self.has_idle && !present.is_believable;
        if !is_rough && !reads_idle_words {
            return None;
        }
        let (shift, best) = (0..self.cycle_words)
            .map(|shift| (shift, self.read(window, shift)))
            .filter(|(_, reading)| reading.is_believable)
            .min_by_key(|(_, reading)| reading.roughness)?;
        let is_far_smoother = best.roughness * 8 < present.roughness;
        (is_far_smoother && shift != self.shift).then_some(shift)
    }

    /// The first pixel of a line from which a short window is mended by `shift`.
    fn first_pixel_needing(&self, shift: usize, line: &[W]) -> Option<usize> {
        let pixel_words = self.plan.words();
        line.windows((FEWEST_PIXELS + 1) * pixel_words)
            .step_by(pixel_words)
            .position(|window| self.better_shift(window) == Some(shift))
    }

    /// Says where a slip is that was first seen at `pixel` of `line`.
    fn place(&self, last_sound_line: Option<u64>, line: u64, pixel: usize) -> String {
        let word = self.skip + line * self.period + (pixel * self.plan.words()) as u64;
        if pixel > 0 {
            return format!("the dump seems to slip in line {line}, near word {word}");
        }
        match last_sound_line {
            Some(last) => format!(
                "the dump seems to slip between line {last} and line {line}, before word {word}"
            ),
            None => {
                format!("the dump seems to start inside a sample, as on a low byte, at word {word}")
            }
        }
    }

    /// Says which `--skip` suits the present shift.
    fn remedy(&self) -> String {
        if self.shift == 0 {
            return "the present --skip is right again from there".to_owned();
        }
        let skip = self.skip + self.shift as u64;
        let advice = format!("`--skip {skip}` mends what follows");
        if self.cycle_words < self.plan.words() {
            let samples = self.plan.words() / self.cycle_words;
            let others: Vec<String> = (1..samples)
                .map(|sample| (skip + (sample * self.cycle_words) as u64).to_string())
                .collect();
            let others = others.join(" or ");
            return format!("{advice}; if the colours are then swapped, try {others}");
        }
        match skip.checked_sub(self.cycle_words as u64) {
            Some(earlier) => format!("{advice}, or {earlier} if words were lost"),
            None => advice,
        }
    }
}
