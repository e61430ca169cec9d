//! The kernels, and which of them suits a pass.
//!
//! All are one loop. Common shapes have a *fixed* copy of it, in which the numbers of loads and
//! terms are constants. The others run in a few general copies.

use core::mem::MaybeUninit;

use super::batch::Method;
use super::instructions::Vector;
use super::pass::Pass;
use super::recipe::Form;
use super::walk::Walk;

/// The most outputs that a pass fills.
pub const MOST_OUTPUTS: usize = 4;

/// The most pixels in a batch.
pub const LONGEST_BATCH: usize = 128;

/// The most vectors in the tables of a fixed kernel.
const FIXED_VECTORS: usize = 20;

impl<V: Vector> Pass<'_, V> {
    /// Decodes the first samples of each output, and returns how many.
    ///
    /// # Safety
    /// As [`Vector`]. The tables must be those of the recipe, for so many outputs.
    #[inline(never)]
    pub unsafe fn decode(&self, outputs: &mut [&mut [u16]]) -> usize {
        let terms = self.recipe.all_terms();
        // SAFETY: the caller's promise.
        unsafe {
            match (self.recipe.form, terms.len()) {
                (Form::Nibbles, _) => self.by_shape::<true, 0>(outputs),
                (Form::Simple, _) if self.recipe.is_whole() => self.by_shape::<false, 0>(outputs),
                (Form::Simple, 1) => self.by_shape::<false, 1>(outputs),
                (Form::Simple, 2) => self.by_shape::<false, 2>(outputs),
                (Form::Simple, _) => self.general::<false, true>(outputs),
                (Form::Any, _) => self.general::<false, false>(outputs),
            }
        }
    }

    /// Picks a fixed kernel if there is one. Each adds to the time that a build takes, so there
    /// are only those for up to four channels with few idle words.
    ///
    /// # Safety
    /// As [`Self::decode`], for a simple recipe of so many terms.
    unsafe fn by_shape<const PACKS: bool, const TERMS: usize>(
        &self,
        outputs: &mut [&mut [u16]],
    ) -> usize {
        macro_rules! kernels {
            ($(($out:literal, $windows:literal, $loads:literal) in $blocks:literal,)*) => {
                match (outputs.len(), self.tables.count, self.tables.loads) {
                    $(($out, $windows, $loads) => {
                        self.fixed::<PACKS, TERMS, $out, $windows, $loads, $blocks>(outputs)
                    })*
                    _ => self.general::<PACKS, true>(outputs),
                }
            };
        }
        // SAFETY: the caller's promise, and the tables have the kernel's numbers.
        unsafe {
            kernels! {
                // The outputs, the windows and the loads, in batches of so many blocks.
                (1, 1, 1) in 4,
                (1, 1, 2) in 2,
                (1, 1, 3) in 2,
                (1, 1, 4) in 2,
                (1, 3, 1) in 2,
                (1, 3, 2) in 2,
                (2, 1, 1) in 2,
                (2, 1, 2) in 2,
                (3, 1, 2) in 2,
                (3, 1, 3) in 2,
                (3, 1, 4) in 2,
                (4, 1, 4) in 1,
            }
        }
    }

    /// A kernel whose loops are all constant, and whose tables stay in registers.
    ///
    /// # Safety
    /// As [`Self::by_shape`], for tables with these numbers.
    unsafe fn fixed<
        const PACKS: bool,
        const TERMS: usize,
        const OUT: usize,
        const WINDOWS: usize,
        const LOADS: usize,
        const BLOCKS: usize,
    >(
        &self,
        outputs: &mut [&mut [u16]],
    ) -> usize {
        const { assert!(WINDOWS * OUT * (1 + LOADS) <= FIXED_VECTORS) };
        // SAFETY: the caller's promise.
        unsafe {
            V::apart(
                #[inline(always)]
                move || {
                    // Copies, which the compiler can see that no store changes.
                    let windows = *self.tables.windows.first_chunk::<WINDOWS>()?;
                    let terms = *self.recipe.all_terms().first_chunk::<TERMS>()?;
                    let mut vectors = [MaybeUninit::<V>::uninit(); FIXED_VECTORS];
                    let count = WINDOWS * OUT * (1 + LOADS);
                    let originals = self.tables.vectors.get(..count)?;
                    for index in 0..count {
                        vectors[index].write(originals[index].assume_init());
                    }
                    let walk = Walk::<V, OUT> {
                        method: Method {
                            nibble_pin: PACKS.then_some(self.recipe.nibble_pin),
                            simple: Some(&terms),
                        },
                        loads: LOADS,
                        windows: &windows,
                        vectors: vectors.as_ptr().cast(),
                        window_vectors: OUT * (1 + LOADS),
                        ..self.walk(outputs)?
                    };
                    self.run::<OUT, BLOCKS>(&walk, outputs)
                },
            )
            .unwrap_or(0)
        }
    }

    /// The kernels for any recipe. Each batch leaves room in 16 registers for the rest.
    ///
    /// # Safety
    /// As [`Self::decode`].
    unsafe fn general<const PACKS: bool, const IS_SIMPLE: bool>(
        &self,
        outputs: &mut [&mut [u16]],
    ) -> usize {
        // SAFETY: the caller's promise.
        unsafe {
            match outputs.len() {
                1 => self.looped::<PACKS, IS_SIMPLE, 1, 4>(outputs),
                2 => self.looped::<PACKS, IS_SIMPLE, 2, 2>(outputs),
                3 => self.looped::<PACKS, IS_SIMPLE, 3, 2>(outputs),
                _ => self.looped::<PACKS, IS_SIMPLE, MOST_OUTPUTS, 1>(outputs),
            }
        }
    }

    /// A kernel that reads its tables as it goes.
    ///
    /// # Safety
    /// As [`Self::decode`].
    unsafe fn looped<
        const PACKS: bool,
        const IS_SIMPLE: bool,
        const OUT: usize,
        const BLOCKS: usize,
    >(
        &self,
        outputs: &mut [&mut [u16]],
    ) -> usize {
        // SAFETY: the caller's promise.
        unsafe {
            V::apart(
                #[inline(always)]
                move || {
                    let mut walk = self.walk::<OUT>(outputs)?;
                    let terms = if PACKS || self.recipe.is_whole() {
                        &[]
                    } else {
                        self.recipe.all_terms()
                    };
                    walk.method = Method {
                        nibble_pin: PACKS.then_some(self.recipe.nibble_pin),
                        simple: IS_SIMPLE.then_some(terms),
                    };
                    if OUT > 1 {
                        walk.windows = walk.windows.get(..1)?;
                    }
                    self.run::<OUT, BLOCKS>(&walk, outputs)
                },
            )
            .unwrap_or(0)
        }
    }
}
