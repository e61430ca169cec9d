//! Scans a chart with a modelled LM9823, before and after calibration, and writes both to one PNG.

mod chart;

use std::error::Error;
use std::fs::File;
use std::path::{Path, PathBuf};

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
    let signal = |channel, x| chart::signal(channel, x, scene(x)[channel as usize]);
    let mut converted = [0; 3 * WIDTH];
    chip.expose::<Color6>(&mut converted, signal)
        .ok_or("the model has no signal chain")?;

    let words: Vec<u8> = chip.bus::<Color6>(&converted).collect();
    let mut line = [0; 3 * WIDTH];
    Color6::decode(&words, &mut line)?;
    Ok(line)
}

/// A line with the lamp off, or of a white strip.
fn reference(chip: &Model<Spec>, light: Light) -> Result<Line, Box<dyn Error>> {
    let reflectance = if light == Light::White { 1.0 } else { 0.0 };
    capture(chip, |_| [reflectance; 3])
}

fn scan(chip: &Model<Spec>) -> Result<Vec<Line>, Box<dyn Error>> {
    (0..HEIGHT)
        .map(|y| capture(chip, |x| chart::reflectance(x, y)))
        .collect()
}

/// Scans, and evens out the lamp and the pixels.
fn scan_corrected(chip: &Model<Spec>) -> Result<Vec<Line>, Box<dyn Error>> {
    let dark = reference(chip, Light::Dark)?;
    let white = reference(chip, Light::White)?;
    let mut factors = Vec::new();
    for (dark, white) in dark.into_iter().zip(white) {
        let factor = Correction::factor(dark, white, u16::MAX);
        factors.push(factor.ok_or("a pixel is dead")?);
    }
    let correction = Correction::new(&dark, &factors, u16::MAX)?;

    let mut lines = scan(chip)?;
    for line in &mut lines {
        correction.apply(line)?;
    }
    Ok(lines)
}

fn write_side_by_side(path: &Path, left: &[Line], right: &[Line]) -> Result<(), Box<dyn Error>> {
    let grey_gap = [0x8000; 3 * GAP];
    let mut bytes = Vec::new();
    for (left, right) in left.iter().zip(right) {
        let row = left.iter().chain(&grey_gap).chain(right);
        bytes.extend(row.map(|sample| (sample >> 8) as u8));
    }

    let width = 2 * WIDTH + GAP;
    let mut encoder = png::Encoder::new(File::create(path)?, width as u32, HEIGHT as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    Ok(writer.finish()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: demo OUT.png")?;
    let path = PathBuf::from(path);

    let clocks = afe_lm9823::clocks(Hertz::from_mhz(12))?;
    let chip = &Model::new(clocks).seeded(1);
    let spi = chip.spi_device(SPI_MODE, clocks.max_serial_clock());
    let mut afe = Lm9823::new(Spi::new(spi, chip.delay(), clocks));
    afe.init()?;
    afe.set_mode::<Color6>()?;
    let before = scan(chip)?;

    let lines = afe.calibrate(Goal::new(200, 62_000), |_, light, levels| {
        reference(chip, light).map(|line| levels.add_pixels::<Color6>(&line))
    })?;
    let after = scan_corrected(chip)?;
    chip.check()?;

    write_side_by_side(&path, &before, &after)?;
    println!("Calibrated in {lines} lines. Wrote {}", path.display());
    Ok(())
}
