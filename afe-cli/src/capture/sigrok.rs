//! sigrok's `.sr`: a ZIP archive of `metadata` and raw samples. Version 1 has them in one member,
//! `logic-1`; version 2 in chunks, `logic-1-1` and on. A sample is `unitsize` bytes, lowest first.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use zip::ZipArchive;

use super::rate;
use super::source::{Change, Sink, Source, Warn};

const METADATA_BYTES: u64 = 1 << 20;
const MAX_SAMPLE_BYTES: usize = 128;
/// The samples that are compared at once.
const BLOCK_SAMPLES: usize = 128;
const BUFFER_BYTES: usize = 256 << 10;

type Archive = ZipArchive<BufReader<File>>;

/// A member of the archive that holds samples.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Chunk {
    /// From 1.
    number: u64,
    name: String,
}

/// An archive whose metadata has been read.
struct Session {
    archive: Archive,
    chunks: Vec<Chunk>,
    sample_bytes: usize,
    rate: i128,
    names: Vec<String>,
    /// The bit of each channel in a sample.
    bits: Vec<usize>,
    limit_mib: u64,
}

fn past_limit(limit_mib: u64) -> String {
    format!("the archive unpacks past the limit of {limit_mib} MiB; --max-unpacked raises it")
}

fn open_archive(mut input: Box<dyn Read>, path: Option<&Path>, limit_mib: u64) -> Result<Archive> {
    let file = match path {
        Some(path) => File::open(path)?,
        // An archive's index is at its end, so a pipe has to be kept first.
        None => {
            let mut kept = tempfile::tempfile()?;
            io::copy(&mut input, &mut kept)?;
            kept
        }
    };
    let archive = ZipArchive::new(BufReader::with_capacity(64 << 10, file))
        .context("the archive is cut short or corrupt")?;
    if let Some(size) = archive.decompressed_size() {
        ensure!(size <= u128::from(limit_mib) << 20, past_limit(limit_mib));
    }
    Ok(archive)
}

fn read_metadata(archive: &mut Archive) -> Result<String> {
    let member = archive
        .by_name("metadata")
        .context("this archive is not a sigrok session: it has no `metadata`")?;
    let mut bytes = Vec::new();
    member
        .take(METADATA_BYTES + 1)
        .read_to_end(&mut bytes)
        .context("`metadata` is corrupt")?;
    ensure!(
        bytes.len() as u64 <= METADATA_BYTES,
        "`metadata` is past the limit of 1 MiB"
    );
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The keys and values of the first device that has logic channels.
fn logic_device(metadata: &str) -> Result<HashMap<&str, &str>> {
    let section = metadata
        .split("[device ")
        .find(|section| section.contains("capturefile"))
        .context("it has no logic channels")?;
    let pairs = section.lines().filter_map(|line| line.split_once('='));
    Ok(pairs
        .map(|(key, value)| (key.trim(), value.trim()))
        .collect())
}

/// `None` for a member that holds no samples.
fn chunk_number(name: &str, stem: &str) -> Option<u64> {
    if name == stem {
        return Some(1);
    }
    name.strip_prefix(stem)?.strip_prefix('-')?.parse().ok()
}

/// The members whose names begin with `stem`, in the order of their samples.
fn find_chunks(archive: &Archive, stem: &str) -> Result<Vec<Chunk>> {
    let mut chunks = Vec::new();
    for index in 0..archive.len() {
        if let Some(Ok(name)) = archive.name_for_index(index)
            && let Some(number) = chunk_number(&name, stem)
        {
            chunks.push(Chunk {
                number,
                name: name.to_string(),
            });
        }
    }
    chunks.sort();
    ensure!(
        !chunks.is_empty(),
        "it has no samples: there is no `{stem}` in the archive"
    );
    Ok(chunks)
}

/// `path` is where `input` is, if that is a plain file. A `rate` replaces the file's own.
pub fn open(
    input: Box<dyn Read>,
    path: Option<&Path>,
    rate: Option<i128>,
    limit_mib: u64,
) -> Result<Box<dyn Source>> {
    let mut archive = open_archive(input, path, limit_mib)?;
    let metadata = read_metadata(&mut archive)?;
    let device = logic_device(&metadata)?;

    let sample_bytes: usize = device
        .get("unitsize")
        .and_then(|size| size.parse().ok())
        .filter(|size| (1..=MAX_SAMPLE_BYTES).contains(size))
        .with_context(|| format!("`metadata` needs a `unitsize` from 1 to {MAX_SAMPLE_BYTES}"))?;
    let rate = rate
        .or_else(|| rate::parse_hertz(device.get("samplerate")?))
        .context("it has no sample rate; give one with --sample-rate")?;

    let mut names = Vec::new();
    let mut bits = Vec::new();
    for bit in 0..8 * sample_bytes {
        let key = format!("probe{}", bit + 1);
        if let Some(name) = device.get(key.as_str()) {
            names.push(name.replace("\\s", " "));
            bits.push(bit);
        }
    }
    let stem = device.get("capturefile").copied().unwrap_or_default();
    let chunks = find_chunks(&archive, stem)?;
    Ok(Box::new(Session {
        archive,
        chunks,
        sample_bytes,
        rate,
        names,
        bits,
        limit_mib,
    }))
}

/// Finds where the wanted channels change. Most of a capture is idle, and is passed a block of
/// samples at a time.
struct Scanner {
    sample_bytes: usize,
    rate: i128,
    resolution: i128,
    /// The bit of each wanted channel in a sample.
    bits: Vec<usize>,
    /// A block of samples in which those bits are set.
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
        for bit in &bits {
            mask[bit / 8] |= 1 << (bit % 8);
        }
        Self {
            sample_bytes,
            rate,
            resolution: rate::period(rate),
            bits,
            mask: mask.repeat(BLOCK_SAMPLES),
            previous: vec![0; BLOCK_SAMPLES * sample_bytes],
            levels: None,
            scanned: 0,
        }
    }

    fn levels_in(&self, sample: &[u8]) -> u32 {
        let mut levels = 0;
        for bit in self.bits.iter().rev() {
            let level = sample[bit / 8] >> (bit % 8) & 1;
            levels = levels << 1 | u32::from(level);
        }
        levels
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
    fn scan(&mut self, samples: &[u8], sink: Sink<'_>) -> Result<()> {
        for (index, block) in samples.chunks(self.mask.len()).enumerate() {
            if self.levels.is_none() || self.has_change(block) {
                let first = self.scanned + (index * BLOCK_SAMPLES) as u64;
                self.scan_block(block, first, sink)?;
            }
        }
        self.scanned += (samples.len() / self.sample_bytes) as u64;
        Ok(())
    }

    /// Looks at each sample of a block, of which the first has the number `first`.
    fn scan_block(&mut self, block: &[u8], first: u64, sink: Sink<'_>) -> Result<()> {
        let mut before = &self.previous[..self.sample_bytes];
        for (index, sample) in block.chunks_exact(self.sample_bytes).enumerate() {
            let is_repeat = self.levels.is_some() && sample.iter().eq(before);
            before = sample;
            if is_repeat {
                continue;
            }
            let levels = self.levels_in(sample);
            if self.levels != Some(levels) {
                self.levels = Some(levels);
                let time = rate::time_of((first + index as u64).into(), self.rate);
                sink(Change {
                    time,
                    levels,
                    resolution: self.resolution,
                })?;
            }
        }
        self.previous = before.repeat(BLOCK_SAMPLES);
        Ok(())
    }
}

impl Source for Session {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn run(&mut self, wanted: &[usize], sink: Sink<'_>, _: Warn<'_>) -> Result<()> {
        let bits = wanted.iter().map(|channel| self.bits[*channel]).collect();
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
                .by_name(name)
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
                scanner.scan(&buffer[..filled - held], sink)?;
                buffer.copy_within(filled - held..filled, 0);

                // The sizes in an archive's index need not be true.
                let unpacked_mib = (scanner.scanned * self.sample_bytes as u64) >> 20;
                ensure!(unpacked_mib <= self.limit_mib, past_limit(self.limit_mib));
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
