//! Reading the rows of a table as changes.

use std::io::{self, Cursor, Read};

use afe_codegen::number::{Amount, gcd};
use anyhow::{Context, Result, ensure};
use csv::{ByteRecord, Position, Reader};

use super::cell;
use super::header::{Header, Timing};
use crate::capture::rate;
use crate::capture::source::{Change, Settler, Sink, Source, Warn};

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

/// A file whose header has been read.
struct Table {
    header: Header,
    rows: Reader<Box<dyn Read>>,
}

/// `head` is the start of the file, with all of its header. A `rate` replaces the file's own.
pub fn open(mut head: Vec<u8>, rest: Box<dyn Read>, rate: Option<i128>) -> Result<Box<dyn Source>> {
    let header = Header::read(&head, rate)?;
    let first_rows = head.split_off(header.bytes);
    let input: Box<dyn Read> = Box::new(ShortRows {
        input: Cursor::new(first_rows).chain(rest),
        row_bytes: 0,
        in_quotes: false,
    });
    let rows = cell::reader(header.delimiter, input);
    Ok(Box::new(Table { header, rows }))
}

fn is_blank_or_comment(row: &ByteRecord) -> bool {
    row.iter().all(<[u8]>::is_empty)
        || cell::is_comment(&row[0])
        // A comment that starts with the delimiter, as sigrok's may, has an empty first cell.
        || (row[0].is_empty() && row.len() < 3)
}

impl Table {
    fn check_length(&self, row: &ByteRecord, line: u64) -> Result<()> {
        let cells = row.len();
        let needed = usize::from(self.header.time_column.is_some()) + self.header.names.len();
        ensure!(
            cells >= needed,
            "line {line} has {cells} cells, not {needed}; the file may be cut short"
        );
        ensure!(
            row.iter().skip(needed).all(<[u8]>::is_empty),
            "line {line} has {cells} cells, not {needed}"
        );
        Ok(())
    }

    fn column_of(&self, channel: usize) -> usize {
        match self.header.time_column {
            Some(time_column) if channel >= time_column => channel + 1,
            _ => channel,
        }
    }

    fn levels(&self, row: &ByteRecord, wanted: &[usize], line: u64) -> Result<u32> {
        let mut levels = 0;
        for (place, &channel) in wanted.iter().enumerate() {
            let bytes = &row[self.column_of(channel)];
            let high = cell::level(bytes).with_context(|| {
                let text = cell::text(bytes);
                let name = &self.header.names[channel];
                format!("line {line}: `{text}` in `{name}` is neither 0 nor 1")
            })?;
            levels |= u32::from(high) << place;
        }
        Ok(levels)
    }

    /// Empty if there is no column of times.
    fn time_cell(&self, row: &ByteRecord) -> String {
        let bytes = self.header.time_column.and_then(|column| row.get(column));
        cell::text(bytes.unwrap_or_default())
    }

    /// The picoseconds of the row that follows `earlier_rows` others.
    fn time(&self, row: &ByteRecord, earlier_rows: i128) -> Option<i128> {
        let picos = match self.header.timing {
            Timing::Rows { rate } => rate::time_of(earlier_rows, rate),
            Timing::Samples { rate } => {
                let sample = cell::amount(&self.time_cell(row))?;
                if !sample.unit.is_empty() {
                    return None;
                }
                rate::time_of(sample.number.floor(), rate)
            }
            Timing::Times { unit } => {
                let mut time: Amount = cell::amount(&self.time_cell(row))?;
                if time.unit.is_empty() {
                    time.unit = unit.to_owned();
                }
                time.in_unit("s")?.shifted(12)?.round()
            }
        };
        (picos.abs() < 1 << 100).then_some(picos)
    }

    fn read_changes(
        &mut self,
        wanted: &[usize],
        settler: &mut Settler,
        sink: Sink<'_>,
    ) -> Result<()> {
        let sample_period = self.header.rate.map(rate::period);
        // With no rate given, samples are taken to lie on the coarsest grid that fits so far.
        let mut grid = 0;
        let mut row = ByteRecord::new();
        let mut rows_read = 0;
        let mut last: Option<Change> = None;
        while self.rows.read_byte_record(&mut row)? {
            if is_blank_or_comment(&row) {
                continue;
            }
            let line = self.header.lines as u64 + row.position().map_or(0, Position::line);
            self.check_length(&row, line)?;
            let levels = self.levels(&row, wanted, line)?;
            rows_read += 1;
            if last.is_some_and(|last| last.levels == levels) {
                continue;
            }
            let time = self.time(&row, rows_read - 1).with_context(|| {
                let text = self.time_cell(&row);
                format!("line {line}: `{text}` is not a time such as `1.5 ms`")
            })?;
            if let Some(last) = last {
                ensure!(time >= last.time, "time goes backwards at line {line}");
                grid = gcd(grid, time - last.time);
            }
            let change = Change {
                time,
                levels,
                resolution: sample_period.unwrap_or(grid),
            };
            last = Some(change);
            settler.push(change, sink)?;
        }
        Ok(())
    }
}

impl Source for Table {
    fn names(&self) -> &[String] {
        &self.header.names
    }

    fn run(&mut self, wanted: &[usize], sink: Sink<'_>, _: Warn<'_>) -> Result<()> {
        let mut settler = Settler::default();
        let outcome = self.read_changes(wanted, &mut settler, sink);
        settler.flush(sink)?;
        outcome
    }
}
