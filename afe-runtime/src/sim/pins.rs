//! The model's pins and delay.

use embedded_hal::{delay, digital};

use super::board::{Board, Wire};
use super::model::Model;
use super::violation::Injected;
use crate::part::Part;
use crate::transport::wires::pins::Tristate;

/// A pin of the host. The data pin is an input too.
#[derive(Debug)]
pub struct Pin<'a, P: Part> {
    model: &'a Model<P>,
    wire: Wire,
}

/// The host's input on the chip's data output.
#[derive(Debug)]
pub struct InputPin<'a, P: Part>(&'a Model<P>);

/// Moves the model's time on.
#[derive(Debug)]
pub struct Delay<'a, P: Part>(&'a Model<P>);

impl<P: Part> Model<P> {
    fn pin(&self, wire: Wire) -> Pin<'_, P> {
        Pin { model: self, wire }
    }

    /// The serial clock pin.
    pub fn clock(&self) -> Pin<'_, P> {
        self.pin(Wire::Clock)
    }

    /// The chip's data input, which for some parts is two-way.
    pub fn data(&self) -> Pin<'_, P> {
        self.pin(Wire::Data)
    }

    /// The select or latch pin.
    pub fn latch(&self) -> Pin<'_, P> {
        self.pin(Wire::Latch)
    }

    /// The pin that frees shared serial pins.
    pub fn gate(&self) -> Pin<'_, P> {
        self.pin(Wire::Gate)
    }

    /// The chip's data output.
    pub fn data_out(&self) -> InputPin<'_, P> {
        InputPin(self)
    }

    /// A delay that moves virtual time on.
    pub fn delay(&self) -> Delay<'_, P> {
        Delay(self)
    }
}

impl<P: Part> digital::ErrorType for Pin<'_, P> {
    type Error = Injected;
}

impl<P: Part> digital::ErrorType for InputPin<'_, P> {
    type Error = Injected;
}

impl<P: Part> digital::OutputPin for Pin<'_, P> {
    fn set_low(&mut self) -> Result<(), Injected> {
        self.model.step(|board| board.set(self.wire, false))
    }

    fn set_high(&mut self) -> Result<(), Injected> {
        self.model.step(|board| board.set(self.wire, true))
    }
}

impl<P: Part> digital::InputPin for InputPin<'_, P> {
    fn is_high(&mut self) -> Result<bool, Injected> {
        self.0.step(Board::listen)
    }

    fn is_low(&mut self) -> Result<bool, Injected> {
        self.is_high().map(|high| !high)
    }
}

impl<P: Part> digital::InputPin for Pin<'_, P> {
    fn is_high(&mut self) -> Result<bool, Injected> {
        InputPin(self.model).is_high()
    }

    fn is_low(&mut self) -> Result<bool, Injected> {
        InputPin(self.model).is_low()
    }
}

impl<P: Part> Tristate<Injected> for Pin<'_, P> {
    fn drive(&mut self) -> Result<(), Injected> {
        self.model.step(|board| board.set_driven(self.wire, true))
    }

    fn release(&mut self) -> Result<(), Injected> {
        self.model.step(|board| board.set_driven(self.wire, false))
    }
}

impl<P: Part> delay::DelayNs for Delay<'_, P> {
    fn delay_ns(&mut self, ns: u32) {
        self.0.with(|board| board.now += u64::from(ns));
    }
}

/// Is pending once, so that a test can drop a future there.
#[cfg(feature = "async")]
pub(super) async fn pend() {
    use core::task::Poll;

    let mut first = true;
    core::future::poll_fn(|context| {
        context.waker().wake_by_ref();
        if core::mem::take(&mut first) {
            Poll::Pending
        } else {
            Poll::Ready(())
        }
    })
    .await;
}

#[cfg(feature = "async")]
impl<P: Part> embedded_hal_async::delay::DelayNs for Delay<'_, P> {
    async fn delay_ns(&mut self, ns: u32) {
        pend().await;
        delay::DelayNs::delay_ns(self, ns);
    }
}
