//! What a dump of an even light shows, once its lines are averaged.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use anyhow::{Result, ensure};

use crate::dump::{Bus, Figures, Summary};

/// One dump, averaged.
pub struct Exposure {
    /// The pixels in a line.
    pub width: usize,
    /// For each line of the colour sequence, each sample's mean.
    pub means: Vec<Vec<u16>>,
    /// The samples of a line that count. The figures are of those alone.
    pub used: Range<usize>,
    /// Under `None` if the channel is not known.
    pub channels: BTreeMap<Option<usize>, Figures>,
    /// The mean of each output's shielded elements, if the sensor has any.
    pub black: Vec<u16>,
}

/// Makes an exposure of lines as they come.
pub struct Averager<'b> {
    width: usize,
    line_samples: usize,
    used: Range<usize>,
    /// For each line of the colour sequence, each sample's sum.
    sums: Vec<Vec<u64>>,
    summary: Summary<'b>,
}

impl<'b> Averager<'b> {
    /// For lines of `width` pixels, of which only the `used` ones count.
    pub fn new(bus: &'b Bus<'_>, width: usize, used: Range<usize>) -> Self {
        let in_pixel = bus.samples_in_pixel();
        let line_samples = width * in_pixel;
        Self {
            width,
            line_samples,
            used: used.start * in_pixel..used.end * in_pixel,
            sums: vec![vec![0; line_samples]; bus.colors.lines()],
            summary: Summary::new(bus, width),
        }
    }

    /// Takes in some whole lines.
    pub fn add(&mut self, lines: &[u16]) {
        let sequence_lines = self.sums.len();
        let numbers = self.summary.lines..;
        for (line, number) in lines.chunks_exact(self.line_samples).zip(numbers) {
            let sums = &mut self.sums[number % sequence_lines];
            for (sum, sample) in sums.iter_mut().zip(line) {
                *sum += u64::from(*sample);
            }
        }
        self.summary.add_some(lines, self.used.clone());
    }

    /// `None` unless each line of the colour sequence has come.
    pub fn finish(self, black: Vec<u16>) -> Option<Exposure> {
        let sequence_lines = self.sums.len();
        if self.summary.lines < sequence_lines {
            return None;
        }
        let mut means = Vec::new();
        for (first_line, sums) in self.sums.iter().enumerate() {
            let count = (self.summary.lines - first_line).div_ceil(sequence_lines) as u64;
            let rounded_mean = |sum: &u64| ((sum + count / 2) / count) as u16;
            means.push(sums.iter().map(rounded_mean).collect());
        }
        Some(Exposure {
            width: self.width,
            means,
            used: self.used,
            black,
            channels: self.summary.channels(),
        })
    }
}

/// A dark and a white exposure of the same width.
pub struct References {
    pub dark: Exposure,
    pub white: Exposure,
}

impl References {
    pub fn new(dark: Exposure, white: Exposure) -> Result<Self> {
        ensure!(
            dark.width == white.width,
            "the dumps have lines of {} and {} pixels",
            dark.width,
            white.width
        );
        Ok(Self { dark, white })
    }

    /// The first and the last pixel that light moves, if some that are used lie beyond those.
    pub fn lit_pixels(&self, in_pixel: usize) -> Option<RangeInclusive<usize>> {
        let used = self.dark.used.clone();
        let dark = self.dark.means.first()?;
        let white = self.white.means.first()?;
        let swing = |sample: usize| u64::from(white[sample].abs_diff(dark[sample]));
        let mean = used.clone().map(swing).sum::<u64>() / used.len() as u64;
        let is_lit = |sample: &usize| swing(*sample) > mean / 16;
        let first = used.clone().find(is_lit)? / in_pixel;
        let last = used.clone().rfind(is_lit)? / in_pixel;
        let is_all = (last + 1 - first) * in_pixel == used.len();
        (!is_all).then_some(first..=last)
    }

    /// Whether dark reaches the bottom of the range, or white the top.
    pub fn is_clipped(&self, top_code: u16) -> bool {
        let mut dark = self.dark.channels.values();
        let mut white = self.white.channels.values();
        dark.any(|figures| figures.min == 0) || white.any(|figures| figures.max >= top_code)
    }
}
