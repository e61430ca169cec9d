//! Telling a capture's format from its contents.

use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::archive::Archive;
use super::csv::head::HEAD_BYTES;
use super::opened::Capture;
use super::options::Options;
use super::source::Source;
use super::transfers::Transfers;
use super::{closed, csv, dsview, folder, fst, saleae, sigrok, vcd};
use crate::files;

/// What a file holds.
pub enum Contents {
    Levels(Capture),
    /// What an analyser has decoded.
    Transfers(Box<Transfers>),
}

impl Contents {
    /// For a use that needs levels.
    pub fn levels(self) -> Result<Capture> {
        match self {
            Self::Levels(capture) => Ok(capture),
            Self::Transfers(table) => bail!(
                "{} has decoded bytes, not levels; export the raw data",
                table.shown()
            ),
        }
    }
}

/// Whether a path is that of a capture.
pub fn is_named(path: &Path) -> bool {
    let is_known = ["sr", "vcd", "csv", "fst", "dsl"].contains(&files::extension(path).as_str());
    is_known || closed::is_named(path) || path.is_dir()
}

/// Opens a file, a folder of files or standard input, and reads its header.
pub fn open(path: &Path, options: &Options) -> Result<Contents> {
    let shown = files::shown(path);
    if path.is_dir() {
        let source = folder::open(path, |member| open_member(member, options));
        let source = source.with_context(|| shown.clone())?;
        return check_thresholds(Contents::Levels(Capture::new(source, &shown)), options);
    }
    let input = files::open(path)?;
    let file = input.size.is_some().then_some(path);
    read(input.reader, file, &shown, options)
}

/// One file of a folder.
fn open_member(path: &Path, options: &Options) -> Result<Box<dyn Source>> {
    let input = files::open(path)?.reader;
    if files::extension(path) == "bin" {
        return saleae::open(input, path, options);
    }
    let mut text = files::as_utf8(input);
    let head = files::read_head(&mut text, HEAD_BYTES)?;
    csv::open(head, Box::new(text), options)
}

/// As [`open`]. `file` is where `input` is, if that is a plain file.
pub fn read(
    input: Box<dyn Read>,
    file: Option<&Path>,
    shown: &str,
    options: &Options,
) -> Result<Contents> {
    let contents = read_any(input, file, shown, options);
    let contents = closed::explain(contents, file).with_context(|| shown.to_owned())?;
    check_thresholds(contents, options)
}

/// A threshold for a channel that is not there would be lost in silence.
fn check_thresholds(contents: Contents, options: &Options) -> Result<Contents> {
    if let Contents::Levels(capture) = &contents {
        for name in options.thresholds.iter().flat_map(|one| &one.channel) {
            capture.channel(name).context("--threshold")?;
        }
    }
    Ok(contents)
}

fn read_any(
    mut input: Box<dyn Read>,
    file: Option<&Path>,
    shown: &str,
    options: &Options,
) -> Result<Contents> {
    options.rate()?;
    let magic = files::read_head(&mut input, 32)?;
    let whole = Box::new(Cursor::new(magic.clone()).chain(input));
    let source = if magic.starts_with(b"PK") {
        open_archive(Archive::open(whole, file, options)?, options)?
    } else if fst::is_fst(&magic) {
        fst::open(whole, file, options)?
    } else if magic.starts_with(saleae::MAGIC) {
        bail!("Logic 2 exports a file for each channel; give the folder that they are in");
    } else {
        return read_text(Box::new(files::as_utf8(whole)), shown, options);
    };
    Ok(Contents::Levels(Capture::new(source, shown)))
}

fn open_archive(archive: Archive, options: &Options) -> Result<Box<dyn Source>> {
    ensure!(!archive.has("meta.json"), closed::LOGIC_2);
    ensure!(!archive.has("waveform.dmp"), closed::ILA);
    if archive.has(dsview::HEADER) {
        dsview::open(archive, options)
    } else {
        sigrok::open(archive, options)
    }
}

fn read_text(mut text: Box<dyn Read>, shown: &str, options: &Options) -> Result<Contents> {
    let mut head = files::read_head(&mut text, HEAD_BYTES)?;
    ensure!(!head.trim_ascii().is_empty(), "the file is empty");
    ensure!(
        !head.contains(&0),
        "this is no capture that can be read, or it is UTF-16 with no byte-order mark; \
         export it as VCD or CSV"
    );
    let source = if let Some(start) = vcd::start_in(&head) {
        vcd::open(
            Box::new(Cursor::new(head.split_off(start)).chain(text)),
            options,
        )?
    } else if Transfers::are_in(&head) {
        let table = Transfers::open(head, text, shown)?;
        return Ok(Contents::Transfers(Box::new(table)));
    } else {
        csv::open(head, text, options)?
    };
    Ok(Contents::Levels(Capture::new(source, shown)))
}
