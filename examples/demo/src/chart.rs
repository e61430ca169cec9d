//! A test chart, and a poor scanner that looks at it.

use afe_lm9823::Channel;
use afe_lm9823::runtime::units::Voltage;

pub const WIDTH: usize = 396;
pub const HEIGHT: usize = 264;

/// How much red, green and blue a point reflects, from 0 to 1.
pub fn reflectance(x: usize, y: usize) -> [f64; 3] {
    const MARGIN: usize = 14;
    if !(MARGIN..WIDTH - MARGIN).contains(&x) || !(MARGIN..HEIGHT - MARGIN).contains(&y) {
        return [1.0; 3];
    }
    let (x, y) = (x - MARGIN, y - MARGIN);
    let width = WIDTH - 2 * MARGIN;
    match y {
        0..72 => colour_bars(x, width),
        80..116 => [grey_steps(x, width); 3],
        124..148 => [x as f64 / width as f64; 3],
        156.. => [rings(x as f64 - width as f64 / 2.0, y as f64 - 196.0); 3],
        _ => [1.0; 3],
    }
}

fn colour_bars(x: usize, width: usize) -> [f64; 3] {
    const RGB: [u8; 8] = [0b110, 0b011, 0b010, 0b101, 0b100, 0b001, 0b111, 0b000];
    let bar = RGB[x * RGB.len() / width];
    [0b100, 0b010, 0b001].map(|colour| if bar & colour != 0 { 0.85 } else { 0.08 })
}

fn grey_steps(x: usize, width: usize) -> f64 {
    (x * 16 / width) as f64 / 15.0
}

/// Rings that get finer away from their centre.
fn rings(across: f64, down: f64) -> f64 {
    0.5 + 0.45 * ((across * across + down * down) / 260.0).cos()
}

/// A number from 0 to 1 that looks random, and is the same for each pair of pixels.
fn uneven(x: usize, salt: usize) -> f64 {
    let hash = (x / 2 + salt).wrapping_mul(2_654_435_761);
    (hash >> 9 & 255) as f64 / 255.0
}

/// The sensor's output. Its lamp is yellow and dim at the ends, and its pixels differ.
pub fn signal(channel: Channel, x: usize, reflectance: f64) -> Voltage {
    let lamp = [1.55, 1.25, 0.7][channel as usize];
    let falloff = 1.0 - 1.2 * (x as f64 / WIDTH as f64 - 0.5).powi(2);
    let sensitivity = 1.0 - 0.16 * uneven(x, 0);
    let dark = 0.09 + 0.02 * uneven(x, 77);
    let volts = dark + lamp * falloff * sensitivity * reflectance;
    Voltage::from_micro((1e6 * volts) as i64)
}
