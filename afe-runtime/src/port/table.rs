//! The values, and the order in which they come.

use crate::describe::board::{self, Segment};
use crate::units::Hertz;

/// A value for each tick. Bit *n* is the level of the board's pin *n*, before any inverting driver.
#[derive(Clone, Copy, Debug)]
pub struct Table<V: 'static>(pub(super) &'static board::Table<V>);

/// The values of a pixel or two, which are played again and again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run<V: 'static> {
    /// One for each tick. Every run of a table has equally many.
    pub values: &'static [V],
    /// The ticks at which to read the bus, just before that tick's value goes out.
    pub reads: &'static [u16],
    /// How often to play them: once at least.
    pub repeats: u32,
}

impl<V: Copy> Table<V> {
    #[doc(hidden)]
    pub const fn new(description: &'static board::Table<V>) -> Self {
        Self(description)
    }

    /// The rate at which the values are to go out.
    #[must_use]
    pub const fn tick(self) -> Hertz {
        Hertz::from_hz(self.0.tick_hz)
    }

    /// The bits that are outputs. The others are 0 in every value.
    #[must_use]
    pub const fn mask(self) -> V {
        self.0.mask
    }

    /// What to play once, before the first line. While the part is programmed, repeat the first run.
    pub fn lead_in(self) -> impl Iterator<Item = Run<V>> {
        self.runs(self.0.lead_in, 0)
    }

    /// A line, with so many pixel periods added to the board's exposure. Lamps take turns by
    /// `number`. Where the values span two pixels, an odd count is rounded up.
    pub fn line(self, number: u32, added_pixels: u32) -> impl Iterator<Item = Run<V>> {
        let lines = self.0.lines;
        let turn = (number as usize).checked_rem(lines.len());
        let segments = turn.and_then(|turn| lines.get(turn)).copied();
        let added = added_pixels.div_ceil(self.0.pattern_pixels.max(1));
        self.runs(segments.unwrap_or_default(), added)
    }

    fn runs(self, segments: &'static [Segment], added: u32) -> impl Iterator<Item = Run<V>> {
        let runs = segments.iter().flat_map(move |segment| {
            let pattern = self.0.patterns.get(usize::from(segment.pattern));
            let more = if segment.stretches { added } else { 0 };
            [segment.repeats, more]
                .into_iter()
                .filter_map(move |repeats| {
                    Some(Run {
                        values: pattern?.values,
                        reads: pattern?.reads,
                        repeats,
                    })
                })
        });
        runs.filter(|run| run.repeats > 0)
    }
}
