//! From pixels of many samples to planes, eight samples at a time.

use super::instructions::Vector;

/// The lanes in a group, and so the side of the square that is turned round. A load may reach so
/// far past the pixels of a tile.
pub const SIDE: usize = 8;

/// A vector whose groups have [`SIDE`] lanes.
pub trait Zip: Vector {
    /// Lanes from `a` and `b` in turn: those of each group's first half, and those of its second.
    ///
    /// # Safety
    /// As [`Vector`].
    unsafe fn zip(a: Self, b: Self) -> [Self; 2];
}

/// Three perfect shuffles make rows of the columns.
///
/// # Safety
/// As [`Vector`].
#[inline(always)]
unsafe fn turned<V: Zip>(mut rows: [V; SIDE]) -> [V; SIDE] {
    for _ in 0..SIDE.ilog2() {
        let before = rows;
        for (index, pair) in rows.as_chunks_mut().0.iter_mut().enumerate() {
            // SAFETY: the caller's promise.
            *pair = unsafe { V::zip(before[index], before[index + SIDE / 2]) };
        }
    }
    rows
}

/// Copies the first of a tile's `pixels` to the planes from pixel `at` on, and returns how many.
///
/// # Safety
/// The processor must have the instructions of `V`.
#[inline(always)]
pub unsafe fn to_planes<V: Zip>(
    tile: &[u16],
    pixels: usize,
    planes: &mut [&mut [u16]],
    at: usize,
) -> usize {
    let channels = planes.len();
    let blocks = pixels / V::SAMPLES;
    let count = blocks * V::SAMPLES;
    let has_room = planes.iter().all(|plane| plane.len() >= at + count);
    if !has_room || tile.len() < count * channels + SIDE {
        return 0;
    }
    for (number, planes) in planes.chunks_mut(SIDE).enumerate() {
        for pixel in (0..blocks).map(|block| block * V::SAMPLES) {
            // SAFETY: the instructions are the caller's promise. Each load begins inside one of
            // `count` pixels and takes `SIDE` samples, and each store ends by `at + count`. The
            // lengths were checked for both.
            unsafe {
                let mut rows = [V::splat(0); SIDE];
                for (index, row) in rows.iter_mut().enumerate() {
                    let first = tile
                        .as_ptr()
                        .add((pixel + index) * channels + number * SIDE);
                    let second = first.wrapping_add(SIDE * channels);
                    *row = V::load([first.cast(), second.cast()]);
                }
                for (column, plane) in turned(rows).into_iter().zip(planes.iter_mut()) {
                    V::store(column, plane.as_mut_ptr().add(at + pixel));
                }
            }
        }
    }
    count
}
