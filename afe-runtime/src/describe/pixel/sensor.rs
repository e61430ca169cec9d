//! A line sensor.

use core::ops::Range;

use super::limit::Waves;
use super::signal::{Event, Instant, Polarity, Role};
use crate::color::Color;

/// Which pixels an output gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shows {
    /// Every one.
    All,
    /// The first, the third and so on.
    Odd,
    /// The second, the fourth and so on.
    Even,
    /// Those of the row of one colour.
    Row(Color),
    /// Those of one segment of the line, counted from 0.
    Segment(u8),
}

/// An analog output.
#[derive(Clone, Copy, Debug)]
pub struct Output<'a> {
    /// Its name in the datasheet.
    pub name: &'a str,
    /// Which pixels it gives.
    pub shows: Shows,
}

/// Some elements of one kind, as one output gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elements {
    /// They are of no use.
    Dummy(u32),
    /// They are like the active ones, but see no light.
    Shielded(u32),
    /// They make the picture.
    Active(u32),
}

impl Elements {
    /// How many there are.
    pub const fn count(self) -> usize {
        let (Self::Dummy(count) | Self::Shielded(count) | Self::Active(count)) = self;
        count as usize
    }
}

/// The part of each pixel for which an output has some level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// When the level is good.
    pub from: Instant,
    /// When it ends: by the first such event from then on.
    pub to: Instant,
    /// Whether the figures are only typical.
    pub is_typical: bool,
}

/// All that the runtime knows about one sensor.
#[derive(Clone, Copy, Debug)]
pub struct Sensor<'a> {
    /// Its name in the description.
    pub name: &'a str,
    /// Its analog outputs.
    pub outputs: &'a [Output<'a>],
    /// The lines between its rows of neighbouring colours.
    pub row_distance: u16,
    /// The way in which its outputs move with light.
    pub polarity: Polarity,
    /// What each output gives in a line, in order. One run is active.
    pub line: &'a [Elements],
    /// Its signals and their limits.
    pub waves: Waves<'a>,
    /// What starts a line. Each opening of the video window from then on brings an element.
    pub start: Event,
    /// The elements that are out already by then.
    pub ahead: u8,
    /// When it gives its reference level, if it has one.
    pub reference: Option<Window>,
    /// When it gives an element's level.
    pub video: Window,
}

impl Sensor<'_> {
    /// The elements in a line, on each output.
    pub fn elements(&self) -> usize {
        self.line.iter().map(|run| run.count()).sum()
    }

    fn first_run(&self, is_wanted: impl Fn(Elements) -> bool) -> Option<Range<usize>> {
        let mut start = 0;
        for run in self.line {
            if is_wanted(*run) {
                return Some(start..start + run.count());
            }
            start += run.count();
        }
        None
    }

    /// The elements that make the picture.
    pub fn active(&self) -> Range<usize> {
        let run = self.first_run(|run| matches!(run, Elements::Active(_)));
        run.unwrap_or_default()
    }

    /// The first run of elements that are shielded from light, if there is one.
    pub fn shielded(&self) -> Option<Range<usize>> {
        self.first_run(|run| matches!(run, Elements::Shielded(_)))
    }

    /// Elements on which to clamp: the shielded ones, or else the first dummies.
    pub fn black(&self) -> Option<Range<usize>> {
        let dummies = || self.first_run(|run| matches!(run, Elements::Dummy(_)));
        self.shielded().or_else(dummies)
    }

    /// Whether its outputs are the segments of one row.
    pub fn has_segments(&self) -> bool {
        let is_segment = |output: &Output<'_>| matches!(output.shows, Shows::Segment(_));
        self.outputs.iter().any(is_segment)
    }

    /// The colour of each lamp, in the order in which lines show them.
    pub fn lamps(&self) -> impl Iterator<Item = Color> {
        let cases = self.waves.signals.iter().flat_map(|signal| signal.cases);
        cases.filter_map(|case| match case.value.role {
            Role::Lamp(color) => Some(color),
            _ => None,
        })
    }
}
