//! A block of changes. It has its first and last time, every signal's value at the first, each
//! signal's changes, an index of those, and the times at which anything changes.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Take};
use std::ops::Range;

use anyhow::{Context, Result, ensure};

use super::numbers::{byte, fixed, signed, unsigned};
use super::unpack::{Method, Unpacked, unpack};
use crate::capture::options::Options;

/// The types of such blocks. The index of the last has signed numbers.
const KINDS: [u8; 3] = [1, 5, 8];
/// After the times come their size, their packed size and their count.
const TRAILER_BYTES: u64 = 24;

/// What the index says of the next signals.
enum Entry {
    /// Its changes begin so many bytes after the last ones.
    Later(u64),
    /// It has the changes of the signal with this handle, from 1; or for 0, as the last such has.
    Alias(u64),
    /// So many have none.
    Quiet(u64),
}

fn entry(index: &mut impl BufRead, is_signed: bool) -> Result<Entry> {
    // A count of quiet signals is never signed, and is told by its lowest bit.
    let is_odd = index
        .fill_buf()?
        .first()
        .is_some_and(|first| first & 1 != 0);
    let number = if is_signed && is_odd {
        signed(index)?
    } else {
        unsigned(index)? as i64
    };
    Ok(match (number & 1, number >> 1) {
        (0, 0) if !is_signed => Entry::Alias(unsigned(index)?),
        (0, count) => Entry::Quiet(count as u64),
        (_, offset @ 1..) => Entry::Later(offset as u64),
        (_, handle) => Entry::Alias(handle.unsigned_abs()),
    })
}

/// Where the changes of a signal are.
enum Place {
    Nowhere,
    At(Range<u64>),
    /// Where those of the signal with this index are.
    AsOf(u64),
}

pub struct Block<'a> {
    file: &'a mut BufReader<File>,
    options: &'a Options,
    has_signed_index: bool,
    pub first_time: u64,
    /// Where the first values are, and their size unpacked.
    first_values: (Range<u64>, u64),
    /// Where the changes are, from the byte that says how they are packed.
    changes: Range<u64>,
    index: Range<u64>,
    /// Where the times are, and their size unpacked.
    times: (Range<u64>, u64),
    pub time_count: u64,
}

fn before(place: u64, bytes: u64) -> Result<u64> {
    place
        .checked_sub(bytes)
        .context("a block is shorter than its parts")
}

impl<'a> Block<'a> {
    /// The one at `place`, if it has changes; and where the next begins.
    pub fn at(
        file: &'a mut BufReader<File>,
        place: u64,
        options: &'a Options,
    ) -> Result<(Option<Self>, u64)> {
        file.seek(SeekFrom::Start(place))?;
        let kind = byte(file)?;
        let length = fixed(file)?;
        // A writer that is cut off leaves its last block with no length.
        let end = if length == 0 {
            u64::MAX
        } else {
            (place + 1).saturating_add(length)
        };
        if !KINDS.contains(&kind) {
            return Ok((None, end));
        }
        let first_time = fixed(file)?;
        // Its last time, and the memory that its writer would need.
        file.seek_relative(16)?;
        let size = unsigned(file)?;
        let packed_size = unsigned(file)?;
        let _signals = unsigned(file)?;
        let start = file.stream_position()?;
        let first_values = (start..start.saturating_add(packed_size), size);
        file.seek(SeekFrom::Start(first_values.0.end))?;
        let _signals = unsigned(file)?;
        let changes_start = file.stream_position()?;

        let times_end = file.seek(SeekFrom::Start(before(end, TRAILER_BYTES)?))?;
        let times_size = fixed(file)?;
        let times_start = before(times_end, fixed(file)?)?;
        let time_count = fixed(file)?;
        let index_end = file.seek(SeekFrom::Start(before(times_start, 8)?))?;
        let index_start = before(index_end, fixed(file)?)?;
        let block = Self {
            file,
            options,
            has_signed_index: kind == 8,
            first_time,
            first_values,
            changes: changes_start..index_start,
            index: index_start..index_end,
            times: (times_start..times_end, times_size),
            time_count,
        };
        Ok((Some(block), end))
    }

    fn part(&mut self, place: &Range<u64>) -> Result<Take<&mut BufReader<File>>> {
        self.file.seek(SeekFrom::Start(place.start))?;
        Ok(self.file.by_ref().take(before(place.end, place.start)?))
    }

    fn check_size(&self, size: u64) -> Result<()> {
        ensure!(
            size <= self.options.max_unpacked_bytes(),
            self.options.past_limit()
        );
        Ok(())
    }

    /// A part that is in zlib if that makes it smaller.
    fn table(&mut self, (place, size): (Range<u64>, u64)) -> Result<Unpacked> {
        self.check_size(size)?;
        let packed = self.part(&place)?;
        let method = if packed.limit() == size {
            Method::Stored
        } else {
            Method::Zlib
        };
        unpack(packed, method, size)
    }

    /// The step to each from the last.
    pub fn times(&mut self) -> Result<Unpacked> {
        self.table(self.times.clone())
    }

    /// A letter for each bit of each signal.
    pub fn first_values(&mut self) -> Result<Unpacked> {
        self.table(self.first_values.clone())
    }

    fn look_up(&mut self, signal: u64) -> Result<Place> {
        let is_signed = self.has_signed_index;
        let Range {
            start: mut place,
            end,
        } = self.changes;
        let mut index = self.part(&self.index.clone())?;
        let mut number = 0u64;
        let mut alias = 0;
        let mut start = None;
        while !index.fill_buf()?.is_empty() && (number <= signal || start.is_some()) {
            let mut count = 1;
            match entry(&mut index, is_signed)? {
                Entry::Later(offset) => {
                    place = place.saturating_add(offset);
                    if let Some(start) = start {
                        return Ok(Place::At(start..place));
                    }
                    start = (number == signal).then_some(place);
                }
                Entry::Alias(handle) => {
                    alias = handle.checked_sub(1).unwrap_or(alias);
                    if number == signal {
                        return Ok(Place::AsOf(alias));
                    }
                }
                Entry::Quiet(quiet) => count = quiet,
            }
            number = number.saturating_add(count);
        }
        Ok(start.map_or(Place::Nowhere, |start| Place::At(start..end)))
    }

    /// Those of the signal with an index; `None` if it has none here.
    pub fn changes(&mut self, signal: u64) -> Result<Option<Unpacked>> {
        let mut found = self.look_up(signal)?;
        if let Place::AsOf(other) = found {
            found = self.look_up(other)?;
        }
        let Place::At(place) = found else {
            return Ok(None);
        };
        let method = match byte(&mut self.part(&self.changes.clone())?)? {
            b'4' => Method::Lz4,
            b'F' => Method::FastLz,
            _ => Method::Zlib,
        };
        let size = unsigned(&mut self.part(&place)?)?;
        self.check_size(size)?;
        let start = self.file.stream_position()?;
        let packed = self.part(&(start..place.end))?;
        let stored_size = packed.limit();
        match size {
            0 => unpack(packed, Method::Stored, stored_size).map(Some),
            _ => unpack(packed, method, size).map(Some),
        }
    }
}
