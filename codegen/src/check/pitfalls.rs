//! Warnings of ports that are described rightly, but are easy to drive wrongly.

use afe_runtime::describe::Port;

use super::checker::Checker;
use crate::syntax::{Serial, span_of};

/// `port` is what `serial` came to.
pub fn warn(cx: &mut Checker<'_>, serial: &Serial, port: &Port<'_>) {
    if !port.timing.bounds_clock() {
        cx.warn(
            span_of(&serial.timing).unwrap_or(serial.frame.span),
            "nothing limits the rate of the serial clock, so drivers run it at 1 MHz or less",
            "give the datasheet's limit, as in `timing: { clock_period: 100 ns }`",
        );
    }
    if port.needs_inverted_select() {
        cx.warn(
            serial.latch.span,
            "this select is active high, and an `SpiDevice` drives its pin low during a frame",
            "give the device `wires::Inverted::new(pin)`, or use `Latched`, which drives the \
             select itself",
        );
    }
    if let Some(shared) = &serial.shares_bus
        && port.sharing.is_some_and(|sharing| sharing.gate.is_none())
        && port.latch_clocks > 0
    {
        cx.warn(
            shared.r#while.span,
            "the clocks after the latch would come when the chip has its pins back",
            "`Shared::selected` cannot make this waveform, and does not compile with this part",
        );
    }
}
