//! The loop of every kernel: through the input a batch at a time, and out to memory.

use super::batch::{Batch, Method, Source};
use super::instructions::Vector;
use super::recipe::{Recipe, twice};
use super::tuning::{Ahead, Memory};
use crate::decode::correction::Correction;

/// The bytes in a cache line.
pub const LINE_BYTES: usize = 64;

/// How many bytes ahead of a store its cache line is asked for.
const OUTPUT_AHEAD: usize = 512;

/// The samples of a line from number `at` on, corrected.
///
/// # Safety
/// As [`Vector`]. The tables must reach as far as the samples.
#[inline(always)]
pub unsafe fn corrected<V: Vector>(samples: V, correction: &Correction<'_>, at: usize) -> V {
    // SAFETY: the caller's promise.
    unsafe {
        let dark = V::load_lanes(correction.dark.as_ptr().add(at));
        let factors = V::load_lanes(correction.factors.as_ptr().add(at));
        V::correct(samples, dark, factors, V::splat(twice(correction.max)))
    }
}

/// Batches that follow each other.
#[derive(Clone, Copy)]
pub struct Run {
    /// Where the first begins in the input.
    pub input: *const u8,
    /// Where it begins in each output.
    pub sample: usize,
    pub batches: usize,
    pub memory: Memory,
}

/// What all batches have in common. A kernel with constants here has constant loops.
pub struct Walk<'a, V, const OUT: usize> {
    pub recipe: &'a Recipe,
    pub method: Method<'a>,
    /// The bytes of input in a block.
    pub block_bytes: usize,
    /// The loads in a window.
    pub loads: usize,
    /// Where each group's loads begin in a block's input, for each window.
    pub windows: &'a [[u16; 2]],
    /// As [`Tables::vectors`](super::tables::Tables::vectors).
    pub vectors: *const V,
    /// How many of those each window has.
    pub window_vectors: usize,
    pub outputs: [*mut u16; OUT],
    pub corrections: Option<&'a [Correction<'a>; OUT]>,
}

impl<V: Vector, const OUT: usize> Walk<'_, V, OUT> {
    /// The samples that a block gives to each output.
    #[inline(always)]
    fn block_samples(&self) -> usize {
        self.windows.len() * V::SAMPLES
    }

    /// # Safety
    /// As [`Vector`]. The fields must be of one recipe, and the run must lie in all the buffers.
    #[inline(always)]
    pub unsafe fn run<const BLOCKS: usize>(&self, run: Run) {
        let changes_samples = self.recipe.is_recoded() || self.corrections.is_some();
        // One test keeps all that is rare out of the loop's way.
        let is_plain = !changes_samples && run.memory == Memory::PLAIN;
        let mut input = run.input;
        let mut sample = run.sample;
        // SAFETY: the caller's promise.
        unsafe {
            for _ in 0..run.batches {
                for (number, [low, high]) in self.windows.iter().enumerate() {
                    let source = Source {
                        groups: [input.add(usize::from(*low)), input.add(usize::from(*high))],
                        block_bytes: self.block_bytes,
                        loads: self.loads,
                        vectors: self.vectors.add(number * self.window_vectors),
                    };
                    let batch = Batch::<V, OUT, BLOCKS>::new(self.recipe, self.method, &source);
                    let at = sample + number * V::SAMPLES;
                    if is_plain {
                        self.store(&batch, at, false);
                    } else {
                        core::hint::cold_path();
                        if number == 0 {
                            self.prefetch_input::<BLOCKS>(input, run.memory.input_ahead);
                        }
                        self.finish(batch, at, run.memory);
                    }
                }
                input = input.wrapping_add(BLOCKS * self.block_bytes);
                sample += BLOCKS * self.block_samples();
            }
        }
    }

    /// All that may be done to a batch after it is gathered.
    ///
    /// # Safety
    /// As [`Self::run`].
    #[inline(always)]
    unsafe fn finish<const BLOCKS: usize>(
        &self,
        mut batch: Batch<V, OUT, BLOCKS>,
        at: usize,
        memory: Memory,
    ) {
        // SAFETY: the caller's promise.
        unsafe {
            batch.undo_recoding(self.recipe);
            if let Some(corrections) = self.corrections {
                self.correct(&mut batch, corrections, at);
            }
            if memory.streams {
                return self.store(&batch, at, true);
            }
            if memory.prefetches_output {
                self.prefetch_outputs::<BLOCKS>(at);
            }
            self.store(&batch, at, false);
        }
    }

    /// # Safety
    /// As [`Self::run`].
    #[inline(always)]
    unsafe fn correct<const BLOCKS: usize>(
        &self,
        batch: &mut Batch<V, OUT, BLOCKS>,
        corrections: &[Correction<'_>; OUT],
        at: usize,
    ) {
        for block in 0..BLOCKS {
            let at = at + block * self.block_samples();
            for (samples, correction) in batch.0[block].iter_mut().zip(corrections) {
                // SAFETY: the caller's promise.
                *samples = unsafe { corrected(*samples, correction, at) };
            }
        }
    }

    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn prefetch_input<const BLOCKS: usize>(&self, input: *const u8, ahead: Option<Ahead>) {
        let Some(ahead) = ahead else {
            return;
        };
        for line in 0..(BLOCKS * self.block_bytes).div_ceil(LINE_BYTES) {
            // SAFETY: the caller's promise.
            unsafe { V::prefetch_far(ahead.of(input.wrapping_add(LINE_BYTES * line))) };
        }
    }

    /// # Safety
    /// As [`Vector`].
    #[inline(always)]
    unsafe fn prefetch_outputs<const BLOCKS: usize>(&self, at: usize) {
        for output in self.outputs {
            for block in 0..BLOCKS {
                let to = output.wrapping_add(at + block * self.block_samples());
                // SAFETY: the caller's promise.
                unsafe { V::prefetch(to.cast::<u8>().wrapping_add(OUTPUT_AHEAD)) };
            }
        }
    }

    /// # Safety
    /// As [`Self::run`]. If it `streams`, the outputs must be aligned.
    #[inline(always)]
    unsafe fn store<const BLOCKS: usize>(
        &self,
        batch: &Batch<V, OUT, BLOCKS>,
        at: usize,
        streams: bool,
    ) {
        for out in 0..OUT {
            for block in 0..BLOCKS {
                // SAFETY: the caller's promise.
                unsafe {
                    let to = self.outputs[out].add(at + block * self.block_samples());
                    if streams {
                        V::stream(batch.0[block][out], to);
                    } else {
                        V::store(batch.0[block][out], to);
                    }
                }
            }
        }
    }
}
