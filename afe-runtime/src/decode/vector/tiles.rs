//! Decoding into many planes.
//!
//! Gathering each plane by itself costs more with each channel. So the pixels are decoded side by
//! side into a *tile*, which stays in the cache, and are then turned round.

use super::instructions::Vector;
use super::pass::Pass;
use super::shapes::LONGEST_BATCH;
use super::transpose::{self, SIDE, Zip};
use super::tuning::Memory;
use super::walk::LINE_BYTES;

/// The samples in a tile.
const TILE: usize = 4_096;

/// The samples in a cache line.
const LINE: usize = LINE_BYTES / 2;

/// Decodes the first pixels, and returns how many.
///
/// # Safety
/// The processor must have the instructions of `V` and of `Z`. The pass must have tables for
/// interleaved output.
#[inline(always)]
pub unsafe fn decode<V: Vector, Z: Zip>(whole: &Pass<'_, V>, planes: &mut [&mut [u16]]) -> usize {
    let channels = planes.len();
    let pixel_bytes = whole.recipe.stride * whole.recipe.scale();
    let width = planes.first().map_or(0, |plane| plane.len());
    let into_line = planes
        .first()
        .map_or(0, |plane| plane.as_ptr().addr() / 2 % LINE);
    // Whole batches, so that none is decoded twice.
    let most = TILE.checked_div(channels).unwrap_or(0) / LONGEST_BATCH * LONGEST_BATCH;
    let mut tile = [0; TILE + SIDE];
    let mut done: usize = 0;
    loop {
        // A tile goes back over the one before: to where a cache line begins, or to hold a batch.
        let line_start = done.saturating_sub((done + into_line) % LINE);
        let start = line_start.min(width.saturating_sub(LONGEST_BATCH));
        let pixels = most.min(width - start);
        let pass = Pass {
            input: whole.input.get(start * pixel_bytes..).unwrap_or_default(),
            corrections: &[],
            memory: Memory {
                input_ahead: whole.memory.input_ahead,
                ..Memory::PLAIN
            },
            ..*whole
        };
        let samples = tile.get_mut(..pixels * channels).unwrap_or_default();
        // SAFETY: the caller's promise.
        let copied = unsafe {
            let decoded = pass
                .decode(&mut [samples])
                .checked_div(channels)
                .unwrap_or(0);
            Z::apart(
                #[inline(always)]
                || transpose::to_planes::<Z>(&tile, decoded, planes, start),
            )
        };
        if start + copied <= done {
            return done;
        }
        done = start + copied;
        if done == width {
            return done;
        }
    }
}
