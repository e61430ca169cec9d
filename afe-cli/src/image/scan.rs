//! What a chip would put on its bus if its sensor saw a picture.

use std::iter::repeat_n;

use afe_runtime::describe::Layout;

use super::read::Picture;
use crate::dump::Bus;

/// Red, green or blue as 0, 1 or 2, by the first letter of a channel's name.
fn color_by_name(name: &str) -> Option<usize> {
    let initial = name.chars().next()?;
    "rgb".find(initial.to_ascii_lowercase())
}

/// Which of a picture's red, green and blue a channel sees; `None` for grey.
fn color(names: &[String], channel: usize) -> Option<usize> {
    if names.iter().all(|name| color_by_name(name).is_some()) {
        color_by_name(&names[channel])
    } else {
        (names.len() == 3).then_some(channel)
    }
}

/// One pass of a sensor over a picture.
pub struct Scan<'a> {
    pub bus: &'a Bus<'a>,
    pub picture: &'a Picture,
    /// The words before the first pixel.
    pub latency: usize,
    /// The words after each line.
    pub blanking: usize,
}

impl Scan<'_> {
    /// With rows for the colours, the last of them must pass over the whole picture too.
    pub fn lines(&self) -> usize {
        let rows = self.picture.height() + self.rows_late(self.bus.samples_in_pixel() - 1);
        rows * self.bus.view.colors.lines_in_row()
    }

    /// The rows by which the sample at some place in a pixel comes late.
    fn rows_late(&self, place: usize) -> usize {
        place * self.bus.view.row_distance.unsigned_abs() as usize
    }

    /// The pixels of the bus in a line.
    pub fn width(&self) -> usize {
        let filled = self.picture.width.div_ceil(self.bus.view.across);
        self.bus.width.unwrap_or(filled)
    }

    /// If only one of an odd and an even output is wired, and the picture is so wide that it must
    /// be of both: the first pixel of that output.
    fn half(&self) -> Option<usize> {
        let elements = self.bus.elements.as_ref()?;
        elements
            .half
            .filter(|_| self.picture.width > elements.active.len())
    }

    /// The pixels of a picture that a line has room for.
    pub fn room(&self) -> usize {
        let active = self
            .bus
            .elements
            .as_ref()
            .map(|elements| elements.active.len());
        let across = self.half().map_or(self.bus.view.across, |_| 2);
        active.unwrap_or(self.width()) * across
    }

    /// Whether there are several channels, and no way to tell their colours.
    pub fn loses_color(&self) -> bool {
        let names = &self.bus.view.names;
        names.len() > 1 && color(names, 0).is_none()
    }

    /// All that appears on the bus, made a line at a time.
    pub fn words(&self) -> impl Iterator<Item = u16> {
        let line_with_blanking = |number| {
            let words = self.line(number).into_iter();
            words.chain(repeat_n(0, self.blanking))
        };
        let lines = (0..self.lines()).flat_map(line_with_blanking);
        repeat_n(0, self.latency).chain(lines)
    }

    /// For each word, whether a line is being sampled then. The words come `latency` later.
    pub fn in_line(&self) -> impl Iterator<Item = bool> {
        let line_words = self.width() * self.bus.words_in_pixel();
        let line = repeat_n(true, line_words).chain(repeat_n(false, self.blanking));
        let lines = repeat_n(line, self.lines()).flatten();
        lines.chain(repeat_n(false, self.latency))
    }

    /// The words of one line of the sensor.
    fn line(&self, number: usize) -> Vec<u16> {
        let bus = self.bus;
        let layout = &bus.mode.layout;
        let mut words = vec![0; self.width() * bus.words_in_pixel()];
        let active = bus
            .elements
            .as_ref()
            .map(|elements| elements.active.clone());
        let active = active.unwrap_or(0..self.width());
        let pixels = words.chunks_exact_mut(bus.words_in_pixel());
        let afes = bus.sources.iter().map(|source| source.afe + 1).max();
        for (element, pixel) in pixels.enumerate() {
            let x = active.contains(&element).then(|| element - active.start);
            for afe in 0..afes.unwrap_or(0) {
                let samples = x.map(|x| self.samples(number, x, afe)).unwrap_or_default();
                for (index, word) in pixel.iter_mut().enumerate() {
                    *word |= layout.word(&samples, index) << (afe * bus.spacing);
                }
            }
        }
        words
    }

    /// What one AFE makes of an active pixel.
    fn samples(&self, line: usize, pixel: usize, afe: usize) -> [u16; Layout::MAX_CHANNELS] {
        let mut samples = [0; Layout::MAX_CHANNELS];
        for (place, source) in self.bus.sources.iter().enumerate() {
            if source.afe == afe {
                samples[source.place] = self.code(line, pixel, place).unwrap_or(0);
            }
        }
        samples
    }

    /// The ADC code of the sample at `place` in an active pixel; `None` beside the picture.
    fn code(&self, line: usize, pixel: usize, place: usize) -> Option<u16> {
        let view = &self.bus.view;
        let x = match self.half() {
            Some(first) => 2 * pixel + first,
            None if view.has_segments => place * (self.room() / view.across) + pixel,
            None => pixel * view.across + place % view.across,
        };
        if x >= self.picture.width {
            return None;
        }
        // A row of the sensor that is above or below the picture sees its edge.
        let y = (line / view.colors.lines_in_row()).saturating_sub(self.rows_late(place));
        let y = y.min(self.picture.height().checked_sub(1)?);
        let cycle = view.colors.along(line);
        let turn = (pixel * self.bus.samples_in_pixel() + place).checked_rem(cycle.len());
        let seen = turn.and_then(|turn| color(&view.names, cycle[turn]));
        let level = u32::from(self.picture.sample(x, y, seen));
        Some(((level * u32::from(self.bus.part.chip.max_code()) + 0x7FFF) / 0xFFFF) as u16)
    }
}
