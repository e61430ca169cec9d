//! The description language as types. Nothing here is checked beyond its form.

mod read;
mod scalar;
#[cfg(feature = "schema")]
pub mod schema;

pub use read::{At, Either, Items, List, Many, Map, doubted, entries};
use read::{Key, Read, Reader, maps};
pub use scalar::{
    Access, Answer, BitRange, Clamp, Coding, Edge, Effect, Level, Notation, Reset, Select, Symbol,
    Unit,
};

use crate::diagnostic::Diagnostic;
use crate::model::Assumption;
use crate::number::Amount;
use crate::yaml::Node;

type Opt<T> = Option<At<T>>;
/// Fields, each with the values that it may have.
pub type Tests = Map<Many<String>>;
/// A quantity's name or a constant; or a figure with limits.
pub type Operand = Either<String, Spread>;

/// One part's syntax, what it assumes, and whether nothing was left out for a fault.
pub fn read(
    node: &Node,
    found: &mut Vec<Diagnostic>,
) -> (Option<Description>, Vec<Assumption>, bool) {
    let mut reader = Reader {
        found,
        path: Vec::new(),
        assumptions: Vec::new(),
        whole: true,
    };
    let description = Description::read(node, &mut reader);
    (description, reader.assumptions, reader.whole)
}

maps! {
    /// An analog front end, as its datasheet describes it.
    struct Description {
        /// The name of the family.
        family: Opt<String>,
        /// What the part is, in a sentence or more.
        doc: Opt<String>,
        /// The document that the facts come from.
        datasheet: Opt<String>,
        /// The names of the channels that have a gain and an offset of their own.
        channels: Opt<List<String>>,
        /// The bits in a sample: 16 at most.
        adc_bits: Opt<u64>,
        /// The clocks that the board gives the chip, by name.
        clocks: Opt<Map<Clock>>,
        /// The serial port.
        serial: At<Serial>,
        /// The registers, by name.
        registers: At<Map<Register>>,
        /// Numbers that are spread over several fields, by name.
        joined: Opt<Map<Joined>>,
        /// The pixel bus.
        output: Opt<Output>,
        /// Colour sequences, by name. The first whose settings hold is in force.
        sequences: Opt<Map<Sequence>>,
        /// Combinations of settings that the part does not allow.
        rules: Opt<Items<Rule>>,
        /// The settings under which the chip, or some of its channels, does not convert.
        power_down: Opt<List<PowerDown>>,
        /// What fields mean in gain and volts, by name. Calibration sets `gain` and `offset`.
        quantities: Opt<Map<Quantity>>,
        /// The signal chain from input volts to ADC codes.
        chain: Opt<Chain>,
        /// What decides the size of the input coupling capacitors.
        coupling: Opt<Coupling>,
    }

    /// A clock that the board gives the chip.
    struct Clock {
        /// What it is.
        doc: Opt<String>,
        /// The lowest rate, such as `1 MHz`.
        min: Opt<Amount>,
        /// The highest rate, such as `24 MHz`.
        max: Opt<Amount>,
        /// Its shortest period in cycles of another clock, such as `4 mclk`.
        min_period: Opt<Amount>,
    }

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
        /// How a frame is ended.
        latch: At<Latch>,
        /// The shortest times allowed.
        timing: Opt<Timing>,
        /// How registers are read. Without this they cannot be.
        read: Opt<ReadPath>,
        /// Serial pins that are pixel-bus pins at other times.
        shares_bus: Opt<Sharing>,
        /// What `init` does before it writes the registers: commands by name, writes and waits.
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
        /// Whether the gate pin starts the next line of the colour sequence when it gives them back.
        starts_line: Opt<bool>,
    }

    /// A step of the start-up sequence. Give `wait`, or `write` and `data`.
    struct Step {
        /// How long to wait.
        wait: Opt<Amount>,
        /// The register to write.
        write: Opt<String>,
        /// What to write to it.
        data: Opt<u64>,
    }

    /// A register, or an array of them.
    struct Register {
        /// What it is for.
        doc: Opt<String>,
        /// Its address, or one for each channel.
        address: At<Either<u64, Map<u64>>>,
        /// Makes it an array of so many registers.
        count: Opt<u64>,
        /// The step between the addresses of an array: 1 by default.
        stride: Opt<u64>,
        /// Its bits, if fewer than the frame's data bits.
        width: Opt<u64>,
        /// What can be done with it: by default, all that the port allows.
        access: Opt<Access>,
        /// Its value after a reset: a number, `0bxx00_0010` with `x` for bits not known, or `unknown`.
        reset: Opt<Reset>,
        /// What `init` writes, if not the reset value. Needed where that is not known.
        init: Opt<u64>,
        /// The one value that a register with no fields must hold.
        fixed: Opt<u64>,
        /// Whether the chip changes it by itself.
        volatile: Opt<bool>,
        /// What any write does besides.
        effect: Opt<Effect>,
        /// The array that a write here sets all of.
        writes: Opt<String>,
        /// When the chip owns it and ignores writes.
        locked: Opt<Lock>,
        /// Its fields, by name. Without any, it has one called `value`.
        fields: Opt<Map<Field>>,
    }

    /// When the chip owns a register.
    struct Lock {
        /// The settings under which it does.
        r#while: At<Tests>,
        /// What to tell one who writes it then.
        message: At<String>,
    }

    /// Some bits of a register. Any number of them may be called `reserved`.
    struct Field {
        /// What it is for.
        doc: Opt<String>,
        /// Its bit, or its bits from highest to lowest.
        bits: At<BitRange>,
        /// Names for its codes. Codes with no name are reserved.
        values: Opt<Map<Either<Many<u64>, Value>>>,
        /// How its code stands for a number: `unsigned` by default.
        coding: Opt<Coding>,
        /// The one code that it must hold.
        fixed: Opt<u64>,
        /// Whether the chip changes it by itself.
        volatile: Opt<bool>,
        /// Whether it is a command: a bit that acts when set, and then clears.
        self_clearing: Opt<bool>,
        /// `reset` makes it a command that resets the chip.
        effect: Opt<Effect>,
        /// The fields with which it shares bits on purpose.
        overlaps: Opt<Many<String>>,
    }

    /// A named value of a field.
    struct Value {
        /// Its code. Of several that mean the same, the first is written.
        code: At<Many<u64>>,
        /// What it means.
        doc: Opt<String>,
    }

    /// A number that is spread over several fields.
    struct Joined {
        /// What it is for.
        doc: Opt<String>,
        /// The fields, highest bits first. They are written together, in this order.
        fields: At<List<String>>,
        /// How the joined code stands for a number: `unsigned` by default.
        coding: Opt<Coding>,
    }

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
        /// The words of one sample in time order, each from its highest pin: sample bits `b9..b4`,
        /// and `0`, `1` or `x` for pins that carry none. A lone `x` is an idle word.
        words: At<List<Notation>>,
        /// The channels of a pixel in time order. Without it a pixel is one sample.
        order: Opt<List<String>>,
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

    /// A field that adds to the latency.
    struct Delay {
        /// The field.
        field: At<String>,
        /// The delay for each step of its code.
        step: At<Amount>,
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

    /// A rule. Give `require` or `forbid`.
    struct Rule {
        /// The output modes in which it counts: all, and none, by default.
        modes: Opt<Many<String>>,
        /// The settings under which it counts.
        when: Opt<Tests>,
        /// Settings that must all hold.
        require: Opt<Tests>,
        /// Settings that must not all hold.
        forbid: Opt<Tests>,
        /// What to tell one who breaks it.
        message: At<String>,
    }

    /// One way in which the chip can be powered down.
    struct PowerDown {
        /// The settings under which it is.
        r#while: At<Tests>,
        /// The channels that stop: by default, the whole chip.
        channels: Opt<Many<String>>,
        /// How long it takes to wake, such as `50 us`. The driver waits for that.
        wake: Opt<Amount>,
    }

    /// The physical meaning of some fields. Give `term`, `sum` or `product`.
    struct Quantity {
        /// What it is.
        doc: Opt<String>,
        /// The unit of the numbers in its terms.
        unit: At<Unit>,
        /// Its one term.
        term: Opt<Term>,
        /// Terms that are added.
        sum: Opt<List<Term>>,
        /// Terms that are multiplied.
        product: Opt<List<Term>>,
    }

    /// One field's share of a quantity. Give `step`, `law` or `table`.
    struct Term {
        /// The field or joined value; or one for each channel.
        field: At<Either<String, Map<String>>>,
        /// The amount for each step of the field's number.
        step: Opt<Amount>,
        /// With `step`: the amount at zero.
        offset: Opt<Amount>,
        /// The amount as `(a * n + b) / (c * n + d)` of the field's number `n`.
        law: Opt<Law>,
        /// The amount of each code in order, or of each value by name.
        table: Opt<Either<List<Amount>, Map<Amount>>>,
    }

    /// `(a * n + b) / (c * n + d)`.
    struct Law {
        /// 0 by default.
        a: Opt<Amount>,
        /// 0 by default.
        b: Opt<Amount>,
        /// 0 by default.
        c: Opt<Amount>,
        /// 1 by default.
        d: Opt<Amount>,
    }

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
        /// A voltage: a constant, a figure with limits, a quantity, or a term such as `offset.fine`.
        add: Opt<Operand>,
        /// A gain: a constant, a figure with limits, a quantity, or a term such as `gain.boost`.
        multiply: Opt<Operand>,
        /// For a quantity or a term: the factor by which a real chip differs from it.
        tolerance: Opt<Spread>,
        /// For a gain that can be set, in place of `tolerance`: the limits at both ends of its range.
        ends: Opt<Ends>,
    }

    /// The real gain at both ends of a range, in V/V. Between them it is on a straight line. A modelled
    /// chip lies as far towards its limits at one end as at the other.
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
