// @generated from `mod asynch` in ../shared.rs. Edit that, and run `cargo xtask gen`.

use embedded_hal::digital::OutputPin;
use embedded_hal::delay::DelayNs;

use super::{Gate, Owner, Select, Shared, shares_latch};
use crate::clocks::Clocks;
use crate::frame::Frame;
use crate::part::{Part, SharesByGate, SharesBySelect};
use crate::transport::latched::LatchedError;
use crate::transport::latched::blocking::{Outcome, close, idle, open, shift, wait_for};
use crate::transport::traits::blocking::{Readable, Shares, Transport};
use crate::transport::wires::pins::Tristate;
use crate::transport::wires::traits::blocking::{Listens, Wires};

trait SharedWires<P: Part>: Wires<P> + Tristate<Self::Error> {}
impl<P: Part, W: Wires<P> + Tristate<W::Error>> SharedWires<P> for W {}

trait SharedPin: OutputPin + Tristate<Self::Error> {}
impl<L: OutputPin + Tristate<L::Error>> SharedPin for L {}

/// Takes the pins from the chip, and drives them.
fn claim<P, W, L, D, G>(shared: &mut Shared<P, W, L, D, Gate<G>>) -> Outcome<P, W, L>
where
    P: Part,
    W: SharedWires<P>,
    L: SharedPin,
    D: DelayNs,
    G: OutputPin<Error = L::Error>,
{
    if shared.owner == Owner::Host {
        return Ok(());
    }
    let port = &mut shared.port;
    shared.owner = Owner::Unsure;
    shared.by.free_pins::<P, _>(true)?;
    wait_for(port, P::CHIP.port.timing.bus_release);
    if shares_latch::<P>() {
        // The level is set first, so that driving the pin cannot latch anything.
        wait_for(port, P::CHIP.port.timing.latch_width);
        port.set_latch(P::CHIP.port.latch.idles_high())?;
        port.latch.drive().map_err(LatchedError::Pin)?;
    }
    port.wires.drive().map_err(LatchedError::Wires)?;
    port.unsettled = true;
    shared.owner = Owner::Host;
    Ok(())
}

/// Lets go of the wires, and then of the select, upon which the chip drives them.
fn end_frame<P: Part, W: SharedWires<P>, L: OutputPin, D: DelayNs>(
    shared: &mut Shared<P, W, L, D, Select>,
) -> Outcome<P, W, L> {
    shared.port.wires.release().map_err(LatchedError::Wires)?;
    shared.owner = Owner::Chip;
    close(&mut shared.port)
}

/// Stops driving the pins, once the last frame no longer needs them.
fn let_go<P: Part, W: SharedWires<P>, L: SharedPin, D: DelayNs, G>(
    shared: &mut Shared<P, W, L, D, G>,
) -> Outcome<P, W, L> {
    if shared.owner != Owner::Chip {
        shared.owner = Owner::Unsure;
        wait_for(&mut shared.port, P::CHIP.port.timing.gate_hold);
        wait_for(&mut shared.port, P::CHIP.port.timing.latch_width);
        shared.port.wires.release().map_err(LatchedError::Wires)?;
        if shares_latch::<P>() {
            shared.port.latch.release().map_err(LatchedError::Pin)?;
        }
        shared.owner = Owner::Chip;
    }
    Ok(())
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

    fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
        claim(self)?;
        Transport::send(&mut self.port, frame)
    }

    fn pause(&mut self, ns: u32) {
        self.port.delay.delay_ns(ns);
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
    fn exchange(&mut self, frame: Frame, latch: bool) -> Result<u32, Self::Error> {
        claim(self)?;
        Readable::exchange(&mut self.port, frame, latch)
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
    fn hand_over(&mut self) -> Result<(), Self::Error> {
        let_go(self)?;
        self.by.free_pins::<P, _>(false)
    }

    fn hold_off(&mut self) -> Result<(), Self::Error> {
        self.by.free_pins::<P, _>(true)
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

    fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
        if self.owner != Owner::Chip && !P::CHIP.port.padding {
            Shares::hand_over(self)?;
        }
        let port = &mut self.port;
        open(port)?;
        wait_for(port, P::CHIP.port.timing.bus_release);
        self.owner = Owner::Unsure;
        port.wires.drive().map_err(LatchedError::Wires)?;
        shift(port, frame.bits(), frame.width())?;
        end_frame(self)
    }

    fn pause(&mut self, ns: u32) {
        self.port.delay.delay_ns(ns);
    }
}

impl<P, W, L, D> Shares<P> for Shared<P, W, L, D, Select>
where
    P: SharesBySelect,
    W: Wires<P> + Tristate<W::Error>,
    L: OutputPin,
    D: DelayNs,
{
    fn hand_over(&mut self) -> Result<(), Self::Error> {
        if self.owner != Owner::Chip || self.port.unsettled {
            end_frame(self)?;
            // A cut frame may have left the clock away from idle, to be driven there again.
            let port = &mut self.port;
            port.unsettled = true;
            idle(port)?;
            port.unsettled = false;
        }
        Ok(())
    }

    fn hold_off(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}
