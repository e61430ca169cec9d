//! The keys under `serial`.

use super::choices::{Answer, Bursts, Edge, Level, Select};
use super::declare::maps;
use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::collections::{Either, List, Map, Tests};
use crate::syntax::notation::Notation;
use crate::syntax::optional::Opt;

maps! {
    /// The serial port.
    struct Serial {
        /// The bits of a frame in time order: address `a3..a0`, data `d7..d0`, `r` (1 to read) or
        /// `w` (1 to write), fixed `0` and `1`, and ignored `x`.
        frame: At<Notation>,
        /// The datasheet's names for the pins.
        pins: Opt<Pins>,
        /// The clock edge on which the chip takes a bit.
        sample_on: At<Edge>,
        /// The clock's level between frames. By default, sampling is on the first edge.
        clock_idle: Opt<Level>,
        /// Whether only the last bits before the latch count, so that padding in front is harmless.
        leading_padding: Opt<bool>,
        /// Whether a write can run on through the following addresses. Each register then takes a
        /// frame's `whole` data bits, or with `packed` only its own `width`.
        bursts: Opt<Bursts>,
        /// How a frame is ended.
        latch: At<Latch>,
        /// The shortest times allowed.
        timing: Opt<Timing>,
        /// How registers are read. Without this they cannot be.
        read: Opt<ReadPath>,
        /// Serial pins that are pixel-bus pins at other times.
        shares_bus: Opt<Sharing>,
        /// What `init` does, in order: commands by name, writes, waits, and `settings`. Registers
        /// that no step names get their settings after the last.
        startup: Opt<List<Either<String, Step>>>,
    }

    /// The datasheet's names for the serial pins.
    struct Pins {
        /// The serial clock.
        clock: Opt<String>,
        /// The chip's data input.
        data: Opt<String>,
        /// The select or latch.
        latch: Opt<String>,
        /// The chip's data output.
        data_out: Opt<String>,
    }

    /// How a frame is ended. Give `select` or `pulse`.
    struct Latch {
        /// The level at which the pin is held through the frame.
        select: Opt<Level>,
        /// The level to which the pin is pulsed after the frame.
        pulse: Opt<Level>,
        /// Serial clocks that the chip needs after the latching edge.
        clocks_during: Opt<u64>,
        /// The shortest pulse, or the shortest time between selects.
        min_width: Opt<Amount>,
    }

    /// The shortest times allowed, such as `15 ns` or `3 mclk`. A sample is the clock edge on
    /// which the chip takes a bit.
    struct Timing {
        /// From one sample to the next.
        clock_period: Opt<Amount>,
        /// The clock's time high.
        clock_high: Opt<Amount>,
        /// The clock's time low.
        clock_low: Opt<Amount>,
        /// From a change of data to a sample.
        data_setup: Opt<Amount>,
        /// From a sample to a change of data.
        data_hold: Opt<Amount>,
        /// From the start of a select, or the end of a pulse, to a sample.
        select_setup: Opt<Amount>,
        /// From a sample to the latching edge.
        latch_setup: Opt<Amount>,
        /// From the latching edge to a sample.
        latch_hold: Opt<Amount>,
        /// How long the chip may take to put out what is read.
        read_delay: Opt<Amount>,
        /// How long the chip may take to let go of shared pins.
        bus_release: Opt<Amount>,
        /// From the latching edge until shared pins may go back to the pixel bus.
        gate_hold: Opt<Amount>,
    }

    /// How registers are read.
    struct ReadPath {
        /// Where the value appears.
        answer: At<Answer>,
        /// For `same-frame`: whether it comes back on the data input pin.
        two_way: Opt<bool>,
        /// For `next-frame`: the number of the pixel-bus pin that it comes on, if it is one.
        bus_pin: Opt<u64>,
        /// For `next-frame`: whether writes are answered too.
        echoes_writes: Opt<bool>,
        /// For `pixel-bus`: the flag that turns read-back on. The driver owns it.
        flag: Opt<String>,
        /// Settings without which the chip does not answer.
        needs: Opt<Tests>,
    }

    /// Serial pins that are pixel-bus pins at other times.
    struct Sharing {
        /// The bus pin that is the serial clock.
        clock: At<String>,
        /// The bus pin that is the data input.
        data: At<String>,
        /// The bus pin that is the latch, if one is.
        latch: Opt<String>,
        /// When they are serial pins: `select`, or a gate pin and its level.
        r#while: At<Either<Select, Map<Level>>>,
        /// Whether a strap can move the port to pins of its own.
        optional: Opt<bool>,
        /// Whether the gate pin starts the next line of the colour sequence when it gives them
        /// back.
        starts_line: Opt<bool>,
    }

    /// A step of the start-up sequence. Give `wait`, or `write` and `data`, or `settings`.
    struct Step {
        /// How long to wait.
        wait: Opt<Amount>,
        /// The register to write.
        write: Opt<String>,
        /// What to write to it.
        data: Opt<u64>,
        /// The registers that get their settings at this step, in order. `...` stands for all that
        /// no step names.
        settings: Opt<List<String>>,
    }
}
