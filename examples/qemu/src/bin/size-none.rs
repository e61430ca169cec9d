//! The start-up code and the HAL with no driver. Its size is taken off that of the others.
#![no_std]
#![no_main]

use core::hint::black_box;

use embedded_hal::{delay::DelayNs, spi::SpiDevice};
use qemu::opaque::{Hal, job};

#[cortex_m_rt::entry]
fn main() -> ! {
    black_box(job());
    Hal.delay_ns(black_box(1));
    qemu::exit(Hal.transaction(black_box(&mut [])).is_ok())
}
