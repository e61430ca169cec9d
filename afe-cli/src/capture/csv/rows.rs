//! The rows of a table, one at a time.

use std::io::{self, Read};

use anyhow::{Result, ensure};
use csv::{ByteRecord, Position, Reader};

use super::cell;
use super::head::Start;

const ROW_BYTES: usize = 1 << 20;

/// Refuses a row so long that it would fill the memory.
struct ShortRows<R> {
    input: R,
    row_bytes: usize,
    in_quotes: bool,
}

impl<R: Read> Read for ShortRows<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        for byte in &buffer[..count] {
            self.in_quotes ^= *byte == b'"';
            let ends_row = matches!(byte, b'\n' | b'\r') && !self.in_quotes;
            self.row_bytes = if ends_row { 0 } else { self.row_bytes + 1 };
        }
        if self.row_bytes > ROW_BYTES {
            return Err(io::Error::other("a row is past the limit of 1 MiB"));
        }
        Ok(count)
    }
}

fn is_blank_or_comment(row: &ByteRecord) -> bool {
    row.iter().all(<[u8]>::is_empty)
        || cell::is_comment(&row[0])
        // A comment that starts with the delimiter, as sigrok's may, has an empty first cell.
        || (row[0].is_empty() && row.len() < 3)
}

pub struct Rows {
    reader: Reader<Box<dyn Read>>,
    lines_before: u64,
    /// The last that was read.
    pub row: ByteRecord,
}

impl Rows {
    /// `whole` is the file from its first byte.
    pub fn new(mut whole: Box<dyn Read>, start: Start) -> Result<Self> {
        io::copy(
            &mut whole.by_ref().take(start.bytes as u64),
            &mut io::sink(),
        )?;
        let input: Box<dyn Read> = Box::new(ShortRows {
            input: whole,
            row_bytes: 0,
            in_quotes: false,
        });
        Ok(Self {
            reader: cell::reader(start.delimiter, input),
            lines_before: start.lines as u64,
            row: ByteRecord::new(),
        })
    }

    /// Reads the next that has data, and returns whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        while self.reader.read_byte_record(&mut self.row)? {
            if !is_blank_or_comment(&self.row) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// That of the last row, from 1.
    pub fn line(&self) -> u64 {
        self.lines_before + self.row.position().map_or(0, Position::line)
    }

    /// A cell of the last row; empty if it has no such column.
    pub fn cell(&self, column: usize) -> &[u8] {
        self.row.get(column).unwrap_or_default()
    }

    /// Fails unless the last row has so many cells, or more that are empty.
    pub fn check_length(&self, needed: usize) -> Result<()> {
        let line = self.line();
        let cells = self.row.len();
        ensure!(
            cells >= needed,
            "line {line} has {cells} cells, not {needed}; the file may be cut short"
        );
        ensure!(
            self.row.iter().skip(needed).all(<[u8]>::is_empty),
            "line {line} has {cells} cells, not {needed}"
        );
        Ok(())
    }
}
