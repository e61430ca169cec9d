//! The keys under `coupling`.

use super::choices::Clamp;
use super::declare::maps;
use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::collections::{List, Map, Tests};
use crate::syntax::optional::Opt;

maps! {
    /// What decides the size of the input coupling capacitors.
    struct Coupling {
        /// The highest resistance of the clamp switch.
        clamp_resistance: At<Amount>,
        /// The clamp modes, by name.
        modes: At<Map<ClampMode>>,
    }

    /// One way of clamping the input.
    struct ClampMode {
        /// Whether the input is clamped in every pixel or once a line.
        clamp: At<Clamp>,
        /// The settings that select it.
        when: Opt<Tests>,
        /// How long the clamp closes in a pixel: the first whose settings hold. Without any, the
        /// board's own pulse decides.
        widths: Opt<List<ClampWidth>>,
        /// The input's leakage current.
        leakage: Opt<Amount>,
        /// A capacitor that the input charges in every pixel, in place of `leakage`.
        sampling_capacitor: Opt<Amount>,
        /// With `sampling_capacitor`: the largest signal.
        swing: Opt<Amount>,
        /// How far the input may drift along a line.
        droop: Opt<Amount>,
        /// How close to the clamp level the input must settle.
        error: Opt<Amount>,
        /// The smallest capacitor that the datasheet advises.
        min: Opt<Amount>,
    }

    /// How long the clamp closes in a pixel. Give `closed` or `open`.
    struct ClampWidth {
        /// The settings under which it does.
        when: Opt<Tests>,
        /// That time: `30 ns`, `1/2 pixel`, or cycles of the bus's clock.
        closed: Opt<Amount>,
        /// The rest of the pixel, in the same units.
        open: Opt<Amount>,
    }
}
