//! Frames over pins that the pixel bus has at other times.

use embedded_hal::digital::OutputPin;

use super::hal::delay::DelayNs;
use super::latched::{Outcome, close, open, shift, wait_for};
use super::{Listens, Readable, Shares, Transport, Wires};
use crate::describe::{Level, Sharing};
use crate::part::{Part, SharesByGate, SharesBySelect};
use crate::transport::wires::Tristate;
use crate::transport::{Gate, LatchedError, Owner, Select, Shared};
use crate::{Clocks, Frame};

trait SharedWires<P: Part>: Wires<P> + Tristate<Self::Error> {}
impl<P: Part, W: Wires<P> + Tristate<W::Error>> SharedWires<P> for W {}

trait SharedPin: OutputPin + Tristate<Self::Error> {}
impl<L: OutputPin + Tristate<L::Error>> SharedPin for L {}

fn serial_level<P: Part>() -> bool {
    matches!(
        P::CHIP.port.sharing,
        Some(Sharing {
            gate: Some(Level::High),
            ..
        })
    )
}

const fn shares_latch<P: Part>() -> bool {
    matches!(P::CHIP.port.sharing, Some(Sharing { latch: true, .. }))
}

waits! {
    /// Takes the pins from the chip, and drives them.
    async fn claim<P: Part, W: SharedWires<P>, L: SharedPin, D: DelayNs, G: OutputPin<Error = L::Error>>(
        shared: &mut Shared<P, W, L, D, Gate<G>>,
    ) -> Outcome<P, W, L> {
        if shared.owner == Owner::Host {
            return Ok(());
        }
        let port = &mut shared.port;
        shared.owner = Owner::Unsure;
        shared.by.0.set_state(serial_level::<P>().into()).map_err(LatchedError::Pin)?;
        wait!(wait_for(port, P::CHIP.port.timing.bus_release));
        if shares_latch::<P>() {
            // The level is set first, so that driving the pin cannot latch anything.
            wait!(wait_for(port, P::CHIP.port.timing.latch_width));
            port.latch.set_state(P::CHIP.port.latch.idles_high().into()).map_err(LatchedError::Pin)?;
            port.latch.drive().map_err(LatchedError::Pin)?;
        }
        port.wires.drive().map_err(LatchedError::Wires)?;
        port.unsettled = true;
        shared.owner = Owner::Host;
        Ok(())
    }

    /// Lets go of the wires, and then of the select, upon which the chip drives them.
    async fn end_frame<P: Part, W: SharedWires<P>, L: OutputPin, D: DelayNs>(
        shared: &mut Shared<P, W, L, D, Select>,
    ) -> Outcome<P, W, L> {
        shared.port.wires.release().map_err(LatchedError::Wires)?;
        shared.owner = Owner::Chip;
        wait!(close(&mut shared.port))
    }

    async fn let_go<P: Part, W: SharedWires<P>, L: SharedPin, D: DelayNs, G: Sized>(
        shared: &mut Shared<P, W, L, D, G>,
    ) -> Outcome<P, W, L> {
        if shared.owner != Owner::Chip {
            shared.owner = Owner::Unsure;
            wait!(wait_for(&mut shared.port, P::CHIP.port.timing.gate_hold));
            wait!(wait_for(&mut shared.port, P::CHIP.port.timing.latch_width));
            shared.port.wires.release().map_err(LatchedError::Wires)?;
            if shares_latch::<P>() {
                shared.port.latch.release().map_err(LatchedError::Pin)?;
            }
            shared.owner = Owner::Chip;
        }
        Ok(())
    }
}

impl<P, W, L, D, G> Transport<P> for Shared<P, W, L, D, Gate<G>>
where
    P: SharesByGate,
    W: Wires<P> + Tristate<W::Error>,
    L: OutputPin + Tristate<L::Error>,
    D: DelayNs,
    G: OutputPin<Error = L::Error>,
{
    type Error = LatchedError<W::Error, L::Error>;
    // Letting go of a shared select, or taking it back, ends a cut frame.
    const CONTAINS_FAULTS: bool =
        P::CHIP.port.padding && (P::CHIP.port.latch.is_pulse() || !shares_latch::<P>());

    fn clocks(&self) -> &Clocks<P> {
        &self.port.clocks
    }

    waits! {
        async fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
            wait!(claim(self))?;
            wait!(Transport::send(&mut self.port, frame))
        }

        async fn pause(&mut self, ns: u32) -> () {
            wait!(self.port.delay.delay_ns(ns));
        }
    }
}

impl<P, W, L, D, G> Readable<P> for Shared<P, W, L, D, Gate<G>>
where
    P: SharesByGate,
    W: Listens<P> + Tristate<W::Error>,
    L: OutputPin + Tristate<L::Error>,
    D: DelayNs,
    G: OutputPin<Error = L::Error>,
{
    waits! {
        async fn exchange(&mut self, frame: Frame, latch: bool) -> Result<u32, Self::Error> {
            wait!(claim(self))?;
            wait!(Readable::exchange(&mut self.port, frame, latch))
        }
    }
}

impl<P, W, L, D, G> Shares<P> for Shared<P, W, L, D, Gate<G>>
where
    P: SharesByGate,
    W: Wires<P> + Tristate<W::Error>,
    L: OutputPin + Tristate<L::Error>,
    D: DelayNs,
    G: OutputPin<Error = L::Error>,
{
    waits! {
        async fn hand_over(&mut self) -> Result<(), Self::Error> {
            wait!(let_go(self))?;
            self.by.0.set_state((!serial_level::<P>()).into()).map_err(LatchedError::Pin)
        }

        async fn hold_off(&mut self) -> Result<(), Self::Error> {
            self.by.0.set_state(serial_level::<P>().into()).map_err(LatchedError::Pin)
        }
    }
}

impl<P, W, L, D> Transport<P> for Shared<P, W, L, D, Select>
where
    P: SharesBySelect,
    W: Wires<P> + Tristate<W::Error>,
    L: OutputPin,
    D: DelayNs,
{
    type Error = LatchedError<W::Error, L::Error>;
    // `CONTAINS_FAULTS` stays false: `hand_over` must end a cut frame to give the pins back.

    fn clocks(&self) -> &Clocks<P> {
        &self.port.clocks
    }

    waits! {
        async fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
            if self.owner != Owner::Chip && !P::CHIP.port.padding {
                wait!(Shares::hand_over(self))?;
            }
            let port = &mut self.port;
            wait!(open(port))?;
            wait!(wait_for(port, P::CHIP.port.timing.bus_release));
            self.owner = Owner::Unsure;
            port.wires.drive().map_err(LatchedError::Wires)?;
            wait!(shift(port, frame.bits(), frame.width()))?;
            wait!(end_frame(self))
        }

        async fn pause(&mut self, ns: u32) -> () {
            wait!(self.port.delay.delay_ns(ns));
        }
    }
}

impl<P, W, L, D> Shares<P> for Shared<P, W, L, D, Select>
where
    P: SharesBySelect,
    W: Wires<P> + Tristate<W::Error>,
    L: OutputPin,
    D: DelayNs,
{
    waits! {
        async fn hand_over(&mut self) -> Result<(), Self::Error> {
            if self.owner != Owner::Chip || self.port.unsettled {
                wait!(end_frame(self))?;
                // A cut frame may have left the clock away from idle, where it would be driven again.
                let port = &mut self.port;
                port.unsettled = true;
                wait!(port.wires.idle(&mut port.delay, &port.clocks)).map_err(LatchedError::Wires)?;
                port.unsettled = false;
            }
            Ok(())
        }

        async fn hold_off(&mut self) -> Result<(), Self::Error> {
            Ok(())
        }
    }
}
