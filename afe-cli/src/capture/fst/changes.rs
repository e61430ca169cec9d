//! The changes of the wanted signals, in the order of their times.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use afe_codegen::number::Fraction;
use anyhow::{Context, Result, ensure};

use super::block::Block;
use super::header::{Header, unwrapped};
use super::numbers::{CORRUPT, byte, unsigned};
use super::unpack::Unpacked;
use crate::capture::catalog::{Catalog, Channel};
use crate::capture::levels::{Tracker, bit_of_value};
use crate::capture::options::Options;
use crate::capture::rate::Unit;
use crate::capture::source::Source;
use crate::files;

/// The levels other than 0 and 1 that a single bit can have, by their codes.
const OTHER_LEVELS: &[u8; 8] = b"xzhuwl-?";

struct Fst {
    file: BufReader<File>,
    header: Header,
    options: Options,
}

/// `path` is where `input` is, if that is a plain file.
pub fn open(
    input: Box<dyn Read>,
    path: Option<&Path>,
    options: &Options,
) -> Result<Box<dyn Source>> {
    let file = unwrapped(files::seekable(input, path)?, options)?;
    Ok(Box::new(Fst {
        header: Header::read(file.try_clone()?, path)?,
        file: BufReader::new(file),
        options: options.clone(),
    }))
}

fn skip(input: &mut Unpacked, bytes: u64) -> Result<()> {
    let skipped = io::copy(&mut input.take(bytes), &mut io::sink())?;
    ensure!(skipped == bytes, "a value is cut short");
    Ok(())
}

/// One wanted channel in one block.
struct Cursor {
    changes: Unpacked,
    width: u64,
    /// The channel's place in a value, from its start.
    offset: u64,
    /// Its next change: the place among the block's times, and the level's letter.
    next: Option<(u64, u8)>,
}

impl Cursor {
    /// Reads the change that follows the one at the time with the place `last`.
    fn advance(&mut self, last: u64) -> Result<()> {
        if self.changes.fill_buf()?.is_empty() {
            self.next = None;
            return Ok(());
        }
        let number = unsigned(&mut self.changes)?;
        let is_binary = number & 1 == 0;
        let (step, letter) = match (self.width, is_binary) {
            (1, true) => (number >> 2, b'0' + (number >> 1 & 1) as u8),
            (1, false) => (number >> 4, OTHER_LEVELS[(number >> 1 & 7) as usize]),
            (_, true) => {
                let bits = self.one_of(self.width.div_ceil(8), self.offset / 8)?;
                (number >> 1, b'0' + (bits >> (7 - self.offset % 8) & 1))
            }
            (_, false) => (number >> 1, self.one_of(self.width, self.offset)?),
        };
        self.next = Some((last.saturating_add(step), letter));
        Ok(())
    }

    /// Reads so many bytes, and gives one of them.
    fn one_of(&mut self, count: u64, index: u64) -> Result<u8> {
        skip(&mut self.changes, index)?;
        let found = byte(&mut self.changes)?;
        skip(&mut self.changes, count - index - 1)?;
        Ok(found)
    }
}

/// What goes through the blocks.
struct Reading<'a, 't> {
    sizes: &'a [u32],
    wanted: &'a [Channel],
    unit: Unit,
    tracker: &'a mut Tracker<'t>,
    is_first: bool,
}

impl Reading<'_, '_> {
    /// The width of a channel's signal, and its place in a value.
    fn place(&self, channel: &Channel) -> Result<(u64, u64)> {
        let width = self
            .sizes
            .get(channel.id as usize)
            .filter(|width| channel.bit < **width);
        let width = u64::from(*width.context("an alias differs from its signal")?);
        Ok((width, width - 1 - u64::from(channel.bit)))
    }

    fn advance(&mut self, ticks: u64) -> Result<()> {
        let time = self
            .unit
            .times(Fraction::whole(ticks.into()))
            .context(CORRUPT)?;
        ensure!(
            self.tracker.advance(time)?,
            "time goes backwards at {ticks}"
        );
        Ok(())
    }

    /// Takes the values from before the first change.
    fn take_first_values(&mut self, block: &mut Block<'_>) -> Result<()> {
        let mut values = block.first_values()?;
        for (place, channel) in self.wanted.iter().enumerate() {
            let (_, offset) = self.place(channel)?;
            let earlier = self.sizes.iter().take(channel.id as usize);
            values.seek(SeekFrom::Start(
                offset + earlier.map(|size| u64::from(*size)).sum::<u64>(),
            ))?;
            self.tracker
                .set(place, bit_of_value(&[byte(&mut values)?], 0));
        }
        Ok(())
    }

    fn cursor(&self, block: &mut Block<'_>, channel: &Channel) -> Result<Option<Cursor>> {
        let (width, offset) = self.place(channel)?;
        let Some(changes) = block.changes(channel.id)? else {
            return Ok(None);
        };
        let mut cursor = Cursor {
            changes,
            width,
            offset,
            next: None,
        };
        cursor.advance(0)?;
        Ok(Some(cursor))
    }

    fn take(&mut self, block: &mut Block<'_>) -> Result<()> {
        let mut times = block.times().context(CORRUPT)?;
        // Where changes begin at once, some writers leave the first values out.
        let first_change = unsigned(&mut times).unwrap_or(u64::MAX);
        if std::mem::take(&mut self.is_first) && first_change > block.first_time {
            self.advance(block.first_time)?;
            self.take_first_values(block).context(CORRUPT)?;
        }
        times.rewind()?;
        let cursors = self
            .wanted
            .iter()
            .map(|channel| self.cursor(block, channel));
        let mut cursors = cursors
            .collect::<Result<Vec<Option<Cursor>>>>()
            .context(CORRUPT)?;
        let mut ticks = 0u64;
        for now in 0..block.time_count {
            ticks = ticks.saturating_add(unsigned(&mut times).context(CORRUPT)?);
            for (place, cursor) in cursors.iter_mut().enumerate() {
                while let Some(cursor) = cursor
                    && let Some((_, letter)) = cursor.next.filter(|(due, _)| *due == now)
                {
                    self.advance(ticks)?;
                    self.tracker.set(place, bit_of_value(&[letter], 0));
                    cursor.advance(now).context(CORRUPT)?;
                }
            }
        }
        Ok(())
    }
}

impl Source for Fst {
    fn catalog(&self) -> &Catalog {
        &self.header.catalog
    }

    fn run(&mut self, wanted: &[Channel], tracker: &mut Tracker<'_>) -> Result<()> {
        let (unit, resolution) = self.header.timescale.settle(&self.options)?;
        tracker.resolution = resolution;
        let mut reading = Reading {
            sizes: &self.header.sizes,
            wanted,
            unit,
            tracker,
            is_first: true,
        };
        let end = self.file.seek(SeekFrom::End(0))?;
        let mut place = 0;
        while place < end {
            let block;
            (block, place) = Block::at(&mut self.file, place, &self.options).context(CORRUPT)?;
            block.map_or(Ok(()), |mut block| reading.take(&mut block))?;
        }
        Ok(())
    }
}
