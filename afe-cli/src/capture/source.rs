//! What the reader of each format provides.

use anyhow::Result;

/// The levels of the wanted channels, from a time on.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    /// In picoseconds.
    pub time: i128,
    /// The first wanted channel is at bit 0.
    pub levels: u32,
    /// The picoseconds between samples, as far as is known by now.
    pub resolution: i128,
}

/// Takes changes, in the order of their times.
pub type Sink<'a> = &'a mut dyn FnMut(Change) -> Result<()>;

/// Takes a warning as it arises.
pub type Warn<'a> = &'a dyn Fn(&str);

/// A capture whose header has been read.
pub trait Source {
    /// The names of its channels.
    fn names(&self) -> &[String];

    /// Gives `sink` the first levels of the `wanted` channels, and then each change.
    fn run(&mut self, wanted: &[usize], sink: Sink<'_>, warn: Warn<'_>) -> Result<()>;
}

/// Passes on levels that differ from the last, after all changes at one time have been made.
#[derive(Default)]
pub struct Settler {
    pending: Option<Change>,
    last_sent: Option<u32>,
}

impl Settler {
    pub fn push(&mut self, change: Change, sink: Sink<'_>) -> Result<()> {
        if self
            .pending
            .is_some_and(|pending| pending.time != change.time)
        {
            self.flush(sink)?;
        }
        self.pending = Some(change);
        Ok(())
    }

    /// Passes on the change that is held back, if there is one.
    pub fn flush(&mut self, sink: Sink<'_>) -> Result<()> {
        let Some(change) = self.pending.take() else {
            return Ok(());
        };
        if self.last_sent == Some(change.levels) {
            return Ok(());
        }
        self.last_sent = Some(change.levels);
        sink(change)
    }
}
