//! From the rows of a table to what was sent under each select.

use std::io::{Cursor, Read};

use afe_codegen::list;
use anyhow::{Context, Result, bail, ensure};

use super::layout::{Framing, Layout};
use super::word::{self, Word};
use crate::capture::csv::cell;
use crate::capture::csv::head::Head;
use crate::capture::csv::rows::Rows;
use crate::capture::levels::Remark;

const MAX_BITS: usize = 1 << 20;

/// What was sent under one select.
#[derive(Default)]
pub struct Transfer {
    /// That of its first word, in picoseconds; 0 if the table has no times.
    pub time: i128,
    /// The line of that word.
    pub line: u64,
    /// The level of each bit, in time order.
    pub mosi: Vec<bool>,
    /// As many; or none, if the table does not have them.
    pub miso: Vec<bool>,
}

/// How to read a table.
pub struct Wanted<'a> {
    /// The bits in a frame of the part.
    pub frame_bits: usize,
    /// Whether the analyser took the first bit of a word as its lowest.
    pub is_lowest_first: bool,
    /// The analyser, where the table has several.
    pub analyser: Option<&'a str>,
}

/// A table whose header has been read.
pub struct Transfers {
    layout: Layout,
    rows: Rows,
    /// What messages call it.
    shown: String,
}

impl Wanted<'_> {
    /// Appends the bits of some words.
    fn append(&self, words: Vec<Word>, levels: &mut Vec<bool>) {
        for mut word in words {
            // A word of a frame's width is written in whole digits.
            let spare = word.len().saturating_sub(self.frame_bits);
            if spare < 4 && !word[..spare].contains(&true) {
                word.drain(..spare);
            }
            if self.is_lowest_first {
                word.reverse();
            }
            levels.extend(word);
        }
    }
}

impl Transfers {
    /// Whether some text is the start of such a table.
    pub fn are_in(start: &[u8]) -> bool {
        Layout::find(&Head::new(start)).is_some()
    }

    /// `start` is that of the file, with all of its header.
    pub fn open(start: Vec<u8>, rest: Box<dyn Read>, shown: &str) -> Result<Self> {
        let layout = Layout::find(&Head::new(&start)).context("this is no table of SPI words")?;
        Ok(Self {
            rows: Rows::new(Box::new(Cursor::new(start).chain(rest)), layout.start)?,
            layout,
            shown: shown.to_owned(),
        })
    }

    pub fn shown(&self) -> &str {
        &self.shown
    }

    /// Whether it has what the chip put out.
    pub fn has_answers(&self) -> bool {
        self.layout.miso.is_some()
    }

    /// `None` if its rows do not name one.
    fn analyser(&self, wanted: Option<&str>) -> Result<Option<String>> {
        let all = &self.layout.analysers;
        let names = || list(all.iter().map(String::as_str));
        match (wanted, &all[..]) {
            (_, []) => Ok(None),
            (Some(name), _) if all.iter().any(|one| one == name) => Ok(Some(name.to_owned())),
            (None, [only]) => Ok(Some(only.clone())),
            (None, _) => bail!(
                "it has several analysers; choose with --analyser among {}",
                names()
            ),
            (Some(name), _) => bail!("it has no analyser `{name}`, but {}", names()),
        }
    }

    fn words(&self, index: usize) -> Result<Vec<Word>> {
        let text = cell::text(self.rows.cell(index));
        word::words(&text, self.layout.marks_radix).with_context(|| {
            let advice = match self.layout.timing {
                Some(_) => "have the analyser show hexadecimal, and export again",
                None => "with sigrok-cli, give `-A spi=mosi-transfer`",
            };
            format!(
                "line {}: `{text}` is not in hexadecimal; {advice}",
                self.rows.line()
            )
        })
    }

    /// Adds the words of the last row.
    fn add_row(&self, wanted: &Wanted<'_>, transfer: &mut Transfer) -> Result<()> {
        if transfer.mosi.is_empty() {
            transfer.line = self.rows.line();
            let time = self
                .layout
                .timing
                .map(|timing| timing.of_row(&self.rows, 0));
            transfer.time = time.transpose()?.unwrap_or(0);
        }
        wanted.append(self.words(self.layout.mosi)?, &mut transfer.mosi);
        if let Some(index) = self.layout.miso {
            wanted.append(self.words(index)?, &mut transfer.miso);
        }
        ensure!(
            transfer.mosi.len().max(transfer.miso.len()) <= MAX_BITS,
            "the transfer at line {} is past the limit of {MAX_BITS} bits",
            transfer.line
        );
        Ok(())
    }

    /// Gives `sink` each transfer. Of a corrupt file, it gets all that come before the fault.
    pub fn run(
        mut self,
        wanted: &Wanted<'_>,
        sink: impl FnMut(Transfer) -> Result<()>,
        remark: impl Fn(Remark),
    ) -> Result<()> {
        if self.layout.framing == Framing::Nothing {
            remark(Remark::Note(format!(
                "{} does not say where transfers end, so each is taken to be one frame",
                self.shown
            )));
        }
        self.read(wanted, sink).context(self.shown)
    }

    fn read(
        &mut self,
        wanted: &Wanted<'_>,
        mut sink: impl FnMut(Transfer) -> Result<()>,
    ) -> Result<()> {
        let analyser = self.analyser(wanted.analyser)?;
        let mut end = |transfer: &mut Transfer| match std::mem::take(transfer) {
            whole if whole.mosi.is_empty() => Ok(()),
            whole => sink(whole),
        };
        let mut transfer = Transfer::default();
        let mut number = Vec::new();
        while self.rows.advance()? {
            let own = self
                .layout
                .analyser
                .map(|index| cell::text(self.rows.cell(index)));
            if analyser.is_some() && own != analyser {
                continue;
            }
            let has_ended = match self.layout.framing {
                Framing::Events(index) => self.rows.cell(index) != b"result",
                Framing::Numbers(index) => {
                    let now = self.rows.cell(index);
                    std::mem::replace(&mut number, now.to_vec()) != now
                }
                Framing::Rows => true,
                Framing::Nothing => transfer.mosi.len() >= wanted.frame_bits,
            };
            if has_ended {
                end(&mut transfer)?;
            }
            self.add_row(wanted, &mut transfer)?;
        }
        end(&mut transfer)
    }
}
