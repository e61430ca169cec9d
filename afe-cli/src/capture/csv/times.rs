//! How the time of a row is found.

use afe_codegen::number::Fraction;
use anyhow::{Context, Result};

use super::cell;
use super::rows::Rows;
use crate::capture::rate::{self, Unit};

const UNITS: [(&str, &str); 6] = [
    ("fs", "femtosecond"),
    ("ps", "picosecond"),
    ("ns", "nanosecond"),
    ("us", "microsecond"),
    ("ms", "millisecond"),
    ("s", "second"),
];

/// What a heading says that its column counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Counts {
    Samples,
    /// With its unit, if the heading has one.
    Time(Option<Unit>),
}

impl Counts {
    /// `None` for a channel.
    pub fn of(heading: &str) -> Option<Self> {
        let heading = heading.to_lowercase().replace(['µ', 'μ'], "u");
        let words: Vec<&str> = heading.split(|char: char| !char.is_alphabetic()).collect();
        let has = |word: &str| {
            words
                .iter()
                .any(|one| one.strip_suffix('s').unwrap_or(one) == word)
        };
        for (symbol, in_full) in UNITS {
            if words.contains(&symbol) || has(in_full) {
                return Some(Self::Time(Unit::named(symbol)));
            }
        }
        if has("sample") || has("index") {
            Some(Self::Samples)
        } else {
            (heading.contains("time") || heading == "t").then_some(Self::Time(None))
        }
    }
}

#[derive(Clone, Copy)]
pub enum Timing {
    /// There is no column of times: each row is a sample.
    Rows { start: i128, unit: Unit },
    /// A column counts this unit, unless a cell has one of its own.
    Column {
        index: usize,
        start: i128,
        unit: Unit,
    },
    /// A column has dates, which are counted from the first.
    Dates { index: usize, first: i128 },
}

impl Timing {
    pub fn rows(unit: Unit) -> Self {
        Self::Rows { start: 0, unit }
    }

    pub fn column(index: usize, unit: Unit) -> Self {
        Self::Column {
            index,
            start: 0,
            unit,
        }
    }

    pub fn index(self) -> Option<usize> {
        match self {
            Self::Rows { .. } => None,
            Self::Column { index, .. } | Self::Dates { index, .. } => Some(index),
        }
    }

    /// The picoseconds of a row that follows `earlier_rows` others, and has this cell for its time.
    pub fn of_cell(self, text: &str, earlier_rows: u64) -> Option<i128> {
        match self {
            Self::Rows { start, unit } => {
                Some(start + unit.times(Fraction::whole(earlier_rows.into()))?)
            }
            Self::Column { start, unit, .. } => {
                let Some(amount) = cell::amount(text) else {
                    // It may have more digits than an amount holds.
                    let seconds = cell::number(text.as_bytes())? * unit.seconds();
                    return Some(start + rate::picos_of(seconds)?);
                };
                match amount.in_unit("s") {
                    Some(seconds) => Unit::SECOND.times(seconds),
                    None => Some(start + unit.times(amount.number)?),
                }
            }
            Self::Dates { first, .. } => Some(cell::date(text)? - first),
        }
    }

    /// The same for the last of `rows`.
    pub fn of_row(self, rows: &Rows, earlier_rows: u64) -> Result<i128> {
        let text = cell::text(self.index().map_or(&[], |index| rows.cell(index)));
        self.of_cell(&text, earlier_rows).with_context(|| {
            format!(
                "line {}: `{text}` is not a time such as `1.5 ms`",
                rows.line()
            )
        })
    }

    /// The picoseconds that the last digit of a cell is worth; 1 if it is worth less.
    pub fn rounding(self, text: &str) -> i128 {
        let mut digits = text.split(['.', ',']).nth(1).unwrap_or_default().chars();
        let decimals = digits.by_ref().take_while(char::is_ascii_digit).count();
        let seconds = match self {
            Self::Column { unit, .. } if !text.contains(char::is_alphabetic) => unit.seconds(),
            Self::Dates { .. } => 1.0,
            _ => return 1,
        };
        let worth = seconds / 10f64.powi(decimals.min(30) as i32);
        rate::picos_of(worth).unwrap_or(1).max(1)
    }
}
