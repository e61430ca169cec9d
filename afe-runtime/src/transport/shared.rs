//! Frames over pins that the pixel bus has at other times.

use embedded_hal::digital::OutputPin;

use super::latched::{Latched, LatchedError};
use crate::describe::port::{Level, Sharing};
use crate::part::{Part, SharesByGate, SharesBySelect};

/// Who may be driving the shared pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Owner {
    Host,
    /// The host is sure to have let go.
    Chip,
    Unsure,
}

/// The pins of a [`Shared`] transport are freed by this gate pin.
#[derive(Debug)]
pub struct Gate<G>(G);

impl<G: OutputPin> Gate<G> {
    /// Makes the shared pins serial pins, or with `false` pins of the pixel bus.
    fn free_pins<P: Part, E>(&mut self, free: bool) -> Result<(), LatchedError<E, G::Error>> {
        let serial_level = P::CHIP.port.sharing.and_then(|sharing| sharing.gate);
        let high = free == serial_level.is_some_and(Level::is_high);
        self.0.set_state(high.into()).map_err(LatchedError::Pin)
    }
}

/// The pins of a [`Shared`] transport are freed by the select, for each frame.
#[derive(Debug)]
#[non_exhaustive]
pub struct Select;

/// A [`Latched`] transport that drives its pins only while the chip does not.
///
/// The shared pins must be [`Tristate`](super::wires::Tristate), and should start as inputs. Give
/// each a resistor to its idle level: at times no one drives them.
#[derive(Debug)]
pub struct Shared<P: Part, W, L, D, By> {
    port: Latched<P, W, L, D>,
    by: By,
    owner: Owner,
}

impl<P: SharesByGate, W, L, D, G> Shared<P, W, L, D, Gate<G>> {
    /// For a part whose pins are serial pins while `gate` is at one level.
    pub const fn gated(port: Latched<P, W, L, D>, gate: G) -> Self {
        Self {
            port,
            by: Gate(gate),
            owner: Owner::Unsure,
        }
    }

    /// Gives back the transport and the gate pin.
    pub fn release(self) -> (Latched<P, W, L, D>, G) {
        (self.port, self.by.0)
    }
}

impl<P: SharesBySelect, W, L, D> Shared<P, W, L, D, Select> {
    /// For a part whose pins are serial pins while it is selected.
    pub const fn selected(port: Latched<P, W, L, D>) -> Self {
        Self {
            port,
            by: Select,
            owner: Owner::Unsure,
        }
    }

    /// Gives back the transport.
    pub fn release(self) -> Latched<P, W, L, D> {
        self.port
    }
}

const fn shares_latch<P: Part>() -> bool {
    matches!(P::CHIP.port.sharing, Some(Sharing { latch: true, .. }))
}


#[rustfmt::skip]
#[path = "blocking/shared.rs"]
mod blocking;

#[cfg(feature = "async")]
mod asynch {
    use embedded_hal::digital::OutputPin;
    use embedded_hal_async::delay::DelayNs;

    use super::{Gate, Owner, Select, Shared, shares_latch};
    use crate::clocks::Clocks;
    use crate::frame::Frame;
    use crate::part::{Part, SharesByGate, SharesBySelect};
    use crate::transport::latched::LatchedError;
    use crate::transport::latched::asynch::{Outcome, close, idle, open, shift, wait_for};
    use crate::transport::traits::asynch::{Readable, Shares, Transport};
    use crate::transport::wires::pins::Tristate;
    use crate::transport::wires::traits::asynch::{Listens, Wires};

    trait SharedWires<P: Part>: Wires<P> + Tristate<Self::Error> {}
    impl<P: Part, W: Wires<P> + Tristate<W::Error>> SharedWires<P> for W {}

    trait SharedPin: OutputPin + Tristate<Self::Error> {}
    impl<L: OutputPin + Tristate<L::Error>> SharedPin for L {}

    /// Takes the pins from the chip, and drives them.
    async fn claim<P, W, L, D, G>(shared: &mut Shared<P, W, L, D, Gate<G>>) -> Outcome<P, W, L>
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
        wait_for(port, P::CHIP.port.timing.bus_release).await;
        if shares_latch::<P>() {
            // The level is set first, so that driving the pin cannot latch anything.
            wait_for(port, P::CHIP.port.timing.latch_width).await;
            port.set_latch(P::CHIP.port.latch.idles_high())?;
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
        close(&mut shared.port).await
    }

    /// Stops driving the pins, once the last frame no longer needs them.
    async fn let_go<P: Part, W: SharedWires<P>, L: SharedPin, D: DelayNs, G>(
        shared: &mut Shared<P, W, L, D, G>,
    ) -> Outcome<P, W, L> {
        if shared.owner != Owner::Chip {
            shared.owner = Owner::Unsure;
            wait_for(&mut shared.port, P::CHIP.port.timing.gate_hold).await;
            wait_for(&mut shared.port, P::CHIP.port.timing.latch_width).await;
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

        async fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
            claim(self).await?;
            Transport::send(&mut self.port, frame).await
        }

        async fn pause(&mut self, ns: u32) {
            self.port.delay.delay_ns(ns).await;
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
        async fn exchange(&mut self, frame: Frame, latch: bool) -> Result<u32, Self::Error> {
            claim(self).await?;
            Readable::exchange(&mut self.port, frame, latch).await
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
        async fn hand_over(&mut self) -> Result<(), Self::Error> {
            let_go(self).await?;
            self.by.free_pins::<P, _>(false)
        }

        async fn hold_off(&mut self) -> Result<(), Self::Error> {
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

        async fn send(&mut self, frame: Frame) -> Result<(), Self::Error> {
            if self.owner != Owner::Chip && !P::CHIP.port.padding {
                Shares::hand_over(self).await?;
            }
            let port = &mut self.port;
            open(port).await?;
            wait_for(port, P::CHIP.port.timing.bus_release).await;
            self.owner = Owner::Unsure;
            port.wires.drive().map_err(LatchedError::Wires)?;
            shift(port, frame.bits(), frame.width()).await?;
            end_frame(self).await
        }

        async fn pause(&mut self, ns: u32) {
            self.port.delay.delay_ns(ns).await;
        }
    }

    impl<P, W, L, D> Shares<P> for Shared<P, W, L, D, Select>
    where
        P: SharesBySelect,
        W: Wires<P> + Tristate<W::Error>,
        L: OutputPin,
        D: DelayNs,
    {
        async fn hand_over(&mut self) -> Result<(), Self::Error> {
            if self.owner != Owner::Chip || self.port.unsettled {
                end_frame(self).await?;
                // A cut frame may have left the clock away from idle, to be driven there again.
                let port = &mut self.port;
                port.unsettled = true;
                idle(port).await?;
                port.unsettled = false;
            }
            Ok(())
        }

        async fn hold_off(&mut self) -> Result<(), Self::Error> {
            Ok(())
        }
    }
}
