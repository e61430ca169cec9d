//! Dark and flat correction of each pixel.

use super::error::{LengthError, check_output};

/// The fraction bits of a factor.
const FRACTION: u32 = 13;

/// What to take off each sample of a line, and what to multiply it by then.
#[derive(Clone, Copy, Debug)]
pub struct Correction<'a> {
    pub(super) dark: &'a [u16],
    /// As long as `dark`.
    pub(super) factors: &'a [u16],
    pub(super) max: u16,
}

/// One sample, rounded to the nearest code.
#[inline(always)]
pub(super) fn corrected(sample: u16, dark: u16, factor: u16, max: u16) -> u16 {
    let signal = (i32::from(sample) - i32::from(dark)).max(0) as u32;
    let product = signal * u32::from(factor);
    let rounded = (product + (1 << (FRACTION - 1))) >> FRACTION;
    rounded.min(max.into()) as u16
}

impl<'a> Correction<'a> {
    /// The factor that changes nothing. The largest is just under eight times this.
    pub const ONE: u16 = 1 << FRACTION;

    /// The factor that takes a pixel with these mean codes from `white` to `target`. `None` if it
    /// would need to be eight or more, as for a dead pixel.
    #[must_use]
    pub fn factor(dark: u16, white: u16, target: u16) -> Option<u16> {
        let swing = u32::from(white.saturating_sub(dark));
        let scaled = u32::from(target) * u32::from(Self::ONE);
        let factor = (scaled + swing / 2).checked_div(swing)?;
        factor.try_into().ok()
    }

    /// Both tables run beside a line's samples, be it interleaved or one plane. Results are
    /// clipped to 0 and `max`.
    ///
    /// # Errors
    /// If the tables differ in length.
    pub fn new(dark: &'a [u16], factors: &'a [u16], max: u16) -> Result<Self, LengthError> {
        check_output(dark.len(), factors)?;
        Ok(Self { dark, factors, max })
    }

    /// Corrects the samples of a line from number `from` on, without vector instructions.
    pub(super) fn apply_from(&self, line: &mut [u16], from: usize) {
        let line = line.get_mut(from..).unwrap_or_default();
        let dark = self.dark.get(from..).unwrap_or_default();
        let factors = self.factors.get(from..).unwrap_or_default();
        let eights = line.as_chunks_mut().0;
        correct_eights(eights, dark.as_chunks().0, factors.as_chunks().0, self.max);
        let done = 8 * eights.len();
        for ((sample, dark), factor) in line.iter_mut().zip(dark).zip(factors).skip(done) {
            *sample = corrected(*sample, *dark, *factor, self.max);
        }
    }
}

/// A build for size unrolls nothing. By itself, the loop has all of a small core's registers.
#[inline(never)]
fn correct_eights(line: &mut [[u16; 8]], dark: &[[u16; 8]], factors: &[[u16; 8]], max: u16) {
    for ((samples, dark), factors) in line.iter_mut().zip(dark).zip(factors) {
        samples[0] = corrected(samples[0], dark[0], factors[0], max);
        samples[1] = corrected(samples[1], dark[1], factors[1], max);
        samples[2] = corrected(samples[2], dark[2], factors[2], max);
        samples[3] = corrected(samples[3], dark[3], factors[3], max);
        samples[4] = corrected(samples[4], dark[4], factors[4], max);
        samples[5] = corrected(samples[5], dark[5], factors[5], max);
        samples[6] = corrected(samples[6], dark[6], factors[6], max);
        samples[7] = corrected(samples[7], dark[7], factors[7], max);
    }
}
