//! First light from a WM8199 and a contact image sensor on a Linux board, with no hardware that
//! keeps time. The README has the wiring. This has not been tried on hardware.

use std::error::Error;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use afe_first_light as board;
use board::part::{SPI_MODE, Wm8199};
use board::runtime::embedded_hal::delay::DelayNs;
use board::runtime::link::Header;
use board::runtime::transport::{Latched, wires::Bus};
use board::runtime::units::Hertz;
use linux_embedded_hal::gpio_cdev::{Chip, LineRequestFlags};
use linux_embedded_hal::spidev::{SpiModeFlags, SpidevOptions};
use linux_embedded_hal::{CdevPin, Delay, SpidevBus};

/// As in `first-light.yaml`.
const SEN: u8 = 15;
const BUS: [u8; 8] = [16, 17, 18, 19, 20, 21, 22, 23];
/// The kernel may run something else at any step. No limit of these two chips minds.
const LONGEST_STEP: Duration = Duration::from_millis(100);

/// A sleep would take far longer than a tick.
struct Spin;

impl DelayNs for Spin {
    fn delay_ns(&mut self, ns: u32) {
        let start = Instant::now();
        while start.elapsed() < Duration::from_nanos(ns.into()) {}
    }
}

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

/// Some GPIO lines. Outputs start low.
fn open_pins<const N: usize>(
    chip: &mut Chip,
    lines: [u8; N],
    direction: &LineRequestFlags,
) -> Result<[CdevPin; N], Box<dyn Error>> {
    let mut pins = Vec::new();
    for line in lines {
        let handle = chip
            .get_line(line.into())?
            .request(direction.clone(), 0, "afe")?;
        pins.push(CdevPin::new(handle)?);
    }
    Ok(pins.try_into().map_err(|_| "a line is missing")?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [spi, gpio] = &arguments[..] else {
        return Err("usage: linux SPIDEV GPIOCHIP".into());
    };
    let mut chip = Chip::new(gpio)?;
    // OEB is among these. It must be low before a register can be read, since that uses OP[7].
    let outputs = open_pins(
        &mut chip,
        board::OUTPUTS.map(|(_, pin)| pin),
        &LineRequestFlags::OUTPUT,
    )?;
    let bus = open_pins(&mut chip, BUS, &LineRequestFlags::INPUT)?;
    let mut player = board::player(outputs, bus, Spin, LONGEST_STEP)?;

    // SEN is pulsed after a frame, which a chip select cannot do.
    let [sen] = open_pins(&mut chip, [SEN], &LineRequestFlags::OUTPUT)?;
    let wires = Bus::new(open_spi(spi, board::CLOCKS.max_serial_clock())?);
    let mut afe = Wm8199::new(Latched::new(wires, sen, Delay, board::CLOCKS));
    afe.init()?;
    afe.apply(&board::CONFIG)?;
    afe.verify()?;

    let mut words = vec![0; board::WORDS];
    let mut out = io::stdout().lock();
    loop {
        let number = player.line(&mut words, 0)?;
        let header = Header::new(number, words.iter().copied());
        let sent = out
            .write_all(&header.to_bytes())
            .and_then(|()| out.write_all(&words));
        match sent.and_then(|()| out.flush()) {
            // `afe decode` has all the lines that it wants.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(()),
            other => other?,
        }
    }
}
