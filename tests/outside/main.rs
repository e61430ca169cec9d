//! A user's program. It has one part from a generated crate and one from the macro.

use afe_runtime::sim::Model;
use afe_runtime::transport::{Latched, Shared, Spi, wires::BitBang};
use afe_runtime::units::{Hertz, Ratio};

afe_macros::chip!("lm9810.yaml");

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> Outcome {
    from_a_generated_crate()?;
    from_the_macro()
}

fn from_a_generated_crate() -> Outcome {
    use afe_lm9823::modes::Color6;
    let clocks = afe_lm9823::clocks(Hertz::from_mhz(12))?;
    let chip = Model::new(clocks);
    let device = chip.spi_device(afe_lm9823::SPI_MODE, clocks.max_serial_clock());
    let mut afe = afe_lm9823::Lm9823::new(Spi::new(device, chip.delay(), clocks));
    afe.init()?;
    afe.set_gain(afe_lm9823::Channel::Red, Ratio::from_milli(3_000))?;
    afe.verify()?;
    let mut pixel = [0; 3];
    let words: Vec<_> = chip.bus::<Color6>(&[1, 2, 60_000]).collect();
    Color6::decode(&words, &mut pixel)?;
    chip.check()?;
    println!("{:?} {pixel:?}", chip.register(4));

    Ok(())
}

fn from_the_macro() -> Outcome {
    use lm9810::modes::Mclk;
    let clocks = lm9810::clocks(Hertz::from_mhz(24), Hertz::from_mhz(6))?;
    let chip = Model::new(clocks);
    let wires = BitBang::new(chip.clock(), chip.data());
    let port = Latched::new(wires, chip.latch(), chip.delay(), clocks);
    let mut afe = lm9810::Lm9810::new(Shared::gated(port, chip.gate()));
    afe.init()?;
    let latency = afe.settings().latency::<Mclk>().ok_or("no latency")?;
    let _streaming = afe.stream()?;
    let mut line = [0; 2];
    let words: Vec<_> = chip.bus::<Mclk>(&[5, 1_000]).skip(latency).collect();
    Mclk::decode(&words, &mut line)?;
    chip.check()?;
    println!("{:?} {line:?}", chip.register(4));
    Ok(())
}
