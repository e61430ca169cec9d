//! When a part samples its inputs, and when its words are on the bus.

use super::case::{Case, Situation};
use super::limit::Waves;
use super::signal::{Event, Instant, Polarity};

/// The moment at which a level is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    /// That moment.
    pub at: Instant,
    /// The event from which the input is clamped, if it is.
    pub clamps_from: Option<Event>,
    /// For how long the level must have been good by then.
    pub setup: i64,
    /// For how long it must stay good.
    pub hold: i64,
    /// Whether these figures are only typical.
    pub is_typical: bool,
}

/// How words follow one another on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bus {
    /// The edges of the bus's clock on which it can change.
    pub changes: Event,
    /// A pixel's latency counts from the word that the last change up to this event began. Its
    /// video sample is the first that this event's own cause, or a later edge, leads to.
    pub origin: Event,
    /// How long after a change the new word is good; `None` if that is not known.
    pub valid_after: Option<i64>,
    /// How long after a change the old word is still good.
    pub hold: i64,
    /// Whether these figures are only typical.
    pub is_typical: bool,
}

impl Bus {
    /// For how many changes a word stays on the bus, where a pixel has so many cycles and words.
    /// `None` unless that is a whole number.
    pub fn stride(&self, cycles: u8, words: u8) -> Option<u8> {
        let in_cycle = match self.changes {
            Event::Edge(_) => 2,
            _ => 1,
        };
        let changes = cycles.checked_mul(in_cycle)?;
        let stride = changes.checked_div(words)?;
        (stride * words == changes && stride > 0).then_some(stride)
    }
}

/// The pixel side of a part. Of each list of cases, the first that counts is in force.
#[derive(Clone, Copy, Debug)]
pub struct Timing<'a> {
    /// Its signals and their limits.
    pub waves: Waves<'a>,
    /// For each output mode, the cycles of the bus's clock in a pixel.
    pub cycles: &'a [u8],
    /// When it takes the reference level. With no case that counts, it does not.
    pub reference: &'a [Case<'a, Sample>],
    /// When it takes the video level.
    pub video: &'a [Case<'a, Sample>],
    /// The way in which an input must move to raise the start of the signal chain.
    pub polarity: &'a [Case<'a, Polarity>],
    /// Its bus. With no case that counts, that is not known.
    pub bus: &'a [Case<'a, Bus>],
    /// The cycles for which the bus's clock must run before the other signals begin.
    pub lead_in: u16,
}

impl Timing<'_> {
    /// Whether all that is here is the same in two situations.
    pub fn is_alike(&self, one: &Situation<'_>, other: &Situation<'_>) -> bool {
        let Waves {
            signals,
            marks,
            limits,
        } = self.waves;
        one.mode == other.mode
            && signals
                .iter()
                .all(|signal| signal.shape(one) == signal.shape(other))
            && marks
                .iter()
                .all(|mark| mark.count(one) == mark.count(other))
            && limits
                .iter()
                .all(|case| one.admits(case) == other.admits(case))
            && one.first(self.reference) == other.first(self.reference)
            && one.first(self.video) == other.first(self.video)
            && one.first(self.bus) == other.first(self.bus)
    }
}
