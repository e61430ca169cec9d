//! Opening a capture of any format, choosing its channels and running through it.

use std::io::{self, Cursor, Read};
use std::path::Path;

use afe_codegen::list;
use anyhow::{Context, Result, anyhow, bail, ensure};

use super::channels::{self, Miss};
use super::source::{Change, Source};
use super::{csv, rate, sigrok, vcd};
use crate::files;

/// How much of a text is looked at, for its format and a CSV's header.
const HEAD_BYTES: usize = 256 << 10;

/// What the user may say of a capture's file.
pub struct Options {
    /// In hertz. It replaces the rate that the file gives.
    pub sample_rate: Option<f64>,
    /// The most that a `.sr` file may unpack to, in MiB.
    pub max_unpacked: u64,
}

/// A capture that is ready to be run through.
pub struct Capture {
    /// The names of its channels.
    pub names: Vec<String>,
    source: Box<dyn Source>,
    /// What messages call it.
    shown: String,
}

/// Whether a file's name is that of a capture.
pub fn is_named(path: &Path) -> bool {
    ["sr", "vcd", "csv"].contains(&files::extension(path).as_str())
}

/// The next `limit` bytes, or as many as there are.
fn read_head(input: &mut dyn Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut head = vec![0; limit];
    let count = files::fill(input, &mut head)?;
    head.truncate(count);
    Ok(head)
}

fn open_source(
    mut input: Box<dyn Read + Send>,
    file: Option<&Path>,
    options: &Options,
) -> Result<Box<dyn Source>> {
    let rate = options
        .sample_rate
        .map(|rate| rate::whole_hertz(rate).context("the sample rate must be from 1 Hz to 1 THz"))
        .transpose()?;
    let magic = read_head(&mut input, 4)?;
    let is_archive = magic.starts_with(b"PK");
    let whole = Cursor::new(magic).chain(input);
    if is_archive {
        sigrok::open(Box::new(whole), file, rate, options.max_unpacked)
    } else {
        open_text(Box::new(files::as_utf8(whole)), rate)
    }
}

/// Opens a VCD or a CSV.
fn open_text(mut text: Box<dyn Read>, rate: Option<i128>) -> Result<Box<dyn Source>> {
    let mut head = read_head(&mut text, HEAD_BYTES)?;
    let start = String::from_utf8_lossy(&head).into_owned();
    ensure!(!start.trim_start().is_empty(), "the file is empty");
    ensure!(
        !head.contains(&0),
        "this is not a .sr, VCD or CSV file; or it is UTF-16 with no byte-order mark"
    );
    if start.trim_start().starts_with('$') {
        // A comment in a code page must not stop the parser, which takes only UTF-8.
        return vcd::open(Box::new(Cursor::new(start).chain(text)));
    }
    // sigrok-cli may print a line of its own before a VCD.
    if start.starts_with("META") && start.contains("\n$") {
        let first_command = head.iter().position(|byte| *byte == b'$').unwrap_or(0);
        let commands = head.split_off(first_command);
        return vcd::open(Box::new(Cursor::new(commands).chain(text)));
    }
    csv::open(head, text, rate)
}

impl Capture {
    /// Opens a file or standard input, and reads its header.
    pub fn open(path: &Path, options: &Options) -> Result<Self> {
        let input = files::open(path)?;
        let file = input.size.is_some().then_some(path);
        Self::read(input.reader, file, &files::shown(path), options)
    }

    /// The format is told from the contents. `file` is where they are, if that is a plain file.
    pub fn read(
        input: Box<dyn Read + Send>,
        file: Option<&Path>,
        shown: &str,
        options: &Options,
    ) -> Result<Self> {
        let source = open_source(input, file, options).with_context(|| shown.to_owned())?;
        Ok(Self {
            names: source.names().to_vec(),
            source,
            shown: shown.to_owned(),
        })
    }

    /// The channel that the user named.
    pub fn channel(&self, name: &str) -> Result<usize> {
        channels::named(&self.names, name).map_err(|miss| {
            let how_many = match miss {
                Miss::NoChannel => "no channel",
                Miss::SeveralChannels => "more than one channel",
            };
            anyhow!(
                "{} has {how_many} `{name}`; its channels are {}",
                self.shown,
                self.listed()
            )
        })
    }

    /// The channel that one of these pin names most likely is. Earlier names win.
    pub fn guess(&self, pins: &[&str]) -> Option<usize> {
        pins.iter().find_map(|pin| {
            let named = channels::named(&self.names, pin).ok();
            named.or_else(|| channels::mentioning(&self.names, pin))
        })
    }

    /// The channel that `--flag` names, or else the one for these pin names.
    pub fn pick(&self, flag: &str, named: Option<&str>, pins: &[&str]) -> Result<usize> {
        match named {
            Some(name) => self.channel(name),
            None => self.guess(pins).ok_or_else(|| self.ask_for(flag)),
        }
    }

    /// The error for a channel that cannot be guessed.
    pub fn ask_for(&self, flag: &str) -> anyhow::Error {
        anyhow!(
            "say which channel is the {flag} with --{flag}; the channels of {} are {}",
            self.shown,
            self.listed()
        )
    }

    fn listed(&self) -> String {
        list(self.names.iter().map(String::as_str))
    }

    /// As [`Self::run_with_warnings`], for a caller that has no use for them.
    pub fn run(self, wanted: &[usize], sink: impl FnMut(Change) -> Result<()>) -> Result<()> {
        self.run_with_warnings(wanted, sink, |_| {})
    }

    /// Gives `sink` each change of the `wanted` channels. Of a corrupt file, it gets all that comes
    /// before the fault.
    pub fn run_with_warnings(
        mut self,
        wanted: &[usize],
        mut sink: impl FnMut(Change) -> Result<()>,
        warn: impl Fn(&str),
    ) -> Result<()> {
        for (place, channel) in wanted.iter().enumerate() {
            if wanted[..place].contains(channel) {
                let name = &self.names[*channel];
                bail!("channel `{name}` cannot be two pins at once");
            }
        }
        self.source
            .run(wanted, &mut sink, &warn)
            .context(self.shown)
    }
}
