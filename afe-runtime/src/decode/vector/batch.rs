//! The algorithm, once: the samples of one window, for several blocks at a time.
//!
//! The numbers of loads, gathers and terms are known only at run time. Each turn of their loops
//! works on a whole *batch* of vectors, which pays for the loop and for reading the tables.

use super::instructions::Vector;
use super::recipe::{Recipe, Term};

/// What a kernel knows of its recipe.
#[derive(Clone, Copy)]
pub struct Method<'a> {
    /// The lowest pin, if nibbles are packed.
    pub nibble_pin: Option<u8>,
    /// The terms, if the recipe is known to be simple. With none, a lane is a sample as it is.
    pub simple: Option<&'a [Term]>,
}

/// Where the input of a batch is, and how it is taken.
#[derive(Clone, Copy)]
pub struct Source<V> {
    /// Where each group's loads begin in the first block.
    pub groups: [*const u8; 2],
    /// The bytes from one block to the next.
    pub block_bytes: usize,
    /// The loads in the window.
    pub loads: usize,
    /// The window's part of [`Tables::vectors`](super::tables::Tables::vectors).
    pub vectors: *const V,
}

/// For each of `BLOCKS` blocks, a vector for each of `OUT` outputs.
#[derive(Clone, Copy)]
pub struct Batch<V, const OUT: usize, const BLOCKS: usize>(pub [[V; OUT]; BLOCKS]);

/// Runs `$body` for each vector of a batch. A closure might not be built with the instructions.
macro_rules! each_vector {
    (|$block:ident, $out:ident| $body:expr) => {
        for $block in 0..BLOCKS {
            for $out in 0..OUT {
                $body;
            }
        }
    };
}

impl<V: Vector> Source<V> {
    /// Load `number` of each block. With `nibble_pin`, it is packed from twice the bytes.
    ///
    /// # Safety
    /// As [`Batch::new`].
    #[inline(always)]
    unsafe fn load<const BLOCKS: usize>(
        &self,
        number: usize,
        nibble_pin: Option<u8>,
    ) -> [V; BLOCKS] {
        let [low, high] = self.groups;
        // SAFETY: the caller's promise.
        unsafe {
            let mut loaded = [V::splat(0); BLOCKS];
            for (block, loaded) in loaded.iter_mut().enumerate() {
                let start = block * self.block_bytes;
                *loaded = if let Some(pin) = nibble_pin {
                    let first = start + 2 * number * V::GROUP_BYTES;
                    let second = first + V::GROUP_BYTES;
                    let first = V::load([low.add(first), high.add(first)]);
                    let second = V::load([low.add(second), high.add(second)]);
                    V::pack(first, second, pin % 8)
                } else {
                    let from = start + number * V::GROUP_BYTES;
                    V::load([low.add(from), high.add(from)])
                };
            }
            loaded
        }
    }
}

impl<V: Vector, const OUT: usize, const BLOCKS: usize> Batch<V, OUT, BLOCKS> {
    /// Each lane's two bytes of gather `number`.
    ///
    /// # Safety
    /// As [`Self::new`].
    #[inline(always)]
    unsafe fn gather(source: &Source<V>, number: usize, nibble_pin: Option<u8>) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            let picks = source
                .vectors
                .cast::<[V; OUT]>()
                .add(1 + number * source.loads);
            let mut lanes = [[V::splat(0); OUT]; BLOCKS];
            let first = source.load::<BLOCKS>(0, nibble_pin);
            if source.loads == 1 {
                each_vector!(
                    |block, out| lanes[block][out] = V::shuffle(first[block], (*picks)[out])
                );
                return Self(lanes);
            }
            let second = source.load::<BLOCKS>(1, nibble_pin);
            each_vector!(|block, out| {
                let both = [(*picks)[out], (*picks.add(1))[out]];
                lanes[block][out] = V::shuffle_two([first[block], second[block]], both);
            });
            for load in 2..source.loads {
                let loaded = source.load::<BLOCKS>(load, nibble_pin);
                each_vector!(|block, out| {
                    let pick = (*picks.add(load))[out];
                    lanes[block][out] = V::merge(lanes[block][out], loaded[block], pick);
                });
            }
            Self(lanes)
        }
    }

    /// Brings each sample to the highest lane of the bus.
    ///
    /// # Safety
    /// As [`Self::new`].
    #[inline(always)]
    unsafe fn raise(&mut self, source: &Source<V>) {
        // SAFETY: the caller's promise.
        unsafe {
            each_vector!(|block, out| {
                self.0[block][out] = V::multiply(self.0[block][out], *source.vectors.add(out));
            });
        }
    }

    /// The bits that one term takes, in their places.
    ///
    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn moved<const IS_LEFT: bool>(mut self, term: &Term) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            // Unless it sees that a distance is short, the compiler guards each shift with a mask.
            let distance = V::splat(term.distance % 16);
            let mask = V::splat(term.mask);
            each_vector!(|block, out| {
                let lanes = self.0[block][out];
                let shifted = if IS_LEFT {
                    V::shift_left(lanes, distance)
                } else {
                    V::shift_right(lanes, distance)
                };
                self.0[block][out] = V::and(shifted, mask);
            });
        }
        self
    }

    /// Adds the bits that some terms take from `lanes`.
    ///
    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn add<const IS_LEFT: bool>(&mut self, lanes: &Self, terms: &[Term]) {
        for term in terms {
            // SAFETY: the caller's promise.
            unsafe {
                let moved = lanes.moved::<IS_LEFT>(term);
                each_vector!(|block, out| {
                    self.0[block][out] = V::or(self.0[block][out], moved.0[block][out]);
                });
            }
        }
    }

    /// Turns what the bus carried into straight binary.
    ///
    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    pub unsafe fn undo_recoding(&mut self, recipe: &Recipe) {
        // SAFETY: the caller's promise.
        unsafe {
            if recipe.is_gray {
                let present = V::splat(recipe.present);
                each_vector!(|block, out| {
                    self.0[block][out] = V::and(V::from_gray(self.0[block][out]), present);
                });
            }
            if recipe.flip != 0 {
                let flip = V::splat(recipe.flip);
                each_vector!(|block, out| self.0[block][out] = V::xor(self.0[block][out], flip));
            }
        }
    }

    /// The samples as the bus carried them.
    ///
    /// # Safety
    /// As [`Vector`]. `source` must have the vectors of this recipe for `OUT` outputs, and the
    /// input of `BLOCKS` blocks.
    #[inline(always)]
    pub unsafe fn new(recipe: &Recipe, method: Method<'_>, source: &Source<V>) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            match method.simple {
                Some(terms) => Self::gather(source, 0, method.nibble_pin).simply(terms),
                None => Self::of_any(recipe, source, method.nibble_pin),
            }
        }
    }

    /// The samples that some terms make of these lanes, if they all go right.
    ///
    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn simply(self, terms: &[Term]) -> Self {
        let [first, rest @ ..] = terms else {
            return self;
        };
        // SAFETY: the caller's promise.
        unsafe {
            let mut samples = self.moved::<false>(first);
            samples.add::<false>(&self, rest);
            samples
        }
    }

    /// # Safety
    /// As [`Self::new`].
    #[inline(always)]
    unsafe fn of_any(recipe: &Recipe, source: &Source<V>, nibble_pin: Option<u8>) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            let mut samples = Self([[V::splat(0); OUT]; BLOCKS]);
            for (number, gather) in recipe.gathers().iter().enumerate() {
                let mut lanes = Self::gather(source, number, nibble_pin);
                if recipe.has_lanes {
                    lanes.raise(source);
                }
                let [rightward, leftward] = recipe.terms(gather);
                samples.add::<false>(&lanes, rightward);
                samples.add::<true>(&lanes, leftward);
            }
            samples
        }
    }
}
