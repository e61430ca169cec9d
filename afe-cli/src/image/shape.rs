//! From the lines of a sensor to the rows of an image: joining segments, merging colours,
//! lining up rows, cropping.

use std::collections::VecDeque;

use anyhow::{Result, ensure};

use super::crop::Crop;
use crate::dump::{Colors, View};

/// The most that lining up rows may hold back.
const HELD_BYTES: usize = 24 << 20;
/// About what a held row costs beyond its samples.
const ROW_OVERHEAD_BYTES: usize = 32;

/// Puts the segments of a line one after the other.
struct Joiner {
    segments: usize,
    line: Vec<u16>,
}

impl Joiner {
    /// `mixed` has a sample of each segment in turn.
    fn join(&mut self, mixed: &[u16]) -> &[u16] {
        let length = mixed.len() / self.segments;
        for (number, segment) in self.line.chunks_exact_mut(length).enumerate() {
            let own = mixed[number..].iter().step_by(self.segments);
            for (to, from) in segment.iter_mut().zip(own) {
                *to = *from;
            }
        }
        &self.line
    }
}

/// For colour at the line rate: makes one row of a line of each channel.
struct Merger {
    /// The place in a pixel of each line's samples.
    places: Vec<usize>,
    row: Vec<u16>,
    /// The lines that `row` has so far.
    lines: usize,
}

impl Merger {
    /// `order` has the channel of each line. In a pixel, they go by their numbers.
    fn new(order: &[usize], width: usize) -> Self {
        let rank = |channel: &usize| order.iter().filter(|other| *other < channel).count();
        Self {
            places: order.iter().map(rank).collect(),
            row: vec![0; width * order.len()],
            lines: 0,
        }
    }

    /// Returns the row if this line completes it.
    fn add(&mut self, line: &[u16]) -> Option<&[u16]> {
        let channels = self.places.len();
        let place = self.places[self.lines];
        for (to, from) in self.row[place..].iter_mut().step_by(channels).zip(line) {
            *to = *from;
        }
        self.lines = (self.lines + 1) % channels;
        (self.lines == 0).then_some(&self.row)
    }
}

/// Lines up the channels of a sensor that has a row for each, and crops the result.
struct Aligner {
    /// For each channel, by how many rows it comes late.
    delays: Vec<usize>,
    longest_delay: usize,
    /// The rows that a channel still needs, oldest first.
    held: VecDeque<Vec<u16>>,
    crop: Crop,
    /// The rows so far, before cropping.
    rows: usize,
}

/// With a negative `distance`, it is the last channel that comes first.
fn delays(channels: usize, distance: i32) -> Vec<usize> {
    let step = distance.unsigned_abs() as usize;
    let mut delays: Vec<usize> = (0..channels).map(|channel| channel * step).collect();
    if distance < 0 {
        delays.reverse();
    }
    delays
}

impl Aligner {
    fn new(channels: usize, width: usize, distance: i32, crop: Crop) -> Result<Self> {
        ensure!(
            distance == 0 || channels > 1,
            "--row-distance needs a picture in colour"
        );
        let delays = delays(channels, distance);
        let longest_delay = delays.iter().copied().max().unwrap_or(0);
        let row_bytes = width * channels * size_of::<u16>() + ROW_OVERHEAD_BYTES;
        ensure!(
            longest_delay.saturating_mul(row_bytes) <= HELD_BYTES,
            "--row-distance would hold back more than the limit of {} MiB",
            HELD_BYTES >> 20
        );
        Ok(Self {
            delays,
            longest_delay,
            held: VecDeque::new(),
            crop: crop.within(width)?,
            rows: 0,
        })
    }

    /// Appends to `out` the row that this one completes, if there is one and it is kept.
    fn add(&mut self, row: &[u16], out: &mut Vec<u16>) {
        if self.longest_delay > 0 {
            self.held.push_back(row.to_vec());
            if self.held.len() <= self.longest_delay {
                return;
            }
        }
        if self.crop.has_row(self.rows) {
            self.append(row, out);
        }
        self.held.pop_front();
        self.rows += 1;
    }

    fn append(&self, newest: &[u16], out: &mut Vec<u16>) {
        let channels = self.delays.len();
        let kept = self.crop.left * channels..(self.crop.left + self.crop.width) * channels;
        let start = out.len();
        out.extend_from_slice(&newest[kept.clone()]);
        if self.longest_delay == 0 {
            return;
        }
        for (channel, delay) in self.delays.iter().enumerate() {
            let source = &self.held[*delay][kept.clone()];
            let samples = out[start..].iter_mut().zip(source);
            for (to, from) in samples.skip(channel).step_by(channels) {
                *to = *from;
            }
        }
    }
}

/// Turns lines into rows as they come.
pub struct Shaper {
    line_samples: usize,
    joiner: Option<Joiner>,
    merger: Option<Merger>,
    aligner: Aligner,
}

impl Shaper {
    /// For lines of `pixels` of the bus, in which each channel comes `distance` rows after the last.
    pub fn new(view: &View, pixels: usize, distance: i32, crop: Crop) -> Result<Self> {
        let colors = &view.colors;
        let width = pixels * view.across;
        let joiner = view.has_segments.then(|| Joiner {
            segments: view.across,
            line: vec![0; width],
        });
        let channels = match colors {
            Colors::Pixels(channels) | Colors::Lines(channels) => channels.len(),
            Colors::Mosaic(_) | Colors::Unknown => 1,
        };
        let merger = match colors {
            Colors::Lines(order) => Some(Merger::new(order, width)),
            _ => None,
        };
        Ok(Self {
            line_samples: width * channels / colors.lines_in_row(),
            joiner,
            merger,
            aligner: Aligner::new(channels, width, distance, crop)?,
        })
    }

    /// The area that is kept, with its true width.
    pub fn crop(&self) -> Crop {
        self.aligner.crop
    }

    /// Appends to `out` the rows that some whole lines complete.
    pub fn add(&mut self, lines: &[u16], out: &mut Vec<u16>) {
        for line in lines.chunks_exact(self.line_samples) {
            let line = match &mut self.joiner {
                Some(joiner) => joiner.join(line),
                None => line,
            };
            let row = match &mut self.merger {
                Some(merger) => merger.add(line),
                None => Some(line),
            };
            if let Some(row) = row {
                self.aligner.add(row, out);
            }
        }
    }

    /// The rows of the result, once all lines are in.
    pub fn height(&self) -> Result<usize> {
        let rows = self.aligner.rows;
        ensure!(rows > 0, "there are too few lines for one row in colour");
        self.aligner.crop.height_within(rows)
    }

    /// The lines at the end that lack the other colours of their row.
    pub fn unmerged_lines(&self) -> usize {
        self.merger.as_ref().map_or(0, |merger| merger.lines)
    }
}
