//! What the columns of a table are.

use anyhow::{Context, Result};

use super::bus;
use super::cell;
use super::head::{Start, column};
use super::rows::Rows;
use super::times::Timing;
use crate::capture::catalog::{Catalog, Numbers};
use crate::capture::options::{Options, Radix};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Level,
    /// With no radix, it cannot be read.
    Bus {
        width: u32,
        radix: Option<Radix>,
    },
    /// With the volts in its unit.
    Volts(f64),
}

pub struct Column {
    /// Its place in a row.
    pub index: usize,
    pub name: String,
    pub kind: Kind,
}

impl Column {
    /// A bus if its name ends in the numbers of several bits, and else a level. The `radix` is the
    /// file's word for it, and `rows` are the file's first.
    pub fn named(
        index: usize,
        name: &str,
        radix: Option<&str>,
        rows: &[Vec<String>],
        options: &Options,
    ) -> Self {
        let width = Numbers::split(name).map_or(1, |(_, numbers)| numbers.width());
        let own_radix = || match radix {
            Some(word) => bus::radix_named(word),
            None => bus::radix_shown(column(rows, index), width),
        };
        let kind = if width > 1 {
            let radix = options.radix.or_else(own_radix);
            Kind::Bus { width, radix }
        } else {
            Kind::Level
        };
        Self {
            index,
            name: name.to_owned(),
            kind,
        }
    }

    /// A bit of its cell in the last row; `None` if the level is not known.
    pub fn level(&self, rows: &Rows, bit: u32) -> Result<Option<bool>> {
        let bytes = rows.cell(self.index);
        let name = &self.name;
        let fault = |what: &str| {
            let text = cell::text(bytes);
            format!("line {}: `{text}` in `{name}` is {what}", rows.line())
        };
        match self.kind {
            Kind::Bus { radix, .. } => {
                let radix = radix.with_context(|| {
                    format!("the radix of `{name}` is not clear; give it with --radix")
                })?;
                let found = bus::bit(bytes, radix, bit);
                found.with_context(|| fault("no number in its radix; see --radix"))
            }
            _ if cell::is_unknown(bytes) => Ok(None),
            _ => {
                let advice = "neither 0 nor 1; if it is in volts, give --threshold";
                cell::level(bytes).map(Some).with_context(|| fault(advice))
            }
        }
    }
}

pub struct Layout {
    pub start: Start,
    /// How many cells a row has, if all have as many.
    pub cells: Option<usize>,
    pub timing: Timing,
    /// The picoseconds between samples, if that is known.
    pub period: Option<i128>,
    /// Those that are signals.
    pub columns: Vec<Column>,
    /// What seems wrong with it.
    pub warning: Option<String>,
}

impl Layout {
    /// A signal's id is its place among the columns.
    pub fn catalog(&self) -> Result<Catalog> {
        let mut catalog = Catalog::default();
        for (id, column) in (0..).zip(&self.columns) {
            let width = match column.kind {
                Kind::Bus { width, .. } => width,
                Kind::Level | Kind::Volts(_) => 1,
            };
            catalog.add(&column.name, width, id)?;
        }
        Ok(catalog)
    }
}
