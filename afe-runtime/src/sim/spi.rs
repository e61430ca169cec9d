//! The model's SPI controller.

use embedded_hal::spi::{Mode, Operation, Phase, Polarity};
use embedded_hal::{delay, spi};

use super::board::Wire;
use super::model::Model;
use super::violation::Injected;
use crate::describe::port::{Latch, Level};
use crate::part::Part;
use crate::transport::wires::pins::Tristate;
use crate::units::Hertz;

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
    bus: SpiBus<'a, P>,
    /// Whether the select reaches the chip high during a frame.
    inverted: bool,
}

impl<P: Part> Model<P> {
    /// An SPI controller on the clock and data pins, with 8-bit words and the highest bit first.
    pub fn spi_bus(&self, mode: Mode, rate: Hertz) -> SpiBus<'_, P> {
        SpiBus::new(self, mode, rate)
    }

    /// As [`Self::spi_bus`], with the latch pin as its chip select, on a board that suits the part:
    /// where the select is active high, there is an inverter in the wire.
    pub fn spi_device(&self, mode: Mode, rate: Hertz) -> SpiDevice<'_, P> {
        let inverted = P::CHIP.port.latch == Latch::Select(Level::High);
        SpiDevice {
            bus: self.spi_bus(mode, rate),
            inverted,
        }
    }

    /// As [`Self::spi_device`] with no inverter, as a HAL's device is: the select idles high and is
    /// low during a frame, whatever the part needs.
    pub fn spi_device_select_low(&self, mode: Mode, rate: Hertz) -> SpiDevice<'_, P> {
        let device = SpiDevice {
            bus: self.spi_bus(mode, rate),
            inverted: false,
        };
        device.select(false);
        device
    }
}

impl<P: Part> spi::ErrorType for SpiBus<'_, P> {
    type Error = Injected;
}

impl<P: Part> spi::ErrorType for SpiDevice<'_, P> {
    type Error = Injected;
}

impl<P: Part> Tristate<Injected> for SpiBus<'_, P> {
    fn drive(&mut self) -> Result<(), Injected> {
        self.model.clock().drive()?;
        self.model.data().drive()
    }

    fn release(&mut self) -> Result<(), Injected> {
        self.model.clock().release()?;
        self.model.data().release()
    }
}

impl<'a, P: Part> SpiBus<'a, P> {
    fn new(model: &'a Model<P>, mode: Mode, rate: Hertz) -> Self {
        model.with(|board| board.set(Wire::Clock, mode.polarity == Polarity::IdleHigh));
        Self {
            model,
            mode,
            half_period: (500_000_000 / rate.hz().max(1)).max(1).into(),
        }
    }

    /// Sends one byte, and returns the one that came back.
    fn byte(&self, out: u8) -> Result<u8, Injected> {
        let idles_high = self.mode.polarity == Polarity::IdleHigh;
        let samples_late = self.mode.phase == Phase::CaptureOnSecondTransition;
        let samples_high = idles_high == samples_late;
        self.model.step(|board| {
            let mut heard = 0;
            for bit in (0..8).rev() {
                board.set(Wire::Clock, !samples_high);
                board.set(Wire::Data, out >> bit & 1 != 0);
                board.now += self.half_period;
                heard = heard << 1 | u8::from(board.listen());
                board.set(Wire::Clock, samples_high);
                board.now += self.half_period;
                board.set(Wire::Clock, idles_high);
            }
            heard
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
    fn select(&self, active: bool) {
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
        for word in words {
            *word = self.byte(*word)?;
        }
        Ok(())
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

/// Each byte written is pending once, so that a test can drop a future there.
#[cfg(feature = "async")]
mod pending {
    use embedded_hal::spi::{Operation, SpiBus as Blocking};
    use embedded_hal_async::spi;

    use super::{SpiBus, SpiDevice};
    use crate::part::Part;
    use crate::sim::pins::pend;
    use crate::sim::violation::Injected;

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
                    Operation::Write(words) => spi::SpiBus::write(&mut self.bus, words).await,
                    Operation::TransferInPlace(words) => {
                        spi::SpiBus::transfer_in_place(&mut self.bus, words).await
                    }
                    other => self.bus.operate(other),
                };
                if done.is_err() {
                    break;
                }
            }
            self.select(false);
            done
        }
    }
}
