//! The layout of a logic analyser's table: some lines of remarks, headings, and rows of 0 and 1.

use anyhow::{Context, Result, bail};

use super::cell;
use super::head::{Head, column};
use super::layout::{Column, Layout};
use super::times::{Counts, Timing};
use crate::capture::options::Options;
use crate::capture::rate::{self, Unit, parse_hertz};

pub fn layout(head: &Head<'_>, options: &Options) -> Result<Layout> {
    let (first, delimiter) = head.find(has_levels).context(
        "this is no capture that can be read: it has no rows of levels or volts near its start",
    )?;
    let start = head.start(first, delimiter);
    let preamble = &head.early_lines()[..first];
    let rows = head.rows(start);
    let cells = head.cells(first, delimiter).len();

    let mut headings = headings(preamble, delimiter, cells);
    let time_column = time_column(&headings, &rows);
    let own_rate = noted(preamble, "samplerate").and_then(|text| parse_hertz(&text));
    let timing = match time_column {
        Some((index, counts)) => column_timing(index, counts, &rows, own_rate, options)?,
        None => Timing::rows(Unit::of_rate(options.rate_or(own_rate, "it has no times")?)),
    };

    let indexes: Vec<usize> = (0..cells)
        .filter(|one| Some(*one) != timing.index())
        .collect();
    if let Some(index) = timing.index().filter(|index| *index < headings.len()) {
        headings.remove(index);
    }
    let names = channel_names(preamble, headings, indexes.len());
    let named = |(index, name): (usize, String)| Column::named(index, &name, None, &rows, options);
    Ok(Layout {
        start,
        cells: Some(cells),
        timing,
        period: options.rate()?.or(own_rate).map(rate::period),
        columns: indexes.into_iter().zip(names).map(named).collect(),
        warning: None,
    })
}

fn is_time(text: &str) -> bool {
    cell::amount(text).is_some() || cell::date(text).is_some()
}

/// Whether a row has levels, and is not a row of headings such as `Time,0,1,2` or `0,1,2`.
fn has_levels(cells: &[String]) -> bool {
    let has_time = cells.first().is_some_and(|first| is_time(first));
    let is_level = |text: &&String| {
        cell::level(text.as_bytes()).is_some() || (has_time && cell::is_unknown(text.as_bytes()))
    };
    let heads_time = |text: &String| !is_time(text) && Counts::of(text).is_some();
    let is_own_index = |(index, text): (usize, &String)| text.parse() == Ok(index);

    let levels = cells.iter().filter(is_level).count();
    let numbers_columns = cells.len() > 2 && cells.iter().enumerate().all(is_own_index);
    levels >= 2 && !cells.iter().any(heads_time) && !numbers_columns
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

fn time_column(headings: &[String], rows: &[Vec<String>]) -> Option<(usize, Counts)> {
    // Whatever its name, a column of nothing but 0 and 1 is a channel.
    let is_channel = |index: usize| {
        rows.len() > 2 && column(rows, index).all(|text| cell::level(text.as_bytes()).is_some())
    };
    for (index, heading) in headings.iter().enumerate() {
        // Further right, a name such as `S` or `Index` is more likely that of a channel.
        let may_be_time = index == 0 || heading.to_lowercase().contains("time");
        if may_be_time
            && !is_channel(index)
            && let Some(counts) = Counts::of(heading)
        {
            return Some((index, counts));
        }
    }
    let is_other = |text: &str| cell::level(text.as_bytes()).is_none() && is_time(text);
    let is_bus = headings
        .first()
        .is_some_and(|heading| heading.ends_with(']'));
    let has_times = !is_bus && column(rows, 0).take(3).any(is_other);
    has_times.then_some((0, Counts::Time(None)))
}

fn column_timing(
    index: usize,
    counts: Counts,
    rows: &[Vec<String>],
    own_rate: Option<i128>,
    options: &Options,
) -> Result<Timing> {
    if let Some(first) = column(rows, index).next().and_then(cell::date) {
        return Ok(Timing::Dates { index, first });
    }
    let whole: Option<Vec<i128>> = column(rows, index).map(|text| text.parse().ok()).collect();
    let samples = |cause: &str| options.rate_or(own_rate, cause).map(Unit::of_rate);
    let unit = match (options.unit()?, counts, whole, own_rate) {
        (Some(given), ..) => given,
        (_, Counts::Samples, ..) => samples("its first column counts samples")?,
        (_, Counts::Time(stated), Some(times), Some(rate)) => {
            let (unit, step) = as_sigrok_writes(rate);
            let is_stepped = times.iter().all(|time| time % step == 0);
            if stated.is_some_and(|stated| stated != unit) {
                stated.unwrap_or(unit)
            } else if is_stepped {
                samples("")?.split(step)
            } else if times
                .windows(2)
                .any(|pair| pair[1].checked_sub(pair[0]) == Some(1))
            {
                samples("")?
            } else {
                unit
            }
        }
        (_, Counts::Time(Some(stated)), ..) => stated,
        (_, Counts::Time(None), None, _) => Unit::SECOND,
        _ if options.sample_rate.is_some() || options.ignores_time => samples("")?,
        _ => bail!(
            "its times are whole numbers with no unit; give that with --time-unit, or \
             --sample-rate if they count samples"
        ),
    };
    Ok(Timing::column(index, unit))
}

/// sigrok takes the coarsest unit that is no longer than a sample. It adds up the time between
/// samples in whole units, rounded down, which is the step that this gives too.
fn as_sigrok_writes(rate: i128) -> (Unit, i128) {
    let mut in_second = 1;
    while in_second < rate {
        in_second *= 1_000;
    }
    (Unit::of_rate(in_second), in_second / rate)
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
