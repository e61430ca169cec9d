//! The header of a file, and its signals.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use flate2::read::GzDecoder;
use fst_reader::{FstHierarchyEntry, FstReader, FstVarType};

use super::numbers::{CORRUPT, byte, fixed};
use crate::capture::catalog::Catalog;
use crate::capture::options::Options;
use crate::capture::rate::Unit;
use crate::capture::timescale::Timescale;
use crate::files;

/// The type of the first block, and its length of 329.
const HEADER: &[u8] = &[0, 0, 0, 0, 0, 0, 0, 1, 73];
/// The type of a block that holds all the others in gzip, after two lengths.
const WRAPPER: u8 = 254;
const WRAPPER_BYTES: u64 = 17;
/// The types of other blocks.
const GEOMETRY: u8 = 3;
const HIERARCHIES: [u8; 3] = [4, 6, 7];
const UNFINISHED: u8 = 255;
/// The most that a table of signals may unpack to.
const TABLE_BYTES: u64 = 256 << 20;

type Reader = FstReader<BufReader<File>>;

#[derive(Default)]
pub struct Header {
    /// A signal's id is its index.
    pub catalog: Catalog,
    /// For each, the bytes of a value: its bits, unless it is a real number.
    pub sizes: Vec<u32>,
    pub timescale: Timescale,
}

pub fn is_fst(start: &[u8]) -> bool {
    let is_wrapped = start.first() == Some(&WRAPPER) && start.get(17..19) == Some(&[0x1F, 0x8B]);
    start.starts_with(HEADER) || is_wrapped
}

/// The library panics on some corrupt files.
fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    panic::set_hook(hook);
    outcome.unwrap_or_else(|_| Err(anyhow!(CORRUPT)))
}

/// The file, or a temporary one with what its wrapper holds.
pub fn unwrapped(mut file: File, options: &Options) -> Result<File> {
    let start = files::read_head(&mut file, WRAPPER_BYTES as usize)?;
    if start.first() == Some(&WRAPPER) {
        let limit = options.max_unpacked_bytes();
        let mut blocks = GzDecoder::new(file).take(limit.saturating_add(1));
        file = tempfile::tempfile()?;
        let size = io::copy(&mut blocks, &mut file).context(CORRUPT)?;
        ensure!(size <= limit, options.past_limit());
    }
    file.rewind()?;
    Ok(file)
}

/// The library would go round for ever on a block of a wrong length, and take as much memory as
/// one claims to unpack to.
fn check_blocks(file: &mut File) -> Result<()> {
    let end = file.seek(SeekFrom::End(0))?;
    let mut place = file.seek(SeekFrom::Start(0))?;
    while place < end {
        let kind = byte(file)?;
        let length = fixed(file)?;
        if kind == UNFINISHED && length == 0 {
            break;
        }
        ensure!(
            (8..end - place).contains(&length),
            "a block has a wrong length"
        );
        for _ in 0..claimed_sizes(kind) {
            ensure!(
                fixed(file)? <= TABLE_BYTES,
                "its signals are past the limit of {} MiB",
                TABLE_BYTES >> 20
            );
        }
        place = file.seek(SeekFrom::Start(place + 1 + length))?;
    }
    Ok(file.rewind()?)
}

/// How many sizes a block of some type begins with, of tables that the library holds.
fn claimed_sizes(kind: u8) -> usize {
    match kind {
        GEOMETRY => 2,
        _ => usize::from(HIERARCHIES.contains(&kind)),
    }
}

fn open_reader(file: File, path: Option<&Path>) -> Result<Reader> {
    // A simulation that is cut off leaves the hierarchy in a file of its own.
    let beside = path.and_then(|path| File::open(path.with_added_extension("hier")).ok());
    let file = BufReader::new(file);
    let opened = match beside {
        Some(hierarchy) => FstReader::open_incomplete(file, BufReader::new(hierarchy)),
        None => FstReader::open(file),
    };
    opened.context(CORRUPT)
}

impl Header {
    /// `path` is where the file is, if it has a name.
    pub fn read(mut file: File, path: Option<&Path>) -> Result<Self> {
        check_blocks(&mut file).context(CORRUPT)?;
        guarded(|| {
            let mut reader = open_reader(file, path)?;
            let mut header = Self::default();
            let own = reader.get_header();
            header.timescale.unit = Unit::of_seconds(10f64.powi(own.timescale_exponent.into()));
            header.timescale.take_version(&own.version);
            let mut outcome = Ok(());
            let reading = reader.read_hierarchy(|entry| {
                if outcome.is_ok() {
                    outcome = header.declare(entry);
                }
            });
            reading.context(CORRUPT).and(outcome).map(|()| header)
        })
    }

    fn declare(&mut self, entry: FstHierarchyEntry) -> Result<()> {
        match entry {
            FstHierarchyEntry::Scope { name, .. } => self.catalog.enter(&name)?,
            FstHierarchyEntry::UpScope => self.catalog.leave(),
            FstHierarchyEntry::Var {
                tpe,
                name,
                length,
                handle,
                is_alias,
                ..
            } => {
                let other_size = match tpe {
                    FstVarType::GenericString => Some(0),
                    // Each bit has two strengths too.
                    FstVarType::Port => Some(length.saturating_mul(3).saturating_add(2)),
                    _ => tpe.is_real().then_some(8),
                };
                if !is_alias {
                    self.sizes.push(other_size.unwrap_or(length));
                }
                if other_size.is_none() {
                    self.catalog.add(&name, length, handle.get_index() as u64)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}
