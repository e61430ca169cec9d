//! Dark and flat correction of each pixel, in fixed point.
//!
//! ```
//! use afe_runtime::correct::Correction;
//!
//! let (dark, white) = ([100, 120], [2_100, 4_120]);
//! let factors = [0, 1].map(|at| Correction::factor(dark[at], white[at], 4_000).unwrap());
//! let mut line = [1_100, 2_120];
//! Correction::new(&dark, &factors, 4_095)?.apply(&mut line)?;
//! assert_eq!(line, [2_000, 2_000]);
//! # Ok::<(), afe_runtime::decode::LengthError>(())
//! ```

use crate::decode::{Kernel, LengthError};

/// What to take off each sample of a line, and what to multiply it by then.
#[derive(Clone, Copy, Debug)]
pub struct Correction<'a> {
    dark: &'a [u16],
    factors: &'a [u16],
    max: u16,
}

fn same_length(needed: &[u16], found: &[u16]) -> Result<(), LengthError> {
    let (needed, found) = (needed.len(), found.len());
    if needed == found {
        Ok(())
    } else {
        Err(LengthError::Output { needed, found })
    }
}

impl<'a> Correction<'a> {
    /// The factor that changes nothing. The largest is just under eight times this.
    pub const ONE: u16 = 1 << 13;

    /// The factor that takes a pixel with these mean codes from `white` to `target`. `None` if it
    /// would need to be eight or more, as for a dead pixel.
    #[must_use]
    pub fn factor(dark: u16, white: u16, target: u16) -> Option<u16> {
        let swing = u32::from(white.saturating_sub(dark));
        (u32::from(target) * u32::from(Self::ONE) + swing / 2)
            .checked_div(swing)?
            .try_into()
            .ok()
    }

    /// Both tables run beside a line's samples, be it interleaved or one plane. Results are
    /// clipped to 0 and `max`.
    ///
    /// # Errors
    /// If the tables differ in length.
    pub fn new(dark: &'a [u16], factors: &'a [u16], max: u16) -> Result<Self, LengthError> {
        same_length(dark, factors).map(|()| Self { dark, factors, max })
    }

    /// Corrects a line in place, with vector instructions where decoding uses them.
    ///
    /// # Errors
    /// If the line is not as long as the tables.
    pub fn apply(&self, samples: &mut [u16]) -> Result<(), LengthError> {
        same_length(self.dark, samples)?;
        let Self { dark, factors, max } = *self;
        Kernel::best().vectorize(
            #[inline(always)]
            move || {
                for ((sample, dark), factor) in samples.iter_mut().zip(dark).zip(factors) {
                    // The product is taken in halves, so that the compiler can keep to 16-bit lanes.
                    let signal = sample.saturating_sub(*dark);
                    let (high, low) = (
                        ((u32::from(signal) * u32::from(*factor)) >> 16) as u16,
                        signal.wrapping_mul(*factor),
                    );
                    let rounded = (high << 3).saturating_add(((low >> 12) + 1) >> 1);
                    *sample = if high >= Self::ONE {
                        max
                    } else {
                        rounded.min(max)
                    };
                }
            },
        );
        Ok(())
    }
}
