//! Reading rows of volts as changes. A first pass finds the levels of each channel.

use std::fs::File;
use std::io::{Read, Seek};

use anyhow::{Context, Result, ensure};

use super::cell;
use super::layout::{Column, Kind, Layout};
use super::rows::Rows;
use super::threshold::{Histogram, Trigger};
use super::times::Timing;
use crate::capture::catalog::{Catalog, Channel};
use crate::capture::levels::{Remark, Tracker};
use crate::capture::lookup;
use crate::capture::options::Options;
use crate::capture::rate;
use crate::capture::source::Source;
use crate::files;

struct Waveforms {
    layout: Layout,
    catalog: Catalog,
    file: File,
    options: Options,
}

/// `whole` is the file from its first byte.
pub fn open(layout: Layout, whole: Box<dyn Read>, options: &Options) -> Result<Box<dyn Source>> {
    Ok(Box::new(Waveforms {
        catalog: layout.catalog()?,
        layout,
        file: files::seekable(whole, None)?,
        options: options.clone(),
    }))
}

/// The times of all rows, as the first pass finds them.
#[derive(Default)]
struct Span {
    first: i128,
    last: i128,
    rows: u64,
    /// Whether two rows have one time, as where too few digits are written.
    repeats: bool,
}

impl Span {
    fn add(&mut self, time: i128, line: u64) -> Result<()> {
        if self.rows == 0 {
            self.first = time;
        } else {
            ensure!(time >= self.last, "time goes backwards at line {line}");
            self.repeats |= time == self.last;
        }
        self.last = time;
        self.rows += 1;
        Ok(())
    }

    /// The time of a row, if all are evenly spaced.
    fn even(&self, row: u64) -> i128 {
        let steps = i128::from(self.rows.max(2) - 1);
        self.first + ((self.last - self.first) as f64 * row as f64 / steps as f64).round() as i128
    }
}

/// The volts of a column in the last row. `None` for an empty cell, and for a column of levels.
fn volts(column: &Column, rows: &Rows) -> Result<Option<f64>> {
    let bytes = rows.cell(column.index);
    let Kind::Volts(unit) = column.kind else {
        return Ok(None);
    };
    ensure!(
        column.index < rows.row.len(),
        "line {} has too few cells; the file may be cut short",
        rows.line()
    );
    if bytes.is_empty() {
        return Ok(None);
    }
    let number = cell::number(bytes).with_context(|| {
        let text = cell::text(bytes);
        format!(
            "line {}: `{text}` in `{}` is not a voltage",
            rows.line(),
            column.name
        )
    })?;
    Ok(Some(number * unit))
}

fn said(name: &str, trigger: &Trigger, (low, high): (f64, f64)) -> Remark {
    // Adding zero takes the sign off a negative one.
    let rounded = |volts: f64| (volts * 100.0).round() / 100.0 + 0.0;
    let [low, high, threshold, hysteresis] =
        [low, high, trigger.threshold, trigger.hysteresis].map(rounded);
    if trigger.is_flat {
        let level = if trigger.is_flat_high() {
            "high"
        } else {
            "low"
        };
        return Remark::Warning(format!(
            "`{name}` stays near {threshold:.2} V, and is taken as {level} throughout; \
             if it does switch, give --threshold"
        ));
    }
    Remark::Note(format!(
        "`{name}` goes from {low:.2} to {high:.2} V; its threshold is {threshold:.2} V, with a \
         hysteresis of {hysteresis:.2} V"
    ))
}

impl Waveforms {
    fn rows(&self) -> Result<Rows> {
        let mut file = self.file.try_clone()?;
        file.rewind()?;
        Rows::new(Box::new(file), self.layout.start)
    }

    fn column(&self, channel: &Channel) -> &Column {
        &self.layout.columns[channel.id as usize]
    }

    /// That of the last row. An oscilloscope writes plain numbers, which are quick to read.
    fn time(&self, rows: &Rows, earlier_rows: u64) -> Result<i128> {
        if let Timing::Column { index, start, unit } = self.layout.timing
            && let Some(count) = cell::number(rows.cell(index))
            && let Some(picos) = rate::picos_of(count * unit.seconds())
        {
            return Ok(start + picos);
        }
        self.layout.timing.of_row(rows, earlier_rows)
    }

    fn survey(
        &self,
        wanted: &[Channel],
        span: &mut Span,
        histograms: &mut [Histogram],
    ) -> Result<()> {
        let mut rows = self.rows()?;
        while rows.advance()? {
            span.add(self.time(&rows, span.rows)?, rows.line())?;
            for (channel, histogram) in wanted.iter().zip(&mut *histograms) {
                if let Some(volts) = volts(self.column(channel), &rows)? {
                    histogram.add(volts);
                }
            }
        }
        Ok(())
    }

    /// The threshold that the user has given for a channel, or for all.
    fn given_threshold(&self, channel: Channel) -> Option<f64> {
        let mut for_all = None;
        let mut own = None;
        for given in &self.options.thresholds {
            match given
                .channel
                .as_ref()
                .map(|name| lookup::named(&self.catalog, name))
            {
                None => for_all = Some(given.volts),
                Some(Ok(named)) if named == channel => own = Some(given.volts),
                Some(_) => {}
            }
        }
        own.or(for_all)
    }

    /// One for each channel in volts.
    fn triggers(
        &self,
        wanted: &[Channel],
        histograms: &[Histogram],
        tracker: &Tracker<'_>,
    ) -> Vec<Option<Trigger>> {
        let mut triggers = Vec::new();
        for ((channel, histogram), name) in wanted.iter().zip(histograms).zip(tracker.names) {
            if !matches!(self.column(channel).kind, Kind::Volts(_)) {
                triggers.push(None);
                continue;
            }
            let levels = histogram.levels();
            let trigger = Trigger::new(
                levels,
                self.given_threshold(*channel),
                self.options.hysteresis,
            );
            (tracker.remark)(said(name, &trigger, levels));
            triggers.push(Some(trigger));
        }
        triggers
    }
}

impl Source for Waveforms {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn run(&mut self, wanted: &[Channel], tracker: &mut Tracker<'_>) -> Result<()> {
        let mut span = Span::default();
        let mut histograms: Vec<Histogram> = wanted.iter().map(|_| Histogram::new()).collect();
        // The rows before a fault are still read.
        let surveying = self.survey(wanted, &mut span, &mut histograms);
        if span.rows == 0 {
            return surveying;
        }
        let mut triggers = self.triggers(wanted, &histograms, tracker);
        tracker.resolution = span.even(1) - span.first;

        let mut rows = self.rows()?;
        let mut edges: Vec<(i128, usize, Option<bool>)> = Vec::new();
        let mut before = span.first;
        for number in 0..span.rows {
            rows.advance()?;
            let time = if span.repeats {
                span.even(number)
            } else {
                self.time(&rows, number)?
            };
            for (place, (channel, trigger)) in wanted.iter().zip(&mut triggers).enumerate() {
                let column = self.column(channel);
                let Some(trigger) = trigger else {
                    edges.push((time, place, column.level(&rows, channel.bit)?));
                    continue;
                };
                let edge = volts(column, &rows)?.and_then(|volts| trigger.step(volts));
                if let Some((is_high, share)) = edge {
                    let passed = ((time - before) as f64 * share) as i128;
                    edges.push((time.min(before + passed), place, Some(is_high)));
                }
            }
            edges.sort_unstable();
            for (time, place, level) in edges.drain(..) {
                tracker.advance(time)?;
                tracker.set(place, level);
            }
            before = time;
        }
        surveying
    }
}
