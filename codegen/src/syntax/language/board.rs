//! The keys of a board's file.

use super::choices::{Host, Level};
use super::declare::maps;
use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::collections::{Many, Map};
use crate::syntax::optional::Opt;

maps! {
    /// A board: a part, perhaps a sensor, and the host that clocks them.
    struct Board {
        /// Its name.
        board: At<String>,
        /// What it is, in a sentence or more.
        doc: Opt<String>,
        /// The part: a built-in name, or a file beside this one.
        afe: At<String>,
        /// Its output mode, if it has more than one.
        mode: Opt<String>,
        /// Its settings, as `afe encode` takes them: `{ config.cds: false, gain.red: 2 V/V }`.
        settings: Opt<Map<String>>,
        /// The sensor: a built-in name, or a file beside this one.
        sensor: Opt<String>,
        /// The channel that each wired output goes to. Where that is taken, the next AFE is meant.
        /// By default every output is wired.
        inputs: Opt<Map<String>>,
        /// Whether an amplifier inverts the video on its way.
        inverts_video: Opt<bool>,
        /// The least time that the sensor's levels take to settle.
        settling: Opt<Amount>,
        /// With no sensor: the pixels in a line.
        pixels: Opt<u64>,
        /// With no sensor: the AFEs on the same clocks. One by default.
        afes: Opt<u64>,
        /// What runs the generated Rust: by default a Pico, or a board with its pins. `rp` is any
        /// RP2040 or RP2350 with GPIO 0 to 29. With `other` there is no PIO program.
        host: Opt<Host>,
        /// The rate of the clock that makes the signals.
        tick: At<Amount>,
        /// The clock of a microcontroller, which the tick must divide exactly.
        system_clock: Opt<Amount>,
        /// The pixel rate: by default the highest.
        pixel_rate: Opt<Amount>,
        /// The exposure: by default the shortest line.
        exposure: Opt<Amount>,
        /// A time to keep in hand on every limit.
        margin: Opt<Amount>,
        /// How signals and serial pins are wired, by name.
        signals: Opt<Map<Wire>>,
        /// How the pixel bus is wired.
        bus: Opt<BoardBus>,
        /// A pin that is high at the start of each line, as for a stepper motor.
        step: Opt<StepPin>,
    }

    /// The pin `STEP`.
    struct StepPin {
        /// The host's pin. By default one is chosen.
        pin: Opt<u64>,
        /// The least time for which it is high.
        width: At<Amount>,
    }

    /// How one signal gets from the host to its chip.
    struct Wire {
        /// The host's pin. By default one is chosen.
        pin: Opt<u64>,
        /// Whether a driver inverts it.
        invert: Opt<bool>,
        /// The time that it takes to arrive.
        delay: Opt<Amount>,
        /// How much longer or shorter that time may be.
        spread: Opt<Amount>,
        /// The level that the board ties it to.
        tied: Opt<Level>,
        /// The signal that the board makes it from.
        same: Opt<String>,
        /// The signal that the board inverts to make it.
        opposite: Opt<String>,
    }

    /// How the pixel bus gets to the host.
    struct BoardBus {
        /// For each AFE, the host's pin for its lowest bit. The others follow. By default they are
        /// chosen.
        pins: Opt<Many<u64>>,
        /// For how long a word must have been good when the host reads it: no time by default.
        setup: Opt<Amount>,
        /// For how long it must stay good: no time by default.
        hold: Opt<Amount>,
        /// How long after a change a word is good, in place of the part's figure.
        valid_after: Opt<Amount>,
        /// The latency in words, in place of the part's figure.
        latency: Opt<u64>,
    }
}
