//! From the lines of a sensor to the rows of an image: merging colours, lining up rows and cropping.

use std::collections::VecDeque;

use anyhow::{Result, ensure};

use crate::dump::Colors;

/// The most that lining up rows may hold back.
const HELD_BYTES: usize = 24 << 20;

#[derive(Clone, Copy)]
pub struct Crop {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
}

impl Crop {
    /// `WIDTHxHEIGHT+LEFT+TOP`. A size that is left out runs to the edge.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut parts = text.split('+');
        let size = parts.next().unwrap_or_default();
        let (width, height) = size.split_once('x').unwrap_or((size, ""));
        let number = |text: Option<&str>, default| {
            text.filter(|text| !text.is_empty())
                .map_or(Some(default), |text| text.parse().ok())
        };
        let numbers = [
            number(Some(width), usize::MAX),
            number(Some(height), usize::MAX),
            number(parts.next(), 0),
            number(parts.next(), 0),
        ];
        match (numbers, parts.next()) {
            ([Some(width @ 1..), Some(height @ 1..), Some(left), Some(top)], None) => Ok(Self {
                left,
                top,
                width,
                height,
            }),
            _ => Err("write it as WIDTHxHEIGHT+LEFT+TOP, such as 640x480+16+0".to_owned()),
        }
    }
}

pub struct Shaper {
    /// The pixels in a line, and the samples in a pixel of the result.
    line_width: usize,
    pub channels: usize,
    /// For line-rate colour, the place in a pixel of each line's samples.
    merge: Vec<usize>,
    /// For each channel, by how many rows it comes late.
    delays: Vec<usize>,
    pub crop: Crop,
    merged: Vec<u16>,
    held: VecDeque<Vec<u16>>,
    lines: usize,
    /// Rows so far, before cropping.
    rows: usize,
}

impl Shaper {
    pub fn new(
        colors: &Colors,
        line_width: usize,
        distance: i32,
        crop: Option<Crop>,
    ) -> Result<Self> {
        let (channels, merge) = match colors {
            Colors::Pixels(channels) => (channels.len(), Vec::new()),
            Colors::Lines(order) => (
                order.len(),
                order
                    .iter()
                    .map(|one| order.iter().filter(|other| *other < one).count())
                    .collect(),
            ),
            _ => (1, Vec::new()),
        };
        ensure!(
            distance == 0 || channels > 1,
            "--row-distance needs a picture in colour"
        );
        let delay = |channel: usize| {
            distance.unsigned_abs() as usize
                * if distance < 0 {
                    channels - 1 - channel
                } else {
                    channel
                }
        };
        let delays: Vec<usize> = (0..channels).map(delay).collect();
        let held = delays
            .iter()
            .max()
            .unwrap_or(&0)
            .saturating_mul(2 * line_width * channels + 32);
        ensure!(
            held <= HELD_BYTES,
            "--row-distance would hold back more than the limit of {} MiB",
            HELD_BYTES >> 20
        );
        let mut crop = crop.unwrap_or(Crop {
            left: 0,
            top: 0,
            width: usize::MAX,
            height: usize::MAX,
        });
        let room = line_width.saturating_sub(crop.left);
        ensure!(
            room > 0 && (crop.width <= room || crop.width == usize::MAX),
            "--crop reaches past the {line_width} pixels of a line"
        );
        crop.width = crop.width.min(room);
        let merged = vec![
            0;
            if merge.is_empty() {
                0
            } else {
                line_width * channels
            }
        ];
        Ok(Self {
            line_width,
            channels,
            merge,
            delays,
            crop,
            merged,
            held: VecDeque::new(),
            lines: 0,
            rows: 0,
        })
    }

    fn row(&mut self, row: &[u16], out: &mut Vec<u16>) {
        let depth = self.delays.iter().copied().max().unwrap_or(0);
        if depth > 0 {
            self.held.push_back(row.to_vec());
            if self.held.len() <= depth {
                return;
            }
        }
        let (
            start,
            Crop {
                left,
                top,
                width,
                height,
            },
        ) = (out.len(), self.crop);
        if self.rows >= top && self.rows - top < height {
            let span = left * self.channels..(left + width) * self.channels;
            out.extend_from_slice(&row[span.clone()]);
            for (channel, delay) in self.delays.iter().enumerate().filter(|_| depth > 0) {
                let from = self.held[*delay][span.clone()].iter();
                out[start..]
                    .iter_mut()
                    .zip(from)
                    .skip(channel)
                    .step_by(self.channels)
                    .for_each(|(to, from)| *to = *from);
            }
        }
        self.held.pop_front();
        self.rows += 1;
    }

    /// Appends to `out` the rows that some whole lines complete.
    pub fn add(&mut self, lines: &[u16], out: &mut Vec<u16>) {
        if self.merge.is_empty() {
            return lines
                .chunks_exact(self.line_width * self.channels)
                .for_each(|line| self.row(line, out));
        }
        let mut merged = std::mem::take(&mut self.merged);
        for line in lines.chunks_exact(self.line_width) {
            let place = self.merge[self.lines % self.channels];
            merged
                .iter_mut()
                .skip(place)
                .step_by(self.channels)
                .zip(line)
                .for_each(|(to, from)| *to = *from);
            self.lines += 1;
            if self.lines.is_multiple_of(self.channels) {
                self.row(&merged, out);
            }
        }
        self.merged = merged;
    }

    /// The rows of the result, and warnings.
    pub fn finish(&self) -> Result<(usize, Vec<String>)> {
        let (Crop { top, height, .. }, rows) = (self.crop, self.rows);
        ensure!(rows > 0, "there are too few lines for one row in colour");
        ensure!(
            top < rows && (height <= rows - top || height == usize::MAX),
            "--crop reaches past the {rows} rows that there are"
        );
        let odd = self.lines % self.channels;
        let warning = (odd > 0).then(|| {
            format!(
                "the last {odd} lines lack the other colours of their row, and were not written"
            )
        });
        Ok((height.min(rows - top), warning.into_iter().collect()))
    }
}
