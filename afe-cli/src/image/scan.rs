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
fn color(names: &[&str], channel: usize) -> Option<usize> {
    if names.iter().all(|name| color_by_name(name).is_some()) {
        color_by_name(names[channel])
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
    pub fn lines(&self) -> usize {
        self.picture.height() * self.bus.colors.lines_in_row()
    }

    /// Whether there are several channels, and no way to tell their colours.
    pub fn loses_color(&self) -> bool {
        let names = self.bus.part.chip.channels;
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
        let line_words = self.picture.width * self.bus.words_in_pixel();
        let line = repeat_n(true, line_words).chain(repeat_n(false, self.blanking));
        let lines = repeat_n(line, self.lines()).flatten();
        lines.chain(repeat_n(false, self.latency))
    }

    /// The words of one line of the sensor.
    fn line(&self, number: usize) -> Vec<u16> {
        let layout = &self.bus.mode.layout;
        let cycle = self.bus.colors.along(number);
        let y = number / self.bus.colors.lines_in_row();
        let mut words = Vec::with_capacity(self.picture.width * self.bus.words_in_pixel());
        for x in 0..self.picture.width {
            let samples = self.pixel(x, y, cycle);
            words.extend((0..layout.words.into()).map(|index| layout.word(&samples, index)));
        }
        words
    }

    /// The ADC codes of one pixel. `cycle` has the channels that repeat along its line.
    fn pixel(&self, x: usize, y: usize, cycle: &[usize]) -> [u16; Layout::MAX_CHANNELS] {
        let chip = self.bus.part.chip;
        let count = self.bus.samples_in_pixel();
        let mut samples = [0; Layout::MAX_CHANNELS];
        for (place, sample) in samples.iter_mut().enumerate().take(count) {
            let seen = match cycle {
                [] => None,
                _ => color(chip.channels, cycle[(x * count + place) % cycle.len()]),
            };
            let level = u32::from(self.picture.sample(x, y, seen));
            *sample = ((level * u32::from(chip.max_code()) + 0x7FFF) / 0xFFFF) as u16;
        }
        samples
    }
}
