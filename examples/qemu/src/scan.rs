//! Firmware that programs modelled chips, decodes their lines and checks them. On a board, the
//! model's pins would be the HAL's, and its bus words would come from DMA.

use afe_runtime::fit;
use afe_runtime::int::SignMagnitude;
use afe_runtime::sim::Model;
use afe_runtime::transport::wires::{BitBang, TwoWay};
use afe_runtime::transport::{Latched, Shared, Spi};
use afe_runtime::units::{Hertz, Ratio};

const WIDTH: usize = 50;

/// Hands `words` on in pieces, as a DMA half-buffer would.
fn in_pieces(mut words: impl Iterator<Item = u8>, mut take: impl FnMut(&[u8])) {
    let mut buffer = [0; 37];
    while let count @ 1.. = buffer
        .iter_mut()
        .zip(&mut words)
        .map(|(place, word)| *place = word)
        .count()
    {
        take(&buffer[..count]);
    }
}

fn ramp<const N: usize>(step: u16) -> [u16; N] {
    core::array::from_fn(|index| index as u16 * step)
}

/// `None` at the first thing that is not as it should be. `upset` changes a register behind the
/// driver's back.
pub fn lm9823(upset: bool) -> Option<()> {
    use afe_lm9823::{Channel, Lm9823, SPI_MODE, modes::Color6};
    let clocks = afe_lm9823::clocks(Hertz::from_mhz(12)).ok()?;
    let chip = Model::new(clocks);
    let spi = chip.spi_device(SPI_MODE, clocks.max_serial_clock());
    let mut afe = Lm9823::new(Spi::new(spi, chip.delay(), clocks));
    afe.init().ok()?;
    afe.set_mode::<Color6>().ok()?;
    afe.set_gain(Channel::Blue, Ratio::from_milli(9_000)).ok()?;
    if upset {
        chip.corrupt(2, 0x15);
    }
    afe.verify().ok()?;

    let samples: [u16; 3 * WIDTH] = ramp(431);
    let mut red = [0; WIDTH];
    let mut green = [0; WIDTH];
    let mut blue = [0; WIDTH];
    let mut right_samples = 0;
    let mut stream = Color6::stream_planar([&mut red, &mut green, &mut blue]).ok()?;
    in_pieces(chip.bus::<Color6>(&samples), |words| {
        stream.feed(words, |line| {
            right_samples += (0..3 * WIDTH)
                .filter(|at| line.planes()[at % 3][at / 3] == samples[*at])
                .count()
        });
    });
    chip.check()
        .ok()
        .filter(|()| right_samples == 3 * WIDTH && chip.register(6) == Some(0x3F))
}

pub fn lm9810() -> Option<()> {
    use afe_lm9810::{Lm9810, modes::Mclk, registers::ColorMode};
    let clocks = afe_lm9810::clocks(Hertz::from_mhz(24), Hertz::from_mhz(6)).ok()?;
    let chip = Model::new(clocks);
    let wires = BitBang::new(chip.clock(), chip.data());
    let port = Latched::new(wires, chip.latch(), chip.delay(), clocks);
    let mut afe = Lm9810::new(Shared::gated(port, chip.gate()));
    afe.init().ok()?;
    afe.sampler()
        .modify(|sampler| sampler.with_color_mode(ColorMode::Bayer))
        .ok()?;

    let samples: [u16; 2 * WIDTH] = ramp(10);
    let mut line = [0; WIDTH];
    let mut right_lines = 0;
    let mut stream = Mclk::stream(&mut line)
        .ok()?
        .skip(afe.settings().latency::<Mclk>()?);
    let _streaming = afe.stream().ok()?;
    in_pieces(chip.bus::<Mclk>(&samples), |words| {
        stream.feed(words, |line| {
            let sent = samples.chunks(WIDTH).nth(line.number());
            right_lines += usize::from(sent == Some(line.samples()));
        });
    });
    chip.check()
        .ok()
        .filter(|()| right_lines == 2 && chip.register(0) == Some(0b110))
}

pub fn ad9826() -> Option<()> {
    use afe_ad9826::{Ad9826, Channel, modes::Color, registers::Offset};
    let clocks = afe_ad9826::clocks(Hertz::from_mhz(15)).ok()?;
    let chip = Model::new(clocks);
    let wires = TwoWay::new(chip.clock(), chip.data());
    let mut afe = Ad9826::new(Latched::new(wires, chip.latch(), chip.delay(), clocks));
    afe.init().ok()?;
    afe.offset(Channel::Red)
        .write(Offset::RESET.with_dac(fit!(SignMagnitude<9>, -19)))
        .ok()?;
    let read = afe.offset(Channel::Red).read().ok()?;

    let samples: [u16; 3 * WIDTH] = ramp(257);
    let mut line = [0; 3 * WIDTH];
    let mut line_is_right = false;
    let mut stream = Color::stream(&mut line).ok()?.skip(6);
    in_pieces(chip.bus::<Color>(&samples), |words| {
        stream.feed(words, |line| line_is_right = line.samples() == samples)
    });
    chip.check()
        .ok()
        .filter(|()| line_is_right && read.bits() == 0x113)
}
