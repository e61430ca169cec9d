//! A HAL and inputs that the optimiser cannot see through, for measuring drivers.

use core::hint::black_box;

use afe_runtime::blocking::PixelBus;
use afe_runtime::transport::wires::Tristate;
use embedded_hal::{delay, digital, spi};

/// Any pin, SPI controller or delay.
pub struct Hal;

#[derive(Debug)]
pub struct Fault;

/// What a program is asked to set.
pub struct Job {
    pub pga: [u8; 3],
    pub boost: [bool; 3],
    pub offset: [i8; 3],
}

#[inline(never)]
pub fn job() -> Job {
    black_box(Job {
        pga: [1, 2, 3],
        boost: [false; 3],
        offset: [-1, 0, 1],
    })
}

#[inline(never)]
fn outcome() -> Result<(), Fault> {
    black_box(Ok(()))
}

impl spi::Error for Fault {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

impl digital::Error for Fault {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl spi::ErrorType for Hal {
    type Error = Fault;
}

impl digital::ErrorType for Hal {
    type Error = Fault;
}

impl spi::SpiDevice for Hal {
    #[inline(never)]
    fn transaction(&mut self, operations: &mut [spi::Operation<'_, u8>]) -> Result<(), Fault> {
        black_box(operations);
        outcome()
    }
}

impl delay::DelayNs for Hal {
    #[inline(never)]
    fn delay_ns(&mut self, ns: u32) {
        black_box(ns);
    }
}

impl digital::OutputPin for Hal {
    fn set_low(&mut self) -> Result<(), Fault> {
        outcome()
    }

    fn set_high(&mut self) -> Result<(), Fault> {
        outcome()
    }
}

impl digital::InputPin for Hal {
    fn is_high(&mut self) -> Result<bool, Fault> {
        black_box(Ok(true))
    }

    fn is_low(&mut self) -> Result<bool, Fault> {
        black_box(Ok(false))
    }
}

impl Tristate<Fault> for Hal {
    fn drive(&mut self) -> Result<(), Fault> {
        outcome()
    }

    fn release(&mut self) -> Result<(), Fault> {
        outcome()
    }
}

impl PixelBus<u8> for Hal {
    type Error = Fault;

    fn sample(&mut self, words: &mut [u8]) -> Result<(), Fault> {
        black_box(words);
        outcome()
    }
}
