//! The keys under `timing`, of a part and of a sensor.

use super::choices::{Color, Each, Level, Polarity, Region};
use super::declare::maps;
use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::collections::{Either, Many, Map, Tests};
use crate::syntax::optional::Opt;

maps! {
    /// The pixel side of a part. Where a key has a list of cases, the first that holds counts.
    struct PixelTiming {
        /// The inputs that clock it, by name.
        signals: At<Map<Many<Signal>>>,
        /// Moments that are found by counting edges, by name.
        marks: Opt<Map<Many<Either<String, Mark>>>>,
        /// When it samples its inputs.
        samples: At<Samples>,
        /// The way in which an input must move to raise the signal chain: `positive` by default.
        polarity: Opt<Many<Either<Polarity, PolarityCase>>>,
        /// When its words are on the bus.
        bus: Opt<Many<BusTiming>>,
        /// For how long the bus's clock must run before the other signals begin, as in `3 mclk`.
        lead_in: Opt<Amount>,
        /// The limits, by their symbols. Of a list, all that hold count.
        limits: Opt<Map<Many<Limit>>>,
        /// Settings that work, but that the datasheet advises against.
        cautions: Opt<Many<Caution>>,
    }

    /// An input that clocks a part or a sensor. By default it has one high pulse in each pixel.
    struct Signal {
        /// What it does.
        doc: Opt<String>,
        /// The output modes in which this counts: all by default.
        modes: Opt<Many<String>>,
        /// The settings under which this counts. Where no case does, the signal is tied to `idle`.
        when: Opt<Tests>,
        /// It is `output.clock`, so the mode says how many cycles make a pixel.
        clock: Opt<String>,
        /// Its cycles in a pixel: from 1 to 16, or `1/2`.
        cycles: Opt<Amount>,
        /// With `line`, it pulses once a line: before it on a sensor, and after it on a part.
        each: Opt<Each>,
        /// The stretch of each line for which it pulses.
        during: Opt<Region>,
        /// The colour of the lamp that it lights. Lamps take turns, a line each.
        lights: Opt<Color>,
        /// An earlier signal that it follows.
        same: Opt<String>,
        /// An earlier signal that it is the opposite of.
        opposite: Opt<String>,
        /// The level that it always has.
        tied: Opt<Level>,
        /// Its level between pulses: `low` by default.
        idle: Opt<Level>,
        /// Whether it stays at that level while a line starts.
        pauses: Opt<bool>,
        /// Whether more pulses than one a line shorten the exposure.
        shutter: Opt<bool>,
    }

    /// A moment that is found by counting edges.
    struct Mark {
        /// The output modes in which this counts: all by default.
        modes: Opt<Many<String>>,
        /// The settings under which this counts.
        when: Opt<Tests>,
        /// Where it is, as in `2nd MCLK rise after VSMP rise`. It may count from an earlier mark.
        is: At<String>,
        /// A field whose code is added to the count.
        plus: Opt<String>,
        /// With `pixel`, a count from a line's signal comes again in each pixel.
        each: Opt<Each>,
    }

    /// When a part samples its inputs.
    struct Samples {
        /// The reference level, for correlated double sampling.
        reference: Opt<Many<Either<String, Sample>>>,
        /// The video level.
        video: At<Many<Either<String, Sample>>>,
    }

    /// The moment at which a level is taken.
    struct Sample {
        /// The output modes in which this counts: all by default.
        modes: Opt<Many<String>>,
        /// The settings under which this counts.
        when: Opt<Tests>,
        /// An edge or a mark, perhaps with a time after it: `CDSCLK2 fall + 2 ns`.
        at: At<String>,
        /// The event from which the input is clamped. It is best if the level is good by then.
        clamps_from: Opt<String>,
        /// For how long the level must have been good by then.
        setup: Opt<Amount>,
        /// For how long it must stay good.
        hold: Opt<Amount>,
        /// Whether these figures are only typical.
        typical: Opt<bool>,
    }

    /// A polarity that depends on settings.
    struct PolarityCase {
        /// The output modes in which this counts: all by default.
        modes: Opt<Many<String>>,
        /// The settings under which this counts.
        when: Opt<Tests>,
        /// The polarity.
        is: At<Polarity>,
    }

    /// When words are on the bus.
    struct BusTiming {
        /// The output modes in which this counts: all by default.
        modes: Opt<Many<String>>,
        /// The settings under which this counts.
        when: Opt<Tests>,
        /// The edges of the clock on which the pins can change, as in `MCLK fall` or `MCLK edge`.
        changes: At<String>,
        /// The event from which the latency counts. Word 0 is that of the last change up to then.
        origin: At<String>,
        /// How long after a change the new word is good. Leave it out if that is not known.
        valid_after: Opt<Amount>,
        /// How long after a change the old word is still good: no time by default.
        hold: Opt<Amount>,
        /// Whether these figures are only typical.
        typical: Opt<bool>,
    }

    /// A limit. Give `from` and `to`, or one of `high`, `low`, `width`, `period` and `rate`.
    struct Limit {
        /// The output modes in which this counts: all by default.
        modes: Opt<Many<String>>,
        /// The settings under which this counts.
        when: Opt<Tests>,
        /// The events from which it is measured: `RS rise`, `RS fall`, `RS edge` or a mark.
        from: Opt<Many<String>>,
        /// The events to which it is measured.
        to: Opt<Many<String>>,
        /// The one of the two signals that has no other edge in between, or `none`. By default it
        /// is that of `from`, if that is a rise or a fall and there is a `min`.
        steady: Opt<String>,
        /// Events that must come between `from` and `to`. Such a limit has no figures.
        around: Opt<Many<String>>,
        /// The signal whose high time it is on.
        high: Opt<String>,
        /// The signal whose low time it is on.
        low: Opt<String>,
        /// The signal whose high and low times it is on.
        width: Opt<String>,
        /// The signal whose period it is on.
        period: Opt<String>,
        /// The signal whose rate it is on.
        rate: Opt<String>,
        /// The least: a time, periods of a signal as in `3 MCLK`, a share as in `40 %`, or a rate.
        min: Opt<Amount>,
        /// The most.
        max: Opt<Amount>,
        /// Whether the figure is only typical.
        typical: Opt<bool>,
        /// Whether it is only advice, to be kept if that costs no tick.
        advice: Opt<bool>,
    }

    /// Settings that work, but that the datasheet advises against.
    struct Caution {
        /// The output modes in which this counts: all by default.
        modes: Opt<Many<String>>,
        /// Those settings.
        when: Opt<Tests>,
        /// What to tell one who uses them.
        message: At<String>,
    }
}
