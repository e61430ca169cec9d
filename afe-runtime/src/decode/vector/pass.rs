//! Cutting buffers into runs of batches.

use super::batch::Method;
use super::instructions::Vector;
use super::recipe::Recipe;
use super::tables::Tables;
use super::tuning::Memory;
use super::walk::{LINE_BYTES, Run, Walk};
use crate::decode::correction::Correction;

/// The batches from which it pays to decode one more, so that the rest are aligned.
const WORTH_ALIGNING: usize = 32;

/// Input, and how it is decoded.
pub struct Pass<'a, V> {
    pub recipe: &'a Recipe,
    pub tables: &'a Tables<'a, V>,
    pub input: &'a [u8],
    /// One for each output, or none.
    pub corrections: &'a [Correction<'a>],
    pub memory: Memory,
}

impl<V: Vector> Pass<'_, V> {
    /// The walk that takes all from the tables.
    #[inline(always)]
    pub fn walk<const OUT: usize>(&self, outputs: &mut [&mut [u16]]) -> Option<Walk<'_, V, OUT>> {
        let tables = self.tables;
        let outputs: &mut [&mut [u16]; OUT] = outputs.try_into().ok()?;
        Some(Walk {
            recipe: self.recipe,
            method: Method {
                nibble_pin: None,
                simple: None,
            },
            block_bytes: self.recipe.scale() * tables.units * tables.unit.bytes,
            loads: tables.loads,
            windows: tables.windows.get(..tables.count)?,
            vectors: tables.vectors.as_ptr().cast(),
            window_vectors: OUT * (1 + self.recipe.gathers().len() * tables.loads),
            outputs: outputs.each_mut().map(|output| output.as_mut_ptr()),
            corrections: self.corrections.first_chunk(),
        })
    }

    /// Fills the first samples of each output, and returns how many.
    ///
    /// # Safety
    /// As [`Vector`]. The walk must be of this pass and these outputs.
    #[inline(always)]
    pub unsafe fn run<const OUT: usize, const BLOCKS: usize>(
        &self,
        walk: &Walk<'_, V, OUT>,
        outputs: &[&mut [u16]],
    ) -> Option<usize> {
        let (runs, done) = self.runs(outputs, BLOCKS)?;
        // SAFETY: the caller's promise, and `runs` keeps to the buffers.
        unsafe {
            // Hidden from the compiler, which would otherwise make a copy of the kernel for each.
            for run in core::hint::black_box(runs.as_slice()) {
                walk.run::<BLOCKS>(*run);
                if run.memory.streams {
                    V::fence();
                }
            }
        }
        Some(done)
    }

    /// The last unit at which a batch of `blocks` stays inside the input, the outputs and the
    /// tables of correction.
    fn last_start(&self, outputs: &[&mut [u16]], blocks: usize) -> Option<usize> {
        let Tables { unit, units, .. } = *self.tables;
        let bytes = self.input.len() / self.recipe.scale();
        let reach = (blocks - 1) * units * unit.bytes + self.tables.reach();
        let by_input = bytes.checked_sub(reach)?.checked_div(unit.bytes)?;

        let mut samples = outputs.iter().map(|output| output.len()).min()?;
        for correction in self.corrections {
            samples = samples.min(correction.dark.len());
        }
        let by_output = samples
            .checked_div(unit.samples)?
            .checked_sub(blocks * units)?;
        Some(by_input.min(by_output))
    }

    /// Runs of batches of `blocks`, and the samples that they come to in each output. The first and
    /// last batches overlap the others, so that those can store to whole cache lines.
    #[inline(never)]
    fn runs(&self, outputs: &[&mut [u16]], blocks: usize) -> Option<([Run; 3], usize)> {
        let Tables { unit, units, .. } = *self.tables;
        let batch = blocks * units;
        let last = self.last_start(outputs, blocks)?;
        let is_aligned = |output: &[u16], start: usize, bytes: usize| {
            (output.as_ptr().addr() + 2 * start * unit.samples).is_multiple_of(bytes)
        };
        let first = outputs.first()?;
        let latest = if last >= WORTH_ALIGNING * batch {
            batch.min(LINE_BYTES / 2 - 1)
        } else {
            0
        };
        let start = (0..=latest)
            .find(|start| is_aligned(first, *start, LINE_BYTES))
            .unwrap_or(0);
        let are_aligned = outputs
            .iter()
            .all(|output| is_aligned(output, start, size_of::<V>()));
        let memory = Memory {
            streams: self.memory.streams && are_aligned,
            prefetches_output: self.memory.prefetches_output && !are_aligned,
            ..self.memory
        };

        let run = |start: usize, batches: usize, memory: Memory| Run {
            input: self
                .input
                .as_ptr()
                .wrapping_add(start * self.recipe.scale() * unit.bytes),
            sample: start * unit.samples,
            batches,
            memory,
        };
        let later = (last - start).checked_div(batch)?;
        let has_tail = start + later * batch < last;
        let runs = [
            run(0, (start > 0).into(), Memory::PLAIN),
            run(start, 1 + later, memory),
            run(last, has_tail.into(), Memory::PLAIN),
        ];
        Some((runs, (last + batch) * unit.samples))
    }
}
