//! Buffers, as passes through them.

use core::mem::MaybeUninit;

use super::instructions::Vector;
use super::pass::Pass;
use super::recipe::Recipe;
use super::shapes::MOST_OUTPUTS;
use super::tables::{Room, Tables};
use super::tiles;
use super::transpose::Zip;
use super::tuning::Memory;
use super::walk;
use crate::decode::correction::Correction;

/// Words to be decoded.
pub struct Job<'a> {
    pub recipe: &'a Recipe,
    pub input: &'a [u8],
    /// A correction for each output, or none.
    pub corrections: &'a [Correction<'a>],
    pub memory: Memory,
}

impl Job<'_> {
    /// Decodes the first pixels into one interleaved output or into planes, and returns how many.
    ///
    /// # Safety
    /// The processor must have the instructions of `V` and of `Z`.
    #[inline(always)]
    pub unsafe fn decode<V: Vector, Z: Zip>(&self, outputs: &mut [&mut [u16]]) -> usize {
        let is_tiled = outputs.len() > MOST_OUTPUTS;
        let gathered = if is_tiled { 1 } else { outputs.len() };
        let mut room: Room<V> = [const { MaybeUninit::uninit() }; _];
        // SAFETY: the caller's promise.
        let Some(tables) = (unsafe { Tables::new(self.recipe, gathered, &mut room) }) else {
            return 0;
        };
        let pass = Pass {
            recipe: self.recipe,
            tables: &tables,
            input: self.input,
            corrections: self.corrections,
            memory: self.memory,
        };
        // SAFETY: the caller's promise, and the tables are for so many outputs.
        unsafe {
            if is_tiled {
                let done = tiles::decode::<V, Z>(&pass, outputs);
                for (plane, correction) in outputs.iter_mut().zip(self.corrections) {
                    let decoded = plane.get_mut(..done).unwrap_or_default();
                    let corrected = correct::<V>(correction, decoded);
                    correction.apply_from(decoded, corrected);
                }
                return done;
            }
            let in_pixel = if gathered == 1 {
                self.recipe.channels
            } else {
                1
            };
            pass.decode(outputs).checked_div(in_pixel).unwrap_or(0)
        }
    }
}

/// Corrects the first samples in place, and returns how many.
///
/// # Safety
/// As [`Vector`].
#[inline(always)]
pub unsafe fn correct<V: Vector>(correction: &Correction<'_>, samples: &mut [u16]) -> usize {
    let vectors = samples.len().min(correction.dark.len()) / V::SAMPLES;
    for at in (0..vectors).map(|vector| vector * V::SAMPLES) {
        // SAFETY: the caller's promise, and the samples and both tables have so many vectors.
        unsafe {
            let place = samples.as_mut_ptr().add(at);
            V::store(walk::corrected(V::load_lanes(place), correction, at), place);
        }
    }
    vectors * V::SAMPLES
}
