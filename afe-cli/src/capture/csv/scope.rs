//! The layout of an oscilloscope's table: a row of volts for each sample.
//!
//! | Maker | Before the rows |
//! |---|---|
//! | Keysight | `x-axis,1,2`, and the units `second,Volt,Volt` |
//! | Rigol | `X,CH1,Start,Increment` and `Sequence,Volt,-1e-3,4e-8`; or `CH1V,t0 = -1e-3, tInc = 4e-8`; or plain headings |
//! | Siglent | Settings, `Source,CH1` and `Second,Volt` |
//! | Tektronix | Settings and `TIME,CH1`; or nothing, with the settings in the first three columns |

use anyhow::{Result, ensure};

use super::cell;
use super::head::{Head, Start, column};
use super::layout::{Column, Kind, Layout};
use super::times::{Counts, Timing};
use crate::capture::options::{Options, Radix};
use crate::capture::rate::{self, Unit};

/// Where settings stand beside the data, each channel has so many columns: three of settings, the
/// time, the volts and an empty one.
const BESIDE: usize = 6;

/// What stands over the columns.
pub struct Found {
    start: Start,
    names: Vec<String>,
    /// Empty if there is no such row.
    units: Vec<String>,
    /// That of the times, if there is one.
    time_index: Option<usize>,
    /// Those with data.
    indexes: Vec<usize>,
}

fn is_number(text: &str) -> bool {
    cell::number(text.as_bytes()).is_some() || text.starts_with("0x")
}

fn is_data(cells: &[String]) -> bool {
    let is_fit = |text: &String| text.is_empty() || is_number(text);
    cells.first().is_some_and(|first| is_number(first)) && cells.iter().all(is_fit)
}

fn has_settings_beside(cells: &[String]) -> bool {
    matches!(cells, [key, _, _, time, volts, ..]
        if key == "Record Length" && is_number(time) && is_number(volts))
}

fn is_units(cells: &[String]) -> bool {
    let firsts = ["second", "sequence", "counter", "s", "ms", "us", "µs", "ns"];
    let is_unit = |text: &String| firsts.contains(&text.to_lowercase().as_str());
    cells.first().is_some_and(is_unit) && cells.get(1).is_none_or(|next| !is_number(next))
}

/// The numbers of the first and last pin in the name of a group of digital ones, as in `D7-D0`.
fn pod(name: &str) -> Option<(u8, u8)> {
    let (one, other) = name.strip_prefix('D')?.split_once("-D")?;
    let one: u8 = one.parse().ok()?;
    let other: u8 = other.parse().ok()?;
    Some((one.max(other), one.min(other)))
}

/// A channel's name without its unit, and the volts in that if it has one.
fn split_unit(heading: &str) -> (&str, Option<f64>) {
    if let Some(inner) = heading
        .strip_prefix("X(")
        .and_then(|one| one.strip_suffix(')'))
    {
        return (inner, None);
    }
    for (symbol, volts) in [("mV", 1e-3), ("V", 1.0)] {
        let endings = [
            format!("({symbol})"),
            format!("[{symbol}]"),
            format!("(Unit: {symbol})"),
        ];
        let bracketed = endings
            .iter()
            .find_map(|ending| heading.strip_suffix(ending));
        let joined = heading
            .strip_suffix(symbol)
            .filter(|name| name.starts_with("CH"));
        if let Some(name) = bracketed.or(joined) {
            return (name.trim(), Some(volts));
        }
    }
    (heading, None)
}

fn beside_settings(head: &Head<'_>, start: Start) -> Found {
    let rows = head.rows(start);
    let cells = head.cells(start.lines, start.delimiter).len();
    let sources = rows.iter().find(|row| row[0] == "Source");
    let name = |index: usize| {
        let source = sources.and_then(|row| row.get(index.checked_sub(3)?));
        source.cloned().unwrap_or_default()
    };
    Found {
        start,
        names: (0..cells).map(name).collect(),
        units: Vec::new(),
        time_index: Some(3),
        indexes: (4..cells).step_by(BESIDE).collect(),
    }
}

fn under_headings(head: &Head<'_>, start: Start, rows: &[Vec<String>]) -> Found {
    let before = (0..start.lines)
        .rev()
        .map(|line| head.cells(line, start.delimiter));
    let mut before = before.filter(|cells| !cells.is_empty()).peekable();
    let mut units = before.next_if(|cells| is_units(cells)).unwrap_or_default();
    let cells = rows.iter().map(Vec::len).max().unwrap_or(0);
    let mut names = before
        .next()
        .filter(|names| names.len() >= cells)
        .unwrap_or_default();
    let is_unit = |text: &String| ["volt", "v", "mv", "value", ""].contains(&&*text.to_lowercase());
    if names.is_empty() && !units.iter().skip(1).all(is_unit) {
        // The one row is of names after all.
        names = std::mem::take(&mut units);
    }

    let first = names.first().map_or("", String::as_str);
    let heads_time =
        Counts::of(first).is_some() || ["x", "x-axis"].contains(&&*first.to_lowercase());
    let firsts: Vec<f64> = column(rows, 0)
        .filter_map(|one| cell::number(one.as_bytes()))
        .collect();
    let rises = cells > 1 && firsts.is_sorted() && firsts.first() < firsts.last();
    let time_index = (heads_time || !units.is_empty() || rises).then_some(0);
    let is_signal = |index: &usize| {
        let is_time = units
            .get(*index)
            .is_some_and(|unit| unit.eq_ignore_ascii_case("second"));
        let name = names.get(*index).map_or("", String::as_str);
        Some(*index) != time_index && !is_time && !["Start", "Increment"].contains(&name)
    };
    Found {
        start,
        indexes: (0..cells).filter(is_signal).collect(),
        names,
        units,
        time_index,
    }
}

/// `None` unless the table is an oscilloscope's.
pub fn find(head: &Head<'_>, options: &Options) -> Option<Found> {
    let (line, delimiter) = head.find(|cells| is_data(cells) || has_settings_beside(cells))?;
    let start = head.start(line, delimiter);
    if has_settings_beside(&head.cells(line, delimiter)) {
        return Some(beside_settings(head, start));
    }
    let rows = head.rows(start);
    let found = under_headings(head, start, &rows);

    let is_level =
        |one: &str| cell::level(one.as_bytes()).is_some() || cell::is_unknown(one.as_bytes());
    let has_levels = |index: &&usize| column(&rows, **index).all(is_level);
    let of_levels = found.indexes.iter().filter(has_levels).count();
    let has_fraction = |index: &usize| {
        let mut numbers = column(&rows, *index).filter_map(|one| cell::number(one.as_bytes()));
        numbers.any(|number| number.fract() != 0.0)
    };
    let is_own = |name: &String| pod(name).is_some() || split_unit(name).1.is_some();
    let says_so = found
        .units
        .iter()
        .any(|unit| unit.eq_ignore_ascii_case("volt"))
        || found.names.iter().any(is_own)
        || !options.thresholds.is_empty();
    let looks_so = of_levels < 2 && found.indexes.iter().any(has_fraction);
    (says_so || looks_so).then_some(found)
}

impl Found {
    /// The seconds under a heading such as `Start`, or after one such as `t0 =`.
    fn setting(&self, heading: &str, key: &str, first_row: &[String]) -> Option<f64> {
        let number = |text: &str| cell::number(text.trim().trim_end_matches('s').as_bytes());
        if let Some(index) = self.names.iter().position(|name| name == heading) {
            let places = [self.units.get(index), first_row.get(index)];
            return places.into_iter().flatten().find_map(|text| number(text));
        }
        let mut pairs = self.names.iter().filter_map(|name| name.split_once('='));
        number(pairs.find(|(name, _)| name.trim() == key)?.1)
    }

    fn timing(&self, first_row: &[String], options: &Options) -> Result<Timing> {
        let start = self
            .setting("Start", "t0", first_row)
            .and_then(rate::picos_of)
            .unwrap_or(0);
        let own_step = self
            .setting("Increment", "tInc", first_row)
            .and_then(Unit::of_seconds);
        let step = || match own_step.filter(|_| options.sample_rate.is_none()) {
            Some(step) => Ok(step),
            None => options.rate_or(None, "it has no times").map(Unit::of_rate),
        };
        let has_increment = self.names.iter().any(|name| name == "Increment");
        let Some(index) = self
            .time_index
            .filter(|_| own_step.is_none() || has_increment)
        else {
            return Ok(Timing::Rows {
                start,
                unit: step()?,
            });
        };
        let over = [self.units.get(index), self.names.get(index)];
        let counts = over.into_iter().flatten().find_map(|text| Counts::of(text));
        let is_sequence = self
            .units
            .first()
            .is_some_and(|one| Counts::of(one).is_none());
        let unit = match (options.unit()?, counts) {
            (Some(given), _) => given,
            (_, Some(Counts::Time(Some(stated)))) if !is_sequence => stated,
            _ if is_sequence || has_increment || counts == Some(Counts::Samples) => step()?,
            _ => Unit::SECOND,
        };
        Ok(Timing::Column { index, start, unit })
    }

    /// The signal at a place among those with data.
    fn column(&self, place: usize, options: &Options) -> Column {
        let index = self.indexes[place];
        let heading = self.names.get(index).map_or("", String::as_str);
        if let Some((high, low)) = pod(heading) {
            let width = u32::from(high - low) + 1;
            let radix = options.radix.or(Some(Radix::Decimal));
            return Column {
                index,
                name: format!("D[{high}:{low}]"),
                kind: Kind::Bus { width, radix },
            };
        }
        let (name, volts) = split_unit(heading);
        let is_in_millivolts = self.units.get(index).is_some_and(|unit| unit == "mV");
        let volts = volts.unwrap_or(if is_in_millivolts { 1e-3 } else { 1.0 });
        Column {
            index,
            name: if name.is_empty() {
                (place + 1).to_string()
            } else {
                name.to_owned()
            },
            kind: Kind::Volts(volts),
        }
    }

    pub fn layout(self, head: &Head<'_>, options: &Options) -> Result<Layout> {
        ensure!(!self.indexes.is_empty(), "it has no column of volts");
        let first_row = head.cells(self.start.lines, self.start.delimiter);
        let places = 0..self.indexes.len();
        Ok(Layout {
            start: self.start,
            cells: None,
            timing: self.timing(&first_row, options)?,
            period: None,
            columns: places.map(|place| self.column(place, options)).collect(),
            warning: None,
        })
    }
}
