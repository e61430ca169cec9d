//! The layout of a table from Vivado's integrated logic analyser: three columns of its own and then
//! the probes, with a row for each sample. Newer versions give each radix in a second row.

use anyhow::Result;

use super::head::Head;
use super::layout::{Column, Layout};
use super::times::Timing;
use crate::capture::options::Options;
use crate::capture::rate::{self, Unit};

/// The sample in the buffer, the one in its window, and the trigger.
const OWN_COLUMNS: usize = 3;

/// Its line of headings, and the delimiter.
pub fn find(head: &Head<'_>) -> Option<(usize, u8)> {
    head.find(|cells| {
        cells
            .first()
            .is_some_and(|one| one.eq_ignore_ascii_case("Sample in Buffer"))
    })
}

pub fn layout(
    head: &Head<'_>,
    (line, delimiter): (usize, u8),
    options: &Options,
) -> Result<Layout> {
    let names = head.cells(line, delimiter);
    let mut radixes = head.cells(line + 1, delimiter);
    let has_radixes = radixes
        .first()
        .is_some_and(|one| one.starts_with(char::is_alphabetic));
    if !has_radixes {
        radixes.clear();
    }
    let start = head.start(line + 1 + usize::from(has_radixes), delimiter);
    let rows = head.rows(start);
    let column = |(index, name): (usize, &String)| {
        let radix = radixes.get(index).map(String::as_str);
        Column::named(index, name, radix, &rows, options)
    };
    let rate = options.rate_or(None, "the rows of Vivado's ILA are samples with no times")?;
    let has_windows = rows.iter().any(|row| row.first() != row.get(1));
    let warning = "it has several windows, which are taken to follow each other with no pause";
    Ok(Layout {
        start,
        cells: Some(names.len()),
        timing: Timing::column(0, Unit::of_rate(rate)),
        period: Some(rate::period(rate)),
        columns: names
            .iter()
            .enumerate()
            .skip(OWN_COLUMNS)
            .map(column)
            .collect(),
        warning: has_windows.then(|| warning.to_owned()),
    })
}
