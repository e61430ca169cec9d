//! A WM8199 on a Linux board such as a Raspberry Pi. This has not been tried on hardware.
//!
//! SCK and SDI go to the SPI controller, and OP[7] to its MISO. SEN is pulsed after a frame, which
//! a chip select cannot do, so it is on a GPIO line. Run it as
//! `linux /dev/spidev0.0 /dev/gpiochip0 25`.

use std::error::Error;

use afe_wm8199::runtime::transport::{Latched, wires::Bus};
use afe_wm8199::runtime::units::{Hertz, Ratio};
use afe_wm8199::{Channel, SPI_MODE, Wm8199, modes::Color6, registers::Pgafs};
use linux_embedded_hal::gpio_cdev::{Chip, LineRequestFlags};
use linux_embedded_hal::spidev::{SpiModeFlags, SpidevOptions};
use linux_embedded_hal::{CdevPin, Delay, SpidevBus};

fn open_spi(device: &str, rate: Hertz) -> Result<SpidevBus, Box<dyn Error>> {
    let mut mode = SpiModeFlags::SPI_MODE_0;
    mode.set(SpiModeFlags::SPI_CPOL, SPI_MODE.polarity as u8 != 0);
    mode.set(SpiModeFlags::SPI_CPHA, SPI_MODE.phase as u8 != 0);
    let mut options = SpidevOptions::new();
    options.bits_per_word(8).mode(mode).max_speed_hz(rate.hz());

    let mut bus = SpidevBus::open(device)?;
    bus.configure(&options)?;
    Ok(bus)
}

/// A GPIO line as an output, which starts low.
fn open_output(device: &str, line: &str) -> Result<CdevPin, Box<dyn Error>> {
    let line = Chip::new(device)?.get_line(line.parse()?)?;
    let handle = line.request(LineRequestFlags::OUTPUT, 0, "afe")?;
    Ok(CdevPin::new(handle)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [spi, gpio, line] = &arguments[..] else {
        return Err("usage: linux SPIDEV GPIOCHIP SEN-LINE".into());
    };
    let clocks = afe_wm8199::clocks(Hertz::from_mhz(24))?;
    let bus = open_spi(spi, clocks.max_serial_clock())?;
    let sen = open_output(gpio, line)?;

    let mut afe = Wm8199::new(Latched::new(Bus::new(bus), sen, Delay, clocks));
    afe.init()?;
    println!("revision {:#04X}", afe.revision().read()?.value());
    afe.set_mode::<Color6>()?;
    afe.setup1().modify(|setup| setup.with_pgafs(Pgafs::Top))?;
    for channel in Channel::ALL {
        let gain = afe.set_gain(channel, Ratio::from_milli(2_000))?;
        println!("{channel:?}: {gain}");
    }
    Ok(afe.verify()?)
}
