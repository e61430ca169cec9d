//! The binary export of one digital channel from Saleae's Logic 2, in versions 0 and 1. It has a
//! first level and the time of each edge. Version 1 has several such runs, each with its rate.

use std::io::{self, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};

use super::catalog::{Catalog, Channel};
use super::levels::Tracker;
use super::options::Options;
use super::rate;
use super::source::Source;
use super::spool::bytes;

pub const MAGIC: &[u8] = b"<SALEAE>";
const DIGITAL: u32 = 0;

struct Export {
    input: BufReader<Box<dyn Read>>,
    catalog: Catalog,
    version: u32,
    /// It replaces the file's own.
    rate: Option<i128>,
}

fn cut_short(error: io::Error) -> anyhow::Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => anyhow!("the file is cut short"),
        _ => error.into(),
    }
}

/// The channel is named for its file: that of `digital_3.bin` is `3`.
pub fn open(input: Box<dyn Read>, path: &Path, options: &Options) -> Result<Box<dyn Source>> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut export = Export {
        input: BufReader::new(input),
        catalog: Catalog::of_wires([(0, stem.trim_start_matches("digital_"))])?,
        version: 0,
        rate: options.rate()?,
    };
    let magic: [u8; 8] = export.next()?;
    ensure!(
        magic == MAGIC,
        "this is no binary export of Saleae's Logic 2"
    );
    export.version = u32::from_le_bytes(export.next()?);
    ensure!(
        export.version <= 1,
        "it is in version {} of Saleae's format, and up to 1 is read; export it as CSV",
        export.version
    );
    let kind = u32::from_le_bytes(export.next()?);
    ensure!(
        kind == DIGITAL,
        "this channel is analog; export those as CSV"
    );
    Ok(Box::new(export))
}

impl Export {
    fn next<const N: usize>(&mut self) -> Result<[u8; N]> {
        bytes(&mut self.input).map_err(cut_short)
    }

    fn time(&mut self) -> Result<i128> {
        rate::picos_of(f64::from_le_bytes(self.next()?)).context("it has a time that cannot be")
    }

    fn read_run(&mut self, tracker: &mut Tracker<'_>) -> Result<()> {
        let mut level = u32::from_le_bytes(self.next()?).min(1);
        let own_rate = match self.version {
            0 => None,
            _ => rate::whole_hertz(f64::from_le_bytes(self.next()?)),
        };
        tracker.resolution = self.rate.or(own_rate).map_or(0, rate::period);
        tracker.set_all(self.time()?, level)?;
        let _end = self.time()?;
        for edge in 0..u64::from_le_bytes(self.next()?) {
            level ^= 1;
            let taken = self.time().and_then(|time| tracker.set_all(time, level));
            taken.with_context(|| format!("at edge {edge}"))?;
        }
        Ok(())
    }
}

impl Source for Export {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn run(&mut self, _: &[Channel], tracker: &mut Tracker<'_>) -> Result<()> {
        let runs = match self.version {
            0 => 1,
            _ => u64::from_le_bytes(self.next()?),
        };
        (0..runs).try_for_each(|_| self.read_run(tracker))
    }
}
