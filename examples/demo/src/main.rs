//! Scans a chart with a modelled LM9823, before and after calibration, and writes both to one PNG.

mod chart;

use std::error::Error;
use std::fs::File;

use afe_lm9823::runtime::calibrate::{Goal, Light};
use afe_lm9823::runtime::correct::Correction;
use afe_lm9823::runtime::{sim::Model, transport::Spi, units::Hertz};
use afe_lm9823::{Lm9823, SPI_MODE, Spec, modes::Color6};
use chart::{HEIGHT, WIDTH};

type Line = [u16; 3 * WIDTH];

/// The pixels between the two pictures.
const GAP: usize = 8;

/// Takes a line from the sensor through the chip and over its bus, and decodes it.
fn capture(chip: &Model<Spec>, scene: impl Fn(usize) -> [f64; 3]) -> Result<Line, Box<dyn Error>> {
    let (mut converted, mut line) = ([0; 3 * WIDTH], [0; 3 * WIDTH]);
    chip.expose::<Color6>(&mut converted, |channel, x| {
        chart::signal(channel, x, scene(x)[channel as usize])
    })
    .ok_or("the model has no signal chain")?;
    Color6::decode(
        &chip.bus::<Color6>(&converted).collect::<Vec<u8>>(),
        &mut line,
    )?;
    Ok(line)
}

fn scan(chip: &Model<Spec>) -> Result<Vec<Line>, Box<dyn Error>> {
    (0..HEIGHT)
        .map(|y| capture(chip, |x| chart::reflectance(x, y)))
        .collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: demo OUT.png")?;
    let clocks = afe_lm9823::clocks(Hertz::from_mhz(12))?;
    let chip = &Model::new(clocks).seeded(1);
    let mut afe = Lm9823::new(Spi::new(
        chip.spi_device(SPI_MODE, clocks.max_serial_clock()),
        chip.delay(),
        clocks,
    ));
    afe.init()?;
    afe.set_mode::<Color6>()?;
    let before = scan(chip)?;

    let reference =
        |light: Light| capture(chip, |_| [f64::from(u8::from(light == Light::White)); 3]);
    let lines = afe.calibrate(Goal::new(200, 62_000), |_, light, levels| {
        reference(light).map(|line| levels.add_pixels::<Color6>(&line))
    })?;
    let (dark, white) = (reference(Light::Dark)?, reference(Light::White)?);
    let factors = dark
        .iter()
        .zip(white)
        .map(|(dark, white)| Correction::factor(*dark, white, u16::MAX));
    let factors: Vec<u16> = factors.collect::<Option<_>>().ok_or("a pixel is dead")?;
    let (correction, mut after) = (Correction::new(&dark, &factors, u16::MAX)?, scan(chip)?);
    after
        .iter_mut()
        .try_for_each(|line| correction.apply(line))?;
    chip.check()?;

    let rows = before
        .iter()
        .zip(&after)
        .flat_map(|(left, right)| left.iter().chain(&[0x8000; 3 * GAP]).chain(right));
    let mut encoder = png::Encoder::new(
        File::create(&path)?,
        (2 * WIDTH + GAP) as u32,
        HEIGHT as u32,
    );
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&rows.map(|sample| (sample >> 8) as u8).collect::<Vec<u8>>())?;
    writer.finish()?;
    println!("Calibrated in {lines} lines. Wrote {}", path.display());
    Ok(())
}
