//! The layout of a table from Quartus's SignalTap. Under `Groups:` each bus has a line with its
//! members and its radix. Under `Data:` come the headings, and a row for each sample.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result};

use super::head::{Head, column};
use super::layout::{Column, Kind, Layout};
use super::times::Timing;
use super::{bus, cell};
use crate::capture::options::Options;
use crate::capture::rate::{self, Unit};

const TIME_HEADING: &str = "time unit:";

/// Its line of headings, and the delimiter.
pub fn find(head: &Head<'_>) -> Option<(usize, u8)> {
    let begins_headings = |line: &&[u8]| {
        let line = line.strip_prefix(b"\"").unwrap_or(line);
        line.starts_with(TIME_HEADING.as_bytes())
    };
    let lines = head.early_lines();
    let line = lines.iter().position(begins_headings)?;
    // Names have `|` in them.
    let delimiter = lines[line].iter().find(|byte| b",;\t".contains(byte))?;
    Some((line, *delimiter))
}

/// For the name of each bus, its members and then its radix.
fn groups(head: &Head<'_>, lines: usize, delimiter: u8) -> HashMap<String, Vec<String>> {
    let group = |line: usize| {
        let cells = head.cells(line, delimiter);
        let (name, rest) = cells.split_first()?;
        Some((name.strip_suffix('=')?.trim().to_owned(), rest.to_vec()))
    };
    (0..lines).filter_map(group).collect()
}

/// What the first column counts, and the time between samples if that is known.
fn unit(heading: &str, rows: &[Vec<String>], options: &Options) -> Result<(Unit, Option<i128>)> {
    let symbol = heading.trim_start_matches(TIME_HEADING).trim();
    let number = |text: &str| Some(cell::amount(text)?.number.round());
    let times: Vec<i128> = column(rows, 0).filter_map(number).take(2).collect();
    let step = match times[..] {
        [first, second] => second.saturating_sub(first).max(1),
        _ => 1,
    };
    // Unless it is told its clock, SignalTap counts one unit for each sample.
    let counts_samples = step == 1 && !["us", "ms"].contains(&symbol);
    if let Some(given) = options.unit()? {
        return Ok((given, None));
    }
    if counts_samples || options.sample_rate.is_some() {
        let rate = options.rate_or(None, "the times of this SignalTap table count samples")?;
        return Ok((Unit::of_rate(rate).split(step), Some(rate::period(rate))));
    }
    let stated = Unit::named(symbol).context("its unit of time is not known; give --time-unit")?;
    Ok((stated, None))
}

pub fn layout(
    head: &Head<'_>,
    (line, delimiter): (usize, u8),
    options: &Options,
) -> Result<Layout> {
    let names = head.cells(line, delimiter);
    let present: HashSet<&String> = names.iter().collect();
    let groups = groups(head, line, delimiter);
    let start = head.start(line + 1, delimiter);
    let rows = head.rows(start);
    let mut columns = Vec::new();
    for (index, name) in names.iter().enumerate().skip(1) {
        let mut column = Column::named(index, name, None, &rows, options);
        if let Some((radix, members)) = groups.get(name).and_then(|one| one.split_last()) {
            // Where its members have columns of their own, those stand for it.
            if members.iter().all(|member| present.contains(member)) {
                continue;
            }
            column.kind = Kind::Bus {
                width: members.len() as u32,
                radix: options.radix.or(bus::radix_named(radix)),
            };
        }
        columns.push(column);
    }
    let heading = names.first().map_or("", String::as_str);
    let (unit, period) = unit(heading, &rows, options)?;
    Ok(Layout {
        start,
        cells: Some(names.len()),
        timing: Timing::column(0, unit),
        period,
        columns,
        warning: None,
    })
}
