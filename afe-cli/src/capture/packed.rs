//! Raw samples in members of an archive, each of some bytes with a bit for each channel.

use std::io::Read;

use anyhow::{Context, Result, ensure};

use super::archive::Archive;
use super::catalog::{Catalog, Channel};
use super::gather::Gather;
use super::levels::Tracker;
use super::options::Options;
use super::rate;
use super::source::Source;

/// The samples that are compared at once.
const BLOCK_SAMPLES: usize = 128;
const BUFFER_BYTES: usize = 256 << 10;

/// A member of the archive that holds samples.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Chunk {
    /// From 1.
    pub number: u64,
    pub name: String,
}

/// An archive whose settings have been read.
pub struct Packed {
    pub archive: Archive,
    pub chunks: Vec<Chunk>,
    /// The lowest byte of a sample comes first.
    pub sample_bytes: usize,
    pub rate: i128,
    /// A channel's id is its bit in a sample.
    pub catalog: Catalog,
    pub options: Options,
}

/// Finds where the wanted channels change. Most of a capture is idle, and is passed a block of
/// samples at a time.
struct Scanner {
    sample_bytes: usize,
    rate: i128,
    /// From a sample to the levels of the wanted channels.
    gather: Gather,
    /// A block of samples in which their bits are set.
    mask: Vec<u8>,
    /// A block of copies of the last sample.
    previous: Vec<u8>,
    /// The last that were passed on.
    levels: Option<u32>,
    /// The samples of all earlier calls of `scan`.
    scanned: u64,
}

impl Scanner {
    fn new(bits: Vec<usize>, sample_bytes: usize, rate: i128) -> Self {
        let mut mask = vec![0u8; sample_bytes];
        let mut gather = Gather::default();
        for (place, bit) in (0..).zip(bits) {
            gather.add(bit, place);
            mask[bit / 8] |= 1 << (bit % 8);
        }
        Self {
            sample_bytes,
            rate,
            gather,
            mask: mask.repeat(BLOCK_SAMPLES),
            previous: vec![0; BLOCK_SAMPLES * sample_bytes],
            levels: None,
            scanned: 0,
        }
    }

    /// Whether a wanted channel leaves its level. It has no early return, so that it is vectorised.
    fn has_change(&self, block: &[u8]) -> bool {
        let mut changed = 0;
        for ((byte, previous), mask) in block.iter().zip(&self.previous).zip(&self.mask) {
            changed |= (byte ^ previous) & mask;
        }
        changed != 0
    }

    /// Passes on the changes in some whole samples.
    fn scan(&mut self, samples: &[u8], tracker: &mut Tracker<'_>) -> Result<()> {
        for (index, block) in samples.chunks(self.mask.len()).enumerate() {
            if self.levels.is_none() || self.has_change(block) {
                let first = self.scanned + (index * BLOCK_SAMPLES) as u64;
                self.scan_block(block, first, tracker)?;
            }
        }
        self.scanned += (samples.len() / self.sample_bytes) as u64;
        Ok(())
    }

    /// Looks at each sample of a block, of which the first has the number `first`.
    fn scan_block(&mut self, block: &[u8], first: u64, tracker: &mut Tracker<'_>) -> Result<()> {
        for (index, sample) in block.chunks_exact(self.sample_bytes).enumerate() {
            let levels = self.gather.of(sample);
            if self.levels != Some(levels) {
                self.levels = Some(levels);
                let time = rate::time_of((first + index as u64).into(), self.rate);
                tracker.set_all(time, levels)?;
            }
        }
        self.previous = block[block.len() - self.sample_bytes..].repeat(BLOCK_SAMPLES);
        Ok(())
    }
}

impl Source for Packed {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn run(&mut self, wanted: &[Channel], tracker: &mut Tracker<'_>) -> Result<()> {
        tracker.resolution = rate::period(self.rate);
        let bits = wanted.iter().map(|channel| channel.id as usize).collect();
        let mut scanner = Scanner::new(bits, self.sample_bytes, self.rate);
        let mut buffer = vec![0; BUFFER_BYTES];
        // The bytes at the start of the buffer: a sample that the last read ended inside.
        let mut held = 0;
        for (expected, Chunk { number, name }) in (1..).zip(&self.chunks) {
            let corrupt =
                |sample| format!("`{name}` is cut short or corrupt, after sample {sample}");
            ensure!(
                *number == expected,
                "chunk {expected} of the samples is missing, after sample {}",
                scanner.scanned
            );
            let mut member = self
                .archive
                .member(name)
                .with_context(|| corrupt(scanner.scanned))?;
            loop {
                let count = member
                    .read(&mut buffer[held..])
                    .with_context(|| corrupt(scanner.scanned))?;
                if count == 0 {
                    break;
                }
                let filled = held + count;
                held = filled % self.sample_bytes;
                scanner.scan(&buffer[..filled - held], tracker)?;
                buffer.copy_within(filled - held..filled, 0);

                // The sizes in an archive's index need not be true.
                let unpacked = scanner.scanned * self.sample_bytes as u64;
                ensure!(
                    unpacked <= self.options.max_unpacked_bytes(),
                    self.options.past_limit()
                );
            }
        }
        ensure!(
            held == 0,
            "the samples are cut short inside sample {}",
            scanner.scanned
        );
        Ok(())
    }
}
