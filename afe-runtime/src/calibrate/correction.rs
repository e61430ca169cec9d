//! Dark and flat correction of each pixel.

use crate::decode::error::{LengthError, check_output};
use crate::decode::vector::kernel::Kernel;

/// What to take off each sample of a line, and what to multiply it by then.
#[derive(Clone, Copy, Debug)]
pub struct Correction<'a> {
    dark: &'a [u16],
    factors: &'a [u16],
    max: u16,
}

/// The product is taken in halves, so that the compiler can keep to 16-bit lanes.
#[inline(always)]
fn corrected(sample: u16, dark: u16, factor: u16, max: u16) -> u16 {
    let signal = sample.saturating_sub(dark);
    let high = ((u32::from(signal) * u32::from(factor)) >> 16) as u16;
    let low = signal.wrapping_mul(factor);
    let rounded = (high << 3).saturating_add(((low >> 12) + 1) >> 1);
    let overflows = high >= Correction::ONE;
    if overflows { max } else { rounded.min(max) }
}

impl<'a> Correction<'a> {
    /// The factor that changes nothing. The largest is just under eight times this.
    pub const ONE: u16 = 1 << 13;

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

    /// Corrects a line in place, with vector instructions where decoding uses them.
    ///
    /// # Errors
    /// If the line is not as long as the tables.
    pub fn apply(&self, samples: &mut [u16]) -> Result<(), LengthError> {
        check_output(self.dark.len(), samples)?;
        let Self { dark, factors, max } = *self;
        Kernel::best().vectorize(
            #[inline(always)]
            move || {
                for ((sample, dark), factor) in samples.iter_mut().zip(dark).zip(factors) {
                    *sample = corrected(*sample, *dark, *factor, max);
                }
            },
        );
        Ok(())
    }
}
