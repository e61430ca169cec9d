//! The top level of a part.

use super::chain::Chain;
use super::coupling::Coupling;
use super::declare::maps;
use super::output::{Output, Sequence};
use super::quantities::Quantity;
use super::registers::{Joined, Register};
use super::rules::{PowerDown, Rule};
use super::serial::Serial;
use super::timing::PixelTiming;
use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::collections::{Items, List, Map};
use crate::syntax::optional::Opt;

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
        /// The signals that clock its pixels, and their limits.
        timing: Opt<PixelTiming>,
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
}
