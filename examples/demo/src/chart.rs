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
    let (x, y, width) = (x - MARGIN, y - MARGIN, WIDTH - 2 * MARGIN);
    match y {
        0..72 => {
            let bar = [6, 3, 2, 5, 4, 1, 7, 0][x * 8 / width];
            [4, 2, 1].map(|bit| if bar & bit != 0 { 0.85 } else { 0.08 })
        }
        80..116 => [(x * 16 / width) as f64 / 15.0; 3],
        124..148 => [x as f64 / width as f64; 3],
        156.. => {
            let (across, down) = (x as f64 - width as f64 / 2.0, y as f64 - 196.0);
            [0.5 + 0.45 * ((across * across + down * down) / 260.0).cos(); 3]
        }
        _ => [1.0; 3],
    }
}

/// The sensor's output. Its lamp is yellow and dim at the ends, and its pixels differ.
pub fn signal(channel: Channel, x: usize, reflectance: f64) -> Voltage {
    let uneven =
        |salt: usize| ((x / 2 + salt).wrapping_mul(2_654_435_761) >> 9 & 255) as f64 / 255.0;
    let falloff = 1.0 - 1.2 * (x as f64 / WIDTH as f64 - 0.5).powi(2);
    let lamp = [1.55, 1.25, 0.7][channel as usize] * falloff * (1.0 - 0.16 * uneven(0));
    Voltage::from_micro((1e6 * (0.09 + 0.02 * uneven(77) + lamp * reflectance)) as i64)
}
