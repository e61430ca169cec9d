//! From the levels that a file tells, some of them unknown, to changes.
//!
//! An unknown level is no edge. Before a channel's first known level, it has that one; later it
//! keeps its last.

use std::fmt;

use anyhow::{Result, ensure};

use super::spool::Spool;

/// The levels of the wanted channels, from a time on.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    /// In picoseconds.
    pub time: i128,
    /// The first wanted channel is at bit 0.
    pub levels: u32,
    /// The picoseconds between samples, as far as is known by now; 0 if nothing is.
    pub resolution: i128,
}

/// Something for the user to know of a capture.
#[derive(Clone, Debug)]
pub enum Remark {
    /// What was worked out from the data.
    Note(String),
    Warning(String),
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Note(text) => write!(f, "note: {text}"),
            Self::Warning(text) => write!(f, "warning: {text}"),
        }
    }
}

/// One bit of a simulator's value, which has a letter for each with the lowest last.
pub fn bit_of_value(letters: &[u8], bit: u32) -> Option<bool> {
    // A short value is filled from the left with 0, or with its first letter if that is unknown.
    let fill = match letters.first() {
        Some(b'1') => b'0',
        first => *first?,
    };
    match letters.iter().rev().nth(bit as usize).unwrap_or(&fill) {
        b'0' | b'l' | b'L' => Some(false),
        b'1' | b'h' | b'H' => Some(true),
        _ => None,
    }
}

/// Passes on levels that differ from the last, after all changes at one time have been made.
pub struct Tracker<'a> {
    sink: &'a mut dyn FnMut(Change) -> Result<()>,
    pub remark: &'a dyn Fn(Remark),
    /// Those of the wanted channels.
    pub names: &'a [String],
    /// The picoseconds between samples.
    pub resolution: i128,
    /// `None` before the first.
    time: Option<i128>,
    levels: u32,
    /// A bit for each channel that has yet to have a known level.
    unknown: u32,
    /// The changes from before all had one.
    early: Option<Spool>,
    /// The bit of each channel that began high, and the early changes before it did.
    began_high: Vec<(u32, u64)>,
    last_kept: Option<u32>,
    last_sent: Option<u32>,
    has_warned: bool,
}

impl<'a> Tracker<'a> {
    /// For up to 32 channels of these `names`.
    pub fn new(
        names: &'a [String],
        sink: &'a mut dyn FnMut(Change) -> Result<()>,
        remark: &'a dyn Fn(Remark),
    ) -> Self {
        Self {
            sink,
            remark,
            names,
            resolution: 0,
            time: None,
            levels: 0,
            unknown: ((1u64 << names.len()) - 1) as u32,
            early: Some(Spool::new()),
            began_high: Vec::new(),
            last_kept: None,
            last_sent: None,
            has_warned: false,
        }
    }

    /// Moves on to a time. Returns whether it could, which it cannot to an earlier one.
    pub fn advance(&mut self, time: i128) -> Result<bool> {
        match self.time {
            Some(now) if time < now => return Ok(false),
            Some(now) if time > now => self.settle(now)?,
            _ => {}
        }
        self.time = Some(time);
        Ok(true)
    }

    /// Takes the level of the channel at a place, from the present time on.
    pub fn set(&mut self, place: usize, level: Option<bool>) {
        let bit = 1 << place;
        let is_first = self.unknown & bit != 0;
        let Some(is_high) = level else {
            if !is_first {
                self.warn_of_unknown(place);
            }
            return;
        };
        if is_first && is_high {
            let earlier = self.early.as_ref().map_or(0, Spool::count);
            self.began_high.push((bit, earlier));
        }
        self.unknown &= !bit;
        self.levels = self.levels & !bit | u32::from(is_high) << place;
    }

    /// Takes the levels of all channels, for a format in which all are always known.
    pub fn set_all(&mut self, time: i128, levels: u32) -> Result<()> {
        ensure!(self.advance(time)?, "time goes backwards");
        self.unknown = 0;
        self.levels = levels;
        Ok(())
    }

    fn warn_of_unknown(&mut self, place: usize) {
        if std::mem::replace(&mut self.has_warned, true) {
            return;
        }
        let name = &self.names[place];
        let millis = self.time.unwrap_or(0) as f64 / 1e9;
        (self.remark)(Remark::Warning(format!(
            "`{name}` is unknown at {millis:.6} ms; `x` and `z` are taken as the level before them"
        )));
    }

    /// Passes on the levels that hold from `time`, or keeps them until all are known.
    fn settle(&mut self, time: i128) -> Result<()> {
        if self.unknown == 0 {
            self.send_early()?;
            return self.send(time, self.levels, self.resolution);
        }
        if let Some(early) = &mut self.early
            && self.last_kept.replace(self.levels) != Some(self.levels)
        {
            early.push((time, self.levels, self.resolution))?;
        }
        Ok(())
    }

    fn send_early(&mut self) -> Result<()> {
        let Some(early) = self.early.take() else {
            return Ok(());
        };
        for (number, record) in (0..).zip(early.records()?) {
            let (time, levels, resolution) = record?;
            let later = self.began_high.iter().filter(|(_, from)| number < *from);
            let filled = later.fold(levels, |levels, (bit, _)| levels | bit);
            self.send(time, filled, resolution)?;
        }
        Ok(())
    }

    fn send(&mut self, time: i128, levels: u32, resolution: i128) -> Result<()> {
        if self.last_sent.replace(levels) == Some(levels) {
            return Ok(());
        }
        (self.sink)(Change {
            time,
            levels,
            resolution,
        })
    }

    /// Passes on what is held back. `is_whole` says whether the file was read to its end.
    pub fn finish(mut self, is_whole: bool) -> Result<()> {
        for (place, name) in self.names.iter().enumerate() {
            if is_whole && self.unknown >> place & 1 != 0 {
                let warning = format!("`{name}` never has a known level, and is taken as low");
                (self.remark)(Remark::Warning(warning));
            }
        }
        self.unknown = 0;
        self.time.map_or(Ok(()), |time| self.settle(time))
    }
}
