//! Working out from its first lines how a table is laid out.

use anyhow::{Context, Result};

use super::cell;
use crate::capture::rate::parse_hertz;

/// The lines in which the first row of levels is looked for.
const MAX_LINES: usize = 1_000;
/// In the order in which they are tried. A comma may also be a decimal point, so it is last.
const DELIMITERS: [u8; 4] = [b';', b'\t', b'|', b','];
const TIME_UNITS: [(&str, &str); 5] = [
    ("ps", "picoseconds"),
    ("ns", "nanoseconds"),
    ("us", "microseconds"),
    ("ms", "milliseconds"),
    ("s", "seconds"),
];

/// What the column of times counts.
#[derive(Clone, Copy)]
enum Counts {
    Samples,
    Time { unit: &'static str },
}

#[derive(Clone, Copy)]
struct TimeColumn {
    index: usize,
    counts: Counts,
}

/// How the time of a row is found.
#[derive(Clone, Copy)]
pub enum Timing {
    /// There is no column of times: each row is a sample.
    Rows { rate: i128 },
    /// The column has the numbers of samples.
    Samples { rate: i128 },
    /// The column has times, in this unit where they have none of their own.
    Times { unit: &'static str },
}

/// How a table is laid out.
pub struct Header {
    pub delimiter: u8,
    /// The lines before the first row of levels.
    pub lines: usize,
    /// The length of those lines.
    pub bytes: usize,
    pub time_column: Option<usize>,
    pub timing: Timing,
    pub rate: Option<i128>,
    /// One for each column but that of the times.
    pub names: Vec<String>,
}

impl Header {
    /// `head` is the start of the file. A `rate` replaces the file's own.
    pub fn read(head: &[u8], rate: Option<i128>) -> Result<Self> {
        let line_end = if head.contains(&b'\n') { b'\n' } else { b'\r' };
        let lines: Vec<&[u8]> = head
            .split_inclusive(|byte| *byte == line_end)
            .take(MAX_LINES)
            .collect();
        let (first, delimiter) = first_row_of_levels(&lines).context(
            "this is not a .sr or VCD file, nor a CSV with rows of 0 and 1 near its start",
        )?;
        let preamble = &lines[..first];
        let first_row = cell::split(delimiter, lines[first]);

        let mut headings = headings(preamble, delimiter, first_row.len());
        let time_column = time_column(&headings, &first_row);
        if let Some(column) = time_column
            && column.index < headings.len()
        {
            headings.remove(column.index);
        }
        let channels = first_row.len() - usize::from(time_column.is_some());
        let rate = rate.or_else(|| parse_hertz(&noted(preamble, "samplerate")?));
        Ok(Self {
            delimiter,
            lines: first,
            bytes: preamble.iter().map(|line| line.len()).sum(),
            time_column: time_column.map(|column| column.index),
            timing: timing(time_column, rate)?,
            rate,
            names: channel_names(preamble, headings, channels),
        })
    }
}

/// The index of the first line that has levels, and the delimiter that shows them.
fn first_row_of_levels(lines: &[&[u8]]) -> Option<(usize, u8)> {
    for (index, line) in lines.iter().enumerate() {
        if cell::is_comment(line) {
            continue;
        }
        for delimiter in DELIMITERS {
            if has_levels(&cell::split(delimiter, line)) {
                return Some((index, delimiter));
            }
        }
    }
    None
}

/// Whether a row has levels, and is not a row of headings such as `Time,0,1,2` or `0,1,2`.
fn has_levels(cells: &[String]) -> bool {
    let is_level = |text: &&String| cell::level(text.as_bytes()).is_some();
    let heads_time = |text: &String| cell::amount(text).is_none() && counted_by(text).is_some();
    let is_own_index = |(index, text): (usize, &String)| text.parse() == Ok(index);

    let levels = cells.iter().filter(is_level).count();
    let numbers_columns = cells.len() > 2 && cells.iter().enumerate().all(is_own_index);
    levels >= 2 && !cells.iter().any(heads_time) && !numbers_columns
}

/// What a column of this name counts; `None` if it is a channel.
fn counted_by(heading: &str) -> Option<Counts> {
    let heading = heading.to_lowercase().replace(['µ', 'μ'], "u");
    let words: Vec<&str> = heading.split(|char: char| !char.is_alphabetic()).collect();
    let has = |word: &str| words.contains(&word);
    for (unit, in_full) in TIME_UNITS {
        if has(unit) || has(in_full) {
            return Some(Counts::Time { unit });
        }
    }
    if has("sample") || has("samples") || has("index") {
        Some(Counts::Samples)
    } else if heading.contains("time") || heading == "t" {
        Some(Counts::Time { unit: "s" })
    } else {
        None
    }
}

/// The cells of the last line that has one for each column; none if there is no such line.
fn headings(preamble: &[&[u8]], delimiter: u8, columns: usize) -> Vec<String> {
    for line in preamble.iter().rev().filter(|line| !line.starts_with(b";")) {
        let line = line.strip_prefix(b"#").unwrap_or(line);
        let cells = cell::split(delimiter, line);
        if cells.len() == columns {
            return cells;
        }
    }
    Vec::new()
}

fn time_column(headings: &[String], first_row: &[String]) -> Option<TimeColumn> {
    for (index, heading) in headings.iter().enumerate() {
        // Further right, a name such as `S` or `Index` is more likely that of a channel.
        let may_be_time = index == 0 || heading.to_lowercase().contains("time");
        if may_be_time && let Some(counts) = counted_by(heading) {
            return Some(TimeColumn { index, counts });
        }
    }
    let first = &first_row[0];
    let is_time = cell::amount(first).is_some() && cell::level(first.as_bytes()).is_none();
    is_time.then_some(TimeColumn {
        index: 0,
        counts: Counts::Time { unit: "s" },
    })
}

fn timing(column: Option<TimeColumn>, rate: Option<i128>) -> Result<Timing> {
    let rate = rate.context("it has no times and no sample rate; give one with --sample-rate");
    Ok(match column.map(|column| column.counts) {
        None => Timing::Rows { rate: rate? },
        Some(Counts::Samples) => Timing::Samples { rate: rate? },
        Some(Counts::Time { unit }) => Timing::Times { unit },
    })
}

/// The value in a line such as `; Sample rate: 24 MHz`. `key` is in lower case, with no spaces.
fn noted(preamble: &[&[u8]], key: &str) -> Option<String> {
    for line in preamble {
        let line = cell::text(line);
        let has_key = line.to_lowercase().replace(' ', "").contains(key);
        if has_key && let Some((_, value)) = line.split_once([':', '=']) {
            return Some(value.trim().trim_end_matches([';', ',']).to_owned());
        }
    }
    None
}

fn channel_names(preamble: &[&[u8]], headings: Vec<String>, channels: usize) -> Vec<String> {
    // sigrok puts the names in a comment, and heads each column `logic`.
    if headings.iter().all(|heading| heading == "logic")
        && let Some(listed) = noted(preamble, "channels(")
    {
        let names: Vec<String> = listed
            .split(',')
            .map(|name| name.trim().to_owned())
            .collect();
        if names.len() == channels {
            return names;
        }
    }
    if headings.is_empty() {
        return (0..channels).map(|channel| channel.to_string()).collect();
    }
    headings
}
