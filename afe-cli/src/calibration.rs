//! Calibration files: a dark level and a factor for each sample, as JSON.

use std::collections::BTreeMap;
use std::io::{BufReader, Read};
use std::path::Path;

use afe_runtime::correct::Correction;
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::dump::Bus;
use crate::files;

const FORMAT: u64 = 1;
const FILE_BYTES: u64 = 16 << 20;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Calibration {
    format: u64,
    part: String,
    mode: String,
    width: usize,
    /// The gains and offsets at which the lines were captured.
    registers: BTreeMap<String, u32>,
    /// One for each line of the colour sequence.
    lines: Vec<Line>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Line {
    pub dark: Vec<u16>,
    /// In 8192ths.
    pub factors: Vec<u16>,
}

/// The slots that hold a channel's gain or offset.
pub fn analog_slots(bus: &Bus<'_>, channel: usize) -> Vec<usize> {
    let chip = bus.part.chip;
    (0..chip.stored)
        .filter(|slot| chip.analog_mask(channel, *slot) != 0)
        .collect()
}

impl Calibration {
    pub fn new(bus: &Bus<'_>, width: usize, lines: Vec<Line>) -> Self {
        let chip = bus.part.chip;
        let slots = (0..chip.channels.len()).flat_map(|channel| analog_slots(bus, channel));
        let registers = slots
            .map(|slot| {
                (
                    chip.slots[slot].name.to_owned(),
                    chip.get(&bus.settings.image, slot),
                )
            })
            .collect();
        Self {
            format: FORMAT,
            part: chip.name.to_owned(),
            mode: bus.mode.name.to_owned(),
            width,
            registers,
            lines,
        }
    }

    fn parse(input: impl Read) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format: u64,
        }
        let mut text = Vec::new();
        let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
        decoder
            .utf8_passthru(true)
            .strip_bom(true)
            .build(BufReader::new(input))
            .take(FILE_BYTES + 1)
            .read_to_end(&mut text)?;
        ensure!(
            text.len() as u64 <= FILE_BYTES,
            "it is past the limit of {} MiB",
            FILE_BYTES >> 20
        );
        match serde_json::from_slice::<Header>(&text)
            .context("this is not a calibration file")?
            .format
        {
            FORMAT => Ok(serde_json::from_slice(&text)?),
            other => bail!(
                "it is in format {other}, and this version reads up to format {FORMAT}; install a newer version"
            ),
        }
    }

    fn check(&self, bus: &Bus<'_>, width: usize) -> Result<()> {
        let (
            chip,
            Self {
                part, mode, lines, ..
            },
        ) = (bus.part.chip, self);
        ensure!(
            part == chip.name,
            "it is for the part `{part}`, not `{}`",
            chip.name
        );
        ensure!(
            mode == bus.mode.name,
            "it is for the mode `{mode}`, not `{}`",
            bus.mode.name
        );
        ensure!(
            self.width == width,
            "it is for a width of {}, not {width}",
            self.width
        );
        let (needed, samples) = (bus.colors.lines(), width * bus.mode.layout.starts.len());
        ensure!(
            lines.len() == needed,
            "it is for a colour sequence of {} lines, not {needed}; give the same settings",
            lines.len()
        );
        let whole = lines
            .iter()
            .all(|line| line.dark.len() == samples && line.factors.len() == samples);
        ensure!(
            whole,
            "`dark` and `factors` must each have {samples} numbers"
        );
        for slot in bus
            .settings
            .wishes
            .iter()
            .flat_map(|wish| chip.targets(wish.slot))
        {
            let (name, value) = (chip.slots[slot].name, chip.get(&bus.settings.image, slot));
            if let Some(then) = self.registers.get(name).filter(|then| **then != value) {
                eprintln!(
                    "warning: the calibration was made with {name}={then:#04X}, not {value:#04X}"
                );
            }
        }
        Ok(())
    }

    /// Reads a file, and refuses one that was made for other lines.
    pub fn open(path: &Path, bus: &Bus<'_>, width: usize) -> Result<Self> {
        let read = Self::parse(files::open(path)?.0)
            .and_then(|file| file.check(bus, width).map(|()| file));
        read.with_context(|| format!("cannot use {}", files::shown(path)))
    }

    /// Corrects whole lines, of which the first has the number `first`.
    pub fn apply(&self, lines: &mut [u16], first: usize, max: u16) -> Result<()> {
        let tables = self.lines.iter().cycle().skip(first % self.lines.len());
        for (line, Line { dark, factors }) in
            lines.chunks_exact_mut(self.lines[0].dark.len()).zip(tables)
        {
            Correction::new(dark, factors, max)?.apply(line)?;
        }
        Ok(())
    }
}
