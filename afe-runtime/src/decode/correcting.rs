//! Correcting lines: after they are decoded, or while they are.

use super::correction::Correction;
use super::error::{LengthError, check_output};
use super::plan::Plan;
use super::scalar;
use super::vector::kernel::Kernel;
use crate::describe::mode::Layout;
use crate::word::Word;

impl<'a> Correction<'a> {
    /// Corrects a line in place, with vector instructions where decoding uses them.
    ///
    /// # Errors
    /// If the line is not as long as the tables.
    pub fn apply(&self, samples: &mut [u16]) -> Result<(), LengthError> {
        self.apply_with(Kernel::best(), samples)
    }

    /// As `apply`. The kernel takes the first samples, and the scalar code the rest.
    #[doc(hidden)]
    #[inline(always)]
    pub fn apply_with(&self, kernel: Kernel, samples: &mut [u16]) -> Result<(), LengthError> {
        check_output(self.dark.len(), samples)?;
        let done = kernel.correct(self, samples);
        self.apply_from(samples, done);
        Ok(())
    }
}

/// Fails unless some samples are whole lines of `line` samples.
#[inline(always)]
fn check_lines(samples: usize, line: usize) -> Result<(), LengthError> {
    if samples == line || samples.checked_rem(line) == Some(0) {
        Ok(())
    } else {
        Err(LengthError::PartialLine { samples, line })
    }
}

impl<W: Word> Plan<W> {
    /// As [`Decoder::decode_corrected`](super::Decoder::decode_corrected).
    ///
    /// # Errors
    /// If a buffer has the wrong length.
    #[inline(always)]
    pub fn decode_corrected(
        &self,
        words: &[W],
        samples: &mut [u16],
        correction: &Correction<'_>,
    ) -> Result<(), LengthError> {
        self.decode_corrected_with(Kernel::best(), words, samples, correction)
    }

    /// As `decode_corrected`. The kernel takes the first pixels of each line.
    #[doc(hidden)]
    #[inline(always)]
    pub fn decode_corrected_with(
        &self,
        kernel: Kernel,
        words: &[W],
        samples: &mut [u16],
        correction: &Correction<'_>,
    ) -> Result<(), LengthError> {
        check_output(self.pixels(words)? * self.channels(), samples)?;
        let width = correction.dark.len().div_ceil(self.channels().max(1));
        check_output(width * self.channels(), correction.dark)?;
        check_lines(samples.len(), correction.dark.len())?;

        let kernel = kernel.for_job(size_of_val(words).max(size_of_val(samples)));
        let corrections = core::slice::from_ref(correction);
        let lines = samples.chunks_mut(correction.dark.len().max(1));
        for (words, line) in words.chunks((width * self.words()).max(1)).zip(lines) {
            let done = kernel.decode(&self.recipe, words, &mut [&mut *line], corrections);
            self.decode_rest(words, line, done);
            correction.apply_from(line, done * self.channels());
        }
        Ok(())
    }

    /// As [`Decoder::decode_planar_corrected`](super::Decoder::decode_planar_corrected).
    ///
    /// # Errors
    /// If a buffer has the wrong length, or there is not one plane and one correction for each
    /// channel.
    #[inline(always)]
    pub fn decode_planar_corrected(
        &self,
        words: &[W],
        planes: &mut [&mut [u16]],
        corrections: &[Correction<'_>],
    ) -> Result<(), LengthError> {
        self.decode_planar_corrected_with(Kernel::best(), words, planes, corrections)
    }

    /// As `decode_corrected_with`, into planes.
    #[doc(hidden)]
    #[inline(always)]
    pub fn decode_planar_corrected_with(
        &self,
        kernel: Kernel,
        words: &[W],
        planes: &mut [&mut [u16]],
        corrections: &[Correction<'_>],
    ) -> Result<(), LengthError> {
        let pixels = self.check_planes(words, planes)?;
        self.check_channels(corrections.len())?;
        let width = corrections.first().map_or(0, |first| first.dark.len());
        for correction in corrections {
            check_output(width, correction.dark)?;
        }
        check_lines(pixels, width)?;

        let kernel = kernel.for_job(size_of_val(words).max(2 * pixels * self.channels()));
        for (number, words) in words.chunks((width * self.words()).max(1)).enumerate() {
            let mut lines: [&mut [u16]; Layout::MAX_CHANNELS] = Default::default();
            for (line, plane) in lines.iter_mut().zip(&mut *planes) {
                *line = plane
                    .get_mut(number * width..(number + 1) * width)
                    .unwrap_or_default();
            }
            let lines = lines.get_mut(..self.channels()).unwrap_or_default();
            let done = kernel.decode(&self.recipe, words, lines, corrections);
            let rest = words.get(done * self.words()..).unwrap_or_default();
            scalar::planar(&self.steps, rest, lines, done);
            for (line, correction) in lines.iter_mut().zip(corrections) {
                correction.apply_from(line, done);
            }
        }
        Ok(())
    }
}
