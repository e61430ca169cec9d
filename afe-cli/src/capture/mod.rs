//! Logic captures, read as a stream of level changes.
#![allow(missing_docs)]

mod csv;
mod sigrok;
mod vcd;

use std::io::{Cursor, Read};
use std::path::Path;

use afe_codegen::list;
use anyhow::{Context, Result, anyhow, bail};

use crate::{assign, files};

pub const PICOS_A_SECOND: i128 = 1_000_000_000_000;

#[derive(clap::Args, Clone)]
#[group(skip)]
pub struct Options {
    /// The capture's sample rate, where the file gives none or a wrong one
    #[arg(long, value_name = "RATE", value_parser = |text: &str| assign::positive(text, "Hz"))]
    pub sample_rate: Option<f64>,
    /// Refuses a .sr file that unpacks to more than this
    #[arg(long, value_name = "MIB", default_value_t = 8192)]
    pub max_unpacked: u64,
}

/// The levels of the wanted channels, with the first at bit 0, from a time on. Times are in
/// picoseconds.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub time: i128,
    pub levels: u32,
    /// How far apart samples are, as far as is known by now.
    pub resolution: i128,
}

type Sink<'a> = &'a mut dyn FnMut(Change) -> Result<()>;

trait Source {
    /// Gives `sink` the first levels, and then each change.
    fn run(&mut self, wanted: &[usize], sink: Sink<'_>) -> Result<()>;
}

pub struct Capture {
    pub names: Vec<String>,
    source: Box<dyn Source>,
    shown: String,
}

/// Whether a file's name is that of a capture.
pub(crate) fn is_named(path: &Path) -> bool {
    ["sr", "vcd", "csv"].contains(&files::extension(path).as_str())
}

/// A rate in whole hertz, as in `24 MHz` or `1000`.
fn hertz(text: &str) -> Option<i128> {
    assign::positive(text.trim(), "Hz")
        .ok()
        .and_then(whole_hertz)
}

fn whole_hertz(rate: f64) -> Option<i128> {
    (1.0..=1e12).contains(&rate).then(|| rate.round() as i128)
}

/// A name without case or punctuation, so that `/CE`, `ce#` and `CE` are one.
fn bare(name: &str) -> String {
    name.chars()
        .filter(|char| char.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

impl Capture {
    pub fn open(path: &Path, options: &Options) -> Result<Self> {
        let (input, size) = files::open(path)?;
        Self::read(input, size.map(|_| path), &files::shown(path), options)
    }

    /// The format is told from the contents. `file` is where they are, if that is a plain file.
    pub fn read(
        mut input: Box<dyn Read + Send>,
        file: Option<&Path>,
        shown: &str,
        options: &Options,
    ) -> Result<Self> {
        let open = || {
            let rate = options.sample_rate.map(|rate| {
                whole_hertz(rate).context("the sample rate must be from 1 Hz to 1 THz")
            });
            let (rate, mut head) = (rate.transpose()?, vec![0; 4]);
            let count = files::fill(&mut input, &mut head)?;
            head.truncate(count);
            let whole = Cursor::new(head.clone()).chain(input);
            if head.starts_with(b"PK") {
                return sigrok::open(Box::new(whole), file, rate, options.max_unpacked);
            }
            let mut text = encoding_rs_io::DecodeReaderBytesBuilder::new();
            let mut text = text.utf8_passthru(true).strip_bom(true).build(whole);
            let mut head = vec![0; 256 << 10];
            let count = files::fill(&mut text, &mut head)?;
            head.truncate(count);
            let start = String::from_utf8_lossy(&head).into_owned();
            match start.trim_start().chars().next() {
                None => bail!("the file is empty"),
                _ if head.contains(&0) => {
                    bail!(
                        "this is not a .sr, VCD or CSV file; or it is UTF-16 with no byte-order mark"
                    )
                }
                // A comment in a code page must not stop the parser, which takes only UTF-8.
                Some('$') => vcd::open(Box::new(Cursor::new(start).chain(text))),
                // sigrok-cli may print a line of its own before a VCD.
                Some(_) if start.starts_with("META") && start.contains("\n$") => {
                    let skip = head.iter().position(|byte| *byte == b'$').unwrap_or(0);
                    vcd::open(Box::new(Cursor::new(head.split_off(skip)).chain(text)))
                }
                Some(_) => csv::open(head, Box::new(text), rate),
            }
        };
        let (names, source) = open().with_context(|| shown.to_owned())?;
        Ok(Self {
            names,
            source,
            shown: shown.to_owned(),
        })
    }

    fn only(&self, matches: impl Fn(&str) -> bool) -> Result<usize, usize> {
        let found: Vec<usize> = (0..self.names.len())
            .filter(|index| matches(&self.names[*index]))
            .collect();
        if let [only] = found[..] {
            Ok(only)
        } else {
            Err(found.len())
        }
    }

    /// The channel that the user named.
    pub fn channel(&self, name: &str) -> Result<usize> {
        let leaf = |one: &str| one.rsplit('.').next().map(bare) == Some(bare(name));
        let found = self
            .only(|one| one == name)
            .or_else(|_| self.only(|one| bare(one) == bare(name)))
            .or_else(|_| self.only(leaf));
        found.map_err(|count| {
            let has = if count == 0 {
                "no channel"
            } else {
                "more than one channel"
            };
            anyhow!(
                "{} has {has} `{name}`; its channels are {}",
                self.shown,
                self.listed()
            )
        })
    }

    /// The channel that one of these pin names most likely is: as in `nCS`, `CS#` or `CH3 CS`.
    pub fn guess(&self, pins: &[&str]) -> Option<usize> {
        let word = |pin: &str| {
            let spellings = [
                bare(pin),
                format!("n{}", bare(pin)),
                format!("{}n", bare(pin)),
                format!("{}b", bare(pin)),
            ];
            self.only(|name| {
                name.split(|char: char| !char.is_alphanumeric())
                    .any(|word| spellings.contains(&bare(word)))
            })
            .ok()
        };
        pins.iter()
            .find_map(|pin| self.channel(pin).ok().or_else(|| word(pin)))
    }

    /// The channel that `--flag` names, or else the one for these pin names.
    pub fn pick(&self, flag: &str, named: Option<&str>, pins: &[&str]) -> Result<usize> {
        let none = || {
            anyhow!(
                "say which channel is the {flag} with --{flag}; the channels of {} are {}",
                self.shown,
                self.listed()
            )
        };
        named.map_or_else(
            || self.guess(pins).ok_or_else(none),
            |name| self.channel(name),
        )
    }

    fn listed(&self) -> String {
        list(self.names.iter().map(String::as_str))
    }

    /// Runs through the capture. Of a corrupt file, all before the fault is given to `sink` first.
    pub fn run(
        mut self,
        wanted: &[usize],
        mut sink: impl FnMut(Change) -> Result<()>,
    ) -> Result<()> {
        if let Some(twice) =
            (1..wanted.len()).find(|index| wanted[..*index].contains(&wanted[*index]))
        {
            bail!(
                "channel `{}` cannot be two pins at once",
                self.names[wanted[twice]]
            );
        }
        self.source
            .run(wanted, &mut sink)
            .with_context(|| self.shown.clone())
    }
}

/// Passes on levels that differ from the last, after all changes at one time have been made.
#[derive(Default)]
struct Settler {
    pending: Option<Change>,
    sent: Option<u32>,
}

impl Settler {
    fn push(&mut self, change: Change, sink: Sink<'_>) -> Result<()> {
        if self
            .pending
            .is_some_and(|pending| pending.time != change.time)
        {
            self.flush(sink)?;
        }
        self.pending = Some(change);
        Ok(())
    }

    fn flush(&mut self, sink: Sink<'_>) -> Result<()> {
        let change = self
            .pending
            .take()
            .filter(|change| self.sent.replace(change.levels) != Some(change.levels));
        change.map_or(Ok(()), sink)
    }
}
