//! The keys under `output` and `sequences`.

use super::choices::Recoding;
use super::declare::maps;
use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::collections::{Either, List, Many, Map, Tests};
use crate::syntax::notation::Notation;
use crate::syntax::optional::Opt;

maps! {
    /// The pixel bus.
    struct Output {
        /// Its pins: 16 at most.
        pins: Opt<u64>,
        /// The clock that times its words.
        clock: Opt<String>,
        /// The ways in which pixels lie on it, by name.
        modes: At<Map<Mode>>,
    }

    /// One way in which pixels lie on the bus.
    struct Mode {
        /// What it is.
        doc: Opt<String>,
        /// The pins of the bus in this mode, if not those of `output`.
        pins: Opt<u64>,
        /// The lanes of equal width that lie side by side on those pins: 1 by default. `words` are
        /// then those of one lane, and `order` goes through the lanes from the lowest pins up.
        lanes: Opt<u64>,
        /// The words of one sample in time order, each from its highest pin: sample bits `b9..b4`,
        /// and `0`, `1` or `x` for pins that carry none. A lone `x` is an idle word.
        words: At<List<Notation>>,
        /// The channels of a pixel in time order. Without it a pixel is one sample.
        order: Opt<List<String>>,
        /// Whether those channels are the segments of one line, as on a wide contact image sensor.
        /// The part's first channel has the start of the line.
        segments: Opt<bool>,
        /// What the chip does to a sample on its way to the bus, in order. Decoders undo it. Without
        /// it, a sample goes out in straight binary.
        coding: Opt<Many<Recoding>>,
        /// Idle words after each pixel.
        idle: Opt<u64>,
        /// The words in one cycle of the clock: 1 by default.
        words_per_cycle: Opt<Amount>,
        /// The pipeline delay, such as `16.5 mclk` or `7 words`; or `unknown`.
        latency: Opt<String>,
        /// A field that adds to the latency.
        delay: Opt<Delay>,
        /// The top rate of the bus clock in this mode, if lower than its `max`.
        max_clock: Opt<Amount>,
        /// The settings that this mode needs. Of several values, the first is the default.
        select: Opt<Tests>,
        /// The words in which a register comes back, for reads on the pixel bus.
        read_back: Opt<List<Notation>>,
    }

    /// A field that adds to the latency. Give `step` or `table`.
    struct Delay {
        /// The field.
        field: At<String>,
        /// The delay for each step of its code.
        step: Opt<Amount>,
        /// The delay for each code in order, or for each value by name. With no `latency`, this is
        /// the whole of it.
        table: Opt<Either<List<Amount>, Map<Amount>>>,
    }

    /// Which channel each pixel gets, where a pixel is one sample.
    struct Sequence {
        /// The settings that select it.
        when: Opt<Tests>,
        /// The lines, which repeat. Each is the channels that repeat along it, or is programmed.
        lines: At<List<Either<List<String>, Programmed>>>,
    }

    /// A line whose channels are held in registers.
    struct Programmed {
        /// For each pixel, the field that holds the number of its channel.
        pixels: At<List<String>>,
        /// The field that holds how many of them are used. Without it, all are.
        length: Opt<String>,
        /// What is added to that field to give the count.
        bias: Opt<u64>,
    }
}
