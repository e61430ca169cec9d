//! The model's pins, SPI and delay.

use core::fmt;
use core::marker::PhantomData;

use embedded_hal::spi::{Mode, Operation, Phase, Polarity};
use embedded_hal::{delay, digital, spi};

use super::Model;
use super::wiring::{Board, Wire};
use crate::part::Part;
use crate::transport::wires::Tristate;
use crate::units::Hertz;

/// The failure that [`Model::fail_after`] plans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Injected;

impl fmt::Display for Injected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a failure that the test planned")
    }
}

impl core::error::Error for Injected {}

impl digital::Error for Injected {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl spi::Error for Injected {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

impl<P: Part> Model<P> {
    /// One step, which is not taken if it is the one that fails.
    pub(super) fn step<T>(&self, act: impl FnOnce(&mut Board<P>) -> T) -> Result<T, Injected> {
        self.with(|board| board.step().ok().map(|()| act(board)))
            .ok_or(Injected)
    }
}

/// A pin of the host. The data pin is an input too.
#[derive(Debug)]
pub struct Pin<'a, P: Part> {
    pub(super) model: &'a Model<P>,
    pub(super) wire: Wire,
}

/// The host's input on the chip's data output.
#[derive(Debug)]
pub struct InputPin<'a, P: Part>(pub(super) &'a Model<P>);

/// Moves the model's time on.
#[derive(Debug)]
pub struct Delay<'a, P: Part>(pub(super) &'a Model<P>);

/// The pixel bus, for reading registers back in the mode `D`.
#[derive(Debug)]
pub struct PixelPort<'a, P: Part, D>(pub(super) &'a Model<P>, pub(super) PhantomData<D>);

/// An SPI controller.
#[derive(Debug)]
pub struct SpiBus<'a, P: Part> {
    model: &'a Model<P>,
    mode: Mode,
    half_period: u64,
}

/// An SPI controller with a chip select.
#[derive(Debug)]
pub struct SpiDevice<'a, P: Part> {
    pub(super) bus: SpiBus<'a, P>,
    /// Whether the select reaches the chip high during a frame.
    pub(super) inverted: bool,
}

macro_rules! error_types {
    ($($module:ident: $name:ident),*) => {$(
        impl<P: Part> $module::ErrorType for $name<'_, P> {
            type Error = Injected;
        }
    )*};
}
error_types!(digital: Pin, digital: InputPin, spi: SpiBus, spi: SpiDevice);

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

impl<P: Part> Tristate<Injected> for SpiBus<'_, P> {
    fn drive(&mut self) -> Result<(), Injected> {
        self.model
            .clock()
            .drive()
            .and_then(|()| self.model.data().drive())
    }

    fn release(&mut self) -> Result<(), Injected> {
        self.model
            .clock()
            .release()
            .and_then(|()| self.model.data().release())
    }
}

impl<P: Part> delay::DelayNs for Delay<'_, P> {
    fn delay_ns(&mut self, ns: u32) {
        self.0.with(|board| board.now += u64::from(ns));
    }
}

impl<'a, P: Part> SpiBus<'a, P> {
    pub(super) fn new(model: &'a Model<P>, mode: Mode, rate: Hertz) -> Self {
        model.with(|board| board.set(Wire::Clock, mode.polarity == Polarity::IdleHigh));
        Self {
            model,
            mode,
            half_period: (500_000_000 / rate.hz().max(1)).max(1).into(),
        }
    }

    fn byte(&self, out: u8) -> Result<u8, Injected> {
        let (idle, late) = (
            self.mode.polarity == Polarity::IdleHigh,
            self.mode.phase == Phase::CaptureOnSecondTransition,
        );
        self.model.step(|board| {
            (0..8).rev().fold(0, |heard, bit| {
                board.set(Wire::Clock, idle != late);
                board.set(Wire::Data, out >> bit & 1 != 0);
                board.now += self.half_period;
                let level = board.listen();
                board.set(Wire::Clock, idle == late);
                board.now += self.half_period;
                board.set(Wire::Clock, idle);
                heard << 1 | u8::from(level)
            })
        })
    }

    fn operate(&mut self, operation: &mut Operation<'_, u8>) -> Result<(), Injected> {
        match operation {
            Operation::Read(read) => spi::SpiBus::read(self, read),
            Operation::Write(write) => spi::SpiBus::write(self, write),
            Operation::Transfer(read, write) => spi::SpiBus::transfer(self, read, write),
            Operation::TransferInPlace(words) => spi::SpiBus::transfer_in_place(self, words),
            Operation::DelayNs(ns) => {
                delay::DelayNs::delay_ns(&mut self.model.delay(), *ns);
                Ok(())
            }
        }
    }
}

impl<P: Part> SpiDevice<'_, P> {
    pub(super) fn select(&self, active: bool) {
        self.bus.model.with(|board| {
            board.set(Wire::Latch, active == self.inverted);
            board.now += u64::from(!active);
        });
    }
}

impl<P: Part> spi::SpiBus for SpiBus<'_, P> {
    fn read(&mut self, words: &mut [u8]) -> Result<(), Injected> {
        self.transfer(words, &[])
    }

    fn write(&mut self, words: &[u8]) -> Result<(), Injected> {
        self.transfer(&mut [], words)
    }

    fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Injected> {
        for index in 0..read.len().max(write.len()) {
            let heard = self.byte(write.get(index).copied().unwrap_or(0))?;
            if let Some(place) = read.get_mut(index) {
                *place = heard;
            }
        }
        Ok(())
    }

    fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Injected> {
        words
            .iter_mut()
            .try_for_each(|word| self.byte(*word).map(|heard| *word = heard))
    }

    fn flush(&mut self) -> Result<(), Injected> {
        self.model.step(|_| ())
    }
}

/// As the devices of `embedded-hal-bus` do, this lets go of the select after a failure too.
impl<P: Part> spi::SpiDevice for SpiDevice<'_, P> {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Injected> {
        self.select(true);
        let done = operations
            .iter_mut()
            .try_for_each(|operation| self.bus.operate(operation));
        self.select(false);
        done
    }
}

/// Each wait and each byte written is pending once, so that a test can drop a future there.
#[cfg(feature = "async")]
mod asynch {
    use core::task::Poll;

    use embedded_hal::spi::{Operation, SpiBus as Blocking};
    use embedded_hal_async::{delay, spi};

    use super::{Delay, Injected, Part, SpiBus, SpiDevice};

    async fn pend() {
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

    impl<P: Part> delay::DelayNs for Delay<'_, P> {
        async fn delay_ns(&mut self, ns: u32) {
            pend().await;
            embedded_hal::delay::DelayNs::delay_ns(self, ns);
        }
    }

    impl<P: Part> spi::SpiBus for SpiBus<'_, P> {
        async fn read(&mut self, words: &mut [u8]) -> Result<(), Injected> {
            Blocking::read(self, words)
        }

        async fn write(&mut self, words: &[u8]) -> Result<(), Injected> {
            for word in words {
                spi::SpiBus::transfer_in_place(self, &mut [*word]).await?;
            }
            Ok(())
        }

        async fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Injected> {
            Blocking::transfer(self, read, write)
        }

        async fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Injected> {
            for word in words {
                pend().await;
                *word = self.byte(*word)?;
            }
            Ok(())
        }

        async fn flush(&mut self) -> Result<(), Injected> {
            Blocking::flush(self)
        }
    }

    /// As with the devices of `embedded-hal-bus`, a dropped future leaves the select held.
    impl<P: Part> spi::SpiDevice for SpiDevice<'_, P> {
        async fn transaction(
            &mut self,
            operations: &mut [Operation<'_, u8>],
        ) -> Result<(), Injected> {
            self.select(true);
            let mut done = Ok(());
            for operation in operations {
                done = match operation {
                    _ if done.is_err() => break,
                    Operation::Write(words) => spi::SpiBus::write(&mut self.bus, words).await,
                    Operation::TransferInPlace(words) => {
                        spi::SpiBus::transfer_in_place(&mut self.bus, words).await
                    }
                    other => self.bus.operate(other),
                };
            }
            self.select(false);
            done
        }
    }
}
