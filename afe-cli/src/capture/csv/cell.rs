//! Splitting a row into cells, and what a cell may hold.

use std::io::Read;
use std::time::UNIX_EPOCH;

use afe_codegen::number::Amount;
use csv::{Reader, ReaderBuilder, Trim};

/// Reads rows of any length, with their cells trimmed.
pub fn reader<R: Read>(delimiter: u8, input: R) -> Reader<R> {
    ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .from_reader(input)
}

/// Text in UTF-8, or else in Latin-1, where the micro sign is too.
pub fn text(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}

/// The cells of one line, without the empty ones at its end.
pub fn split(delimiter: u8, line: &[u8]) -> Vec<String> {
    let trimmed = |cell: &[u8]| text(cell).trim().to_owned();
    let mut cells: Vec<String> = if line.contains(&b'"') {
        let row = reader(delimiter, line).byte_records().flatten().next();
        row.unwrap_or_default().iter().map(trimmed).collect()
    } else {
        // Making a reader takes far longer than splitting a line.
        line.split(|byte| *byte == delimiter).map(trimmed).collect()
    };
    while cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    cells
}

/// Whether a cell says high; `None` if it is not a level.
pub fn level(cell: &[u8]) -> Option<bool> {
    match cell {
        // Nearly every cell is one of these two, which need no allocation.
        b"0" => Some(false),
        b"1" => Some(true),
        _ => match text(cell).trim().to_lowercase().as_str() {
            "0" | "0.0" | "0,0" | "l" | "low" | "false" => Some(false),
            "1" | "1.0" | "1,0" | "h" | "high" | "true" => Some(true),
            _ => number(cell)
                .filter(|one| [0.0, 1.0].contains(one))
                .map(|one| one == 1.0),
        },
    }
}

/// Whether a cell says that its level is not known.
pub fn is_unknown(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(|letter| b"xXzZuU".contains(letter))
}

/// A plain number, with a decimal point or comma.
pub fn number(cell: &[u8]) -> Option<f64> {
    let text = str::from_utf8(cell).ok()?;
    let number: f64 = text
        .parse()
        .or_else(|_| text.replace(',', ".").parse())
        .ok()?;
    number.is_finite().then_some(number)
}

/// The picoseconds since 1970 of a date such as `2026-03-01T10:00:07.000000500+00:00`. The zone is
/// left out, since only differences matter.
pub fn date(cell: &str) -> Option<i128> {
    let zone = cell
        .get(19..)?
        .find(['+', '-', 'Z'])
        .map_or(cell.len(), |at| 19 + at);
    let time = humantime::parse_rfc3339_weak(&cell[..zone]).ok()?;
    Some(time.duration_since(UNIX_EPOCH).ok()?.as_nanos() as i128 * 1_000)
}

/// A time or a plain number: `4.860 530 ms`, `-1,5e-6` or `12`.
pub fn amount(cell: &str) -> Option<Amount> {
    let plain: String = cell
        .chars()
        .filter(|char| !char.is_whitespace())
        .map(|char| if char == ',' { '.' } else { char })
        .collect();
    // Zeros at the end of a fraction would only use up the digits that an amount has.
    let is_padded = plain.contains('.') && plain.chars().all(|one| "-.0123456789".contains(one));
    let plain = if is_padded {
        plain.trim_end_matches('0').trim_end_matches('.')
    } else {
        &plain
    };
    let amount = Amount::parse(plain).ok()?;
    let may_be_time = amount.unit.is_empty() || amount.in_unit("s").is_some();
    may_be_time.then_some(amount)
}

pub fn is_comment(line: &[u8]) -> bool {
    matches!(
        line.trim_ascii_start(),
        [b';' | b'#' | b'%', ..] | [b'/', b'/', ..]
    )
}
