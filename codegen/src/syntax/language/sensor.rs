//! The keys of a sensor's file.

use super::choices::{Polarity, Shows};
use super::declare::maps;
use super::timing::{Limit, Mark, Signal};
use crate::diagnostic::At;
use crate::syntax::collections::{Either, List, Many, Map};
use crate::syntax::optional::Opt;

maps! {
    /// A line sensor, as its datasheet describes it. Area sensors cannot be described.
    struct Sensor {
        /// Its name.
        sensor: At<String>,
        /// What it is, in a sentence or more.
        doc: Opt<String>,
        /// The document that the facts come from.
        datasheet: Opt<String>,
        /// Its analog outputs, each with the pixels that it gives. Segments go in their order along
        /// the line.
        outputs: At<Map<Shows>>,
        /// The lines between its rows of neighbouring colours.
        row_distance: Opt<u64>,
        /// The way in which its outputs move with light.
        polarity: At<Polarity>,
        /// What each output gives in a line, in order. One run is active.
        line: At<List<Run>>,
        /// Its signals and their limits.
        timing: At<SensorTiming>,
    }

    /// Some elements of one kind. Give one key.
    struct Run {
        /// So many that are of no use.
        dummy: Opt<u64>,
        /// So many that are like the active ones, but see no light.
        shielded: Opt<u64>,
        /// So many that make the picture.
        active: Opt<u64>,
    }

    /// The signals of a sensor, and their limits.
    struct SensorTiming {
        /// The inputs that clock it, by name.
        signals: At<Map<Many<Signal>>>,
        /// Moments that are found by counting edges, by name.
        marks: Opt<Map<Many<Either<String, Mark>>>>,
        /// The edge that starts a line. Each opening of the video window from then on brings an
        /// element.
        start: At<String>,
        /// The elements that are out already by then: none by default.
        ahead: Opt<u64>,
        /// When its levels are good.
        valid: At<Valid>,
        /// The limits, by their symbols.
        limits: Opt<Map<Many<Limit>>>,
    }

    /// When a sensor's levels are good.
    struct Valid {
        /// The reference level, if it has one.
        reference: Opt<Window>,
        /// The video level.
        video: At<Window>,
    }

    /// A part of each pixel.
    struct Window {
        /// Its start: an edge or a mark, perhaps with a time, as in `P2B fall + 20 ns`.
        from: At<String>,
        /// Its end, by the first such event from then on.
        to: At<String>,
        /// Whether the figures are only typical.
        typical: Opt<bool>,
    }
}
