//! The first lines of a table, from which its layout is worked out.

use super::cell;

/// In the order in which they are tried. A comma may also be a decimal point, so it is last.
pub const DELIMITERS: [u8; 4] = [b';', b'\t', b'|', b','];
/// How much of a text is looked at, for its format and a table's header.
pub const HEAD_BYTES: usize = 256 << 10;
/// The lines in which the first row of data is looked for.
const MAX_PREAMBLE: usize = 1_000;
/// The rows of data that are looked at.
const MAX_ROWS: usize = 2_000;

/// Where the rows of data begin, and how their cells are parted.
#[derive(Clone, Copy)]
pub struct Start {
    pub delimiter: u8,
    /// The lines before them.
    pub lines: usize,
    /// The length of those lines.
    pub bytes: usize,
}

pub struct Head<'a> {
    /// Each with its end.
    lines: Vec<&'a [u8]>,
}

impl<'a> Head<'a> {
    pub fn new(start: &'a [u8]) -> Self {
        let line_end = if start.contains(&b'\n') { b'\n' } else { b'\r' };
        // The last line of a longer file may be cut.
        let last_end = start.iter().rposition(|byte| *byte == line_end);
        let cut = last_end.filter(|_| start.len() >= HEAD_BYTES);
        let whole = &start[..cut.map_or(start.len(), |end| end + 1)];
        let lines = whole.split_inclusive(move |byte| *byte == line_end);
        Self {
            lines: lines.take(MAX_PREAMBLE + MAX_ROWS).collect(),
        }
    }

    /// Those that may come before the data, or be its first row.
    pub fn early_lines(&self) -> &[&'a [u8]] {
        &self.lines[..self.lines.len().min(MAX_PREAMBLE)]
    }

    /// The first line with a cell that `is_wanted`, and the delimiter that shows it.
    pub fn find(&self, is_wanted: impl Fn(&[String]) -> bool) -> Option<(usize, u8)> {
        for (index, line) in self.early_lines().iter().enumerate() {
            let present = DELIMITERS.into_iter().filter(|one| line.contains(one));
            for delimiter in present.filter(|_| !cell::is_comment(line)) {
                if is_wanted(&cell::split(delimiter, line)) {
                    return Some((index, delimiter));
                }
            }
        }
        None
    }

    pub fn start(&self, lines: usize, delimiter: u8) -> Start {
        let before = self.lines.iter().take(lines);
        Start {
            delimiter,
            lines,
            bytes: before.map(|line| line.len()).sum(),
        }
    }

    /// The cells of a line; none past the end.
    pub fn cells(&self, line: usize, delimiter: u8) -> Vec<String> {
        let line = self.lines.get(line).copied().unwrap_or_default();
        cell::split(delimiter, line)
    }

    /// The first rows of data.
    pub fn rows(&self, start: Start) -> Vec<Vec<String>> {
        let lines = self.lines.iter().skip(start.lines);
        let data = lines.filter(|line| !cell::is_comment(line)).take(MAX_ROWS);
        let rows = data.map(|line| cell::split(start.delimiter, line));
        rows.filter(|row| !row.is_empty()).collect()
    }
}

/// The cells of some rows that are in one column, and are not empty.
pub fn column(rows: &[Vec<String>], index: usize) -> impl Iterator<Item = &str> + Clone {
    let cells = rows.iter().filter_map(move |row| row.get(index));
    cells.map(String::as_str).filter(|cell| !cell.is_empty())
}
