//! The job of `size-generated` with a plain driver that behaves the same: it checks ranges, keeps
//! the select high for 3 MCLK, and has a shadow that it stops trusting when a frame fails.
#![no_std]
#![no_main]

use core::hint::black_box;

use embedded_hal::{delay::DelayNs, spi::SpiDevice};
use qemu::opaque::{Hal, Job, job};

const RESET: [u8; 11] = [0x62, 0, 0, 0, 0, 0, 0, 0, 0, 0x10, 0];

enum Error<E> {
    Spi(E),
    Range,
}

struct Lm9823<S, D> {
    spi: S,
    delay: D,
    mclk_ns: u32,
    shadow: [u8; 11],
    known: u16,
}

impl<S: SpiDevice, D: DelayNs> Lm9823<S, D> {
    fn write(&mut self, address: usize, value: u8) -> Result<(), Error<S::Error>> {
        if let Some(copy) = self.shadow.get_mut(address) {
            *copy = value;
        }
        let known = core::mem::take(&mut self.known);
        self.delay.delay_ns(3 * self.mclk_ns);
        self.spi
            .write(&[address as u8, value])
            .map_err(Error::Spi)?;
        self.known = known | 1 << address;
        Ok(())
    }

    fn resync(&mut self) -> Result<(), Error<S::Error>> {
        self.known = 0;
        (0..RESET.len()).try_for_each(|address| self.write(address, self.shadow[address]))
    }

    fn init(&mut self) -> Result<(), Error<S::Error>> {
        self.shadow = RESET;
        self.resync()
    }

    fn set_gain(&mut self, channel: usize, boost: bool, pga: u8) -> Result<(), Error<S::Error>> {
        if pga > 31 {
            return Err(Error::Range);
        }
        self.write(4 + channel, u8::from(boost) << 5 | pga)
    }

    fn set_offset(&mut self, channel: usize, steps: i8) -> Result<(), Error<S::Error>> {
        if steps.unsigned_abs() > 31 {
            return Err(Error::Range);
        }
        self.write(1 + channel, u8::from(steps < 0) << 5 | steps.unsigned_abs())
    }
}

fn run(afe: &mut Lm9823<Hal, Hal>, job: &Job) -> Option<()> {
    afe.init().ok()?;
    for channel in 0..3 {
        afe.set_gain(channel, job.boost[channel], job.pga[channel])
            .ok()?;
        afe.set_offset(channel, job.offset[channel]).ok()?;
    }
    Some(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    qemu::show_ram!(Lm9823<Hal, Hal>);
    let mut afe = Lm9823 {
        spi: Hal,
        delay: Hal,
        mclk_ns: 84,
        shadow: RESET,
        known: 0,
    };
    qemu::exit(run(black_box(&mut afe), &job()).is_some())
}
