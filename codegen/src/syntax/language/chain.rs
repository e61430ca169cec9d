//! The keys under `chain`.

use super::declare::maps;
use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::collections::{Either, List, Tests};
use crate::syntax::optional::Opt;

/// A quantity's name or a constant; or a figure with limits.
pub type Operand = Either<String, Spread>;

maps! {
    /// The signal chain from input volts to ADC codes.
    struct Chain {
        /// The stages, from the input on.
        stages: At<List<Stage>>,
        /// The voltage after the last stage that fills the ADC: a constant or a quantity.
        full_scale: At<Operand>,
        /// The noise at the output.
        noise: Opt<Noise>,
        /// A loop in the chip that sets the offset from black pixels.
        black_loop: Opt<BlackLoop>,
    }

    /// A stage of the chain. Give `add` or `multiply`.
    struct Stage {
        /// A voltage: a constant, a figure with limits, a quantity, or a term such as
        /// `offset.fine`.
        add: Opt<Operand>,
        /// A gain: a constant, a figure with limits, a quantity, or a term such as `gain.boost`.
        multiply: Opt<Operand>,
        /// For a quantity or a term: the factor by which a real chip differs from it.
        tolerance: Opt<Spread>,
        /// For a gain that can be set, in place of `tolerance`: the limits at both ends of its
        /// range.
        ends: Opt<Ends>,
    }

    /// The real gain at both ends of a range, in V/V. Between them it is on a straight line. A
    /// modelled chip lies as far towards its limits at one end as at the other.
    struct Ends {
        /// At the lowest gain.
        lowest: At<Spread>,
        /// At the highest gain.
        highest: At<Spread>,
    }

    /// A figure that differs from chip to chip.
    struct Spread {
        /// Its lower limit.
        min: At<Amount>,
        /// Its typical value: by default 1 for a factor within the limits, or else their middle.
        typical: Opt<Amount>,
        /// Its upper limit.
        max: At<Amount>,
    }

    /// Output noise in codes RMS.
    struct Noise {
        /// At the lowest gain.
        lowest_gain: At<Amount>,
        /// At the highest gain.
        highest_gain: At<Amount>,
    }

    /// A loop in the chip that moves the offset until black pixels give a set code.
    struct BlackLoop {
        /// The settings under which it runs.
        r#while: Opt<Tests>,
        /// The field that holds that code.
        target: At<String>,
        /// The pixels that are averaged for each correction.
        pixels: At<u64>,
        /// The quantity that gives the share of the error which a correction takes away.
        share: Opt<String>,
    }
}
