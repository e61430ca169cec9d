//! The colour sequence that an image selects.

use crate::describe::chip::Chip;
use crate::describe::sequence::{Line, Sequence};
use crate::pattern::Pattern;

impl Chip<'_> {
    /// After how many pixels a line repeats.
    fn line_length(&self, image: &[u8], line: &Line<'_>) -> usize {
        match *line {
            Line::Fixed(channels) => channels.len(),
            Line::Programmed { length, bias, .. } => {
                self.get_bits(image, length) as usize + usize::from(bias)
            }
        }
    }

    /// The channel of one of those pixels.
    fn channel_in(&self, image: &[u8], line: &Line<'_>, pixel: usize) -> Option<usize> {
        Some(match *line {
            Line::Fixed(channels) => usize::from(*channels.get(pixel)?),
            Line::Programmed { pixels, .. } => self.get_bits(image, *pixels.get(pixel)?) as usize,
        })
    }

    /// The first sequence that these settings select, with each channel taken from `channels`.
    pub fn pattern<C: Copy>(&self, image: &[u8], channels: &[C]) -> Option<Pattern<C>> {
        let is_selected = |sequence: &&Sequence<'_>| self.holds(image, sequence.when);
        let sequence = self.sequences.iter().find(is_selected)?;
        let mut pattern = Pattern::filled(*channels.first()?, sequence.lines.len());
        for (number, line) in sequence.lines.iter().enumerate() {
            let places = pattern.line_mut(number, self.line_length(image, line))?;
            for (pixel, place) in places.iter_mut().enumerate() {
                *place = *channels.get(self.channel_in(image, line, pixel)?)?;
            }
        }
        Some(pattern)
    }
}
