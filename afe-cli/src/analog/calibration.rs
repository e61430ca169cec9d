//! Calibration files: a dark level and a factor for each sample, as JSON.

use std::collections::BTreeMap;
use std::io::{BufReader, Read};
use std::ops::Range;
use std::path::Path;

use afe_runtime::correct::Correction;
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::exposure::References;
use super::next_settings::is_analog;
use crate::dump::Bus;
use crate::files;

const FORMAT: u64 = 1;
const FILE_BYTES: u64 = 16 << 20;

/// The contents of a file.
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
    /// The mean of each output's shielded elements in the dark dump, if the sensor has any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub black: Vec<u16>,
}

/// The correction of each sample of a line.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Line {
    dark: Vec<u16>,
    /// In 8192ths.
    factors: Vec<u16>,
}

/// What a file of any format has.
#[derive(Deserialize)]
struct Header {
    format: u64,
}

/// The samples that see too little light to be corrected, and so keep a factor of 1.
pub struct DeadSamples {
    pub count: usize,
    pub first_pixel: usize,
}

impl Line {
    /// Takes the `used` samples of `white` to `target`, and leaves the others a factor of 1. The index
    /// of each sample for which it cannot is added to `dead`.
    fn new(
        dark: &[u16],
        white: &[u16],
        used: &Range<usize>,
        target: u16,
        dead: &mut Vec<usize>,
    ) -> Self {
        let mut factors = Vec::with_capacity(dark.len());
        for (index, (dark, white)) in dark.iter().zip(white).enumerate() {
            let is_used = used.contains(&index);
            let factor = Correction::factor(*dark, *white, target).filter(|_| is_used);
            if is_used && factor.is_none() {
                dead.push(index);
            }
            factors.push(factor.unwrap_or(Correction::ONE));
        }
        Self {
            dark: dark.to_vec(),
            factors,
        }
    }
}

/// The value of each slot that holds a gain or an offset, by its name.
fn analog_registers(bus: &Bus<'_>) -> BTreeMap<String, u32> {
    let chip = bus.part.chip;
    let mut registers = BTreeMap::new();
    for slot in 0..chip.stored {
        if (0..chip.channels.len()).any(|channel| is_analog(bus, channel, slot)) {
            let name = chip.slots[slot].name.to_owned();
            registers.insert(name, chip.get(&bus.settings.image, slot));
        }
    }
    registers
}

impl Calibration {
    /// The correction that takes the dark reference to 0, and the white one to `target`.
    pub fn new(bus: &Bus<'_>, references: &References, target: u16) -> (Self, Option<DeadSamples>) {
        let References { dark, white } = references;
        let mut dead = Vec::new();
        let mut lines = Vec::new();
        for (dark, white) in dark.means.iter().zip(&white.means) {
            lines.push(Line::new(
                dark,
                white,
                &references.dark.used,
                target,
                &mut dead,
            ));
        }
        let dead_samples = dead.first().map(|first| DeadSamples {
            count: dead.len(),
            first_pixel: first / bus.samples_in_pixel(),
        });
        let calibration = Self {
            format: FORMAT,
            part: bus.part.chip.name.to_owned(),
            mode: bus.mode.name.to_owned(),
            width: dark.width,
            registers: analog_registers(bus),
            lines,
            black: dark.black.clone(),
        };
        (calibration, dead_samples)
    }

    /// Reads a file, and refuses one that was made for other lines.
    pub fn open(path: &Path, bus: &Bus<'_>, width: usize) -> Result<Self> {
        let cannot_use = || format!("cannot use {}", files::shown(path));
        let calibration = Self::parse(files::open(path)?.reader).with_context(cannot_use)?;
        calibration.check(bus, width).with_context(cannot_use)?;
        Ok(calibration)
    }

    fn parse(input: impl Read) -> Result<Self> {
        let mut text = Vec::new();
        files::as_utf8(BufReader::new(input))
            .take(FILE_BYTES + 1)
            .read_to_end(&mut text)?;
        ensure!(
            text.len() as u64 <= FILE_BYTES,
            "it is past the limit of {} MiB",
            FILE_BYTES >> 20
        );
        let Header { format } =
            serde_json::from_slice(&text).context("this is not a calibration file")?;
        ensure!(
            format == FORMAT,
            "it is in format {format}, and this version reads up to format {FORMAT}; \
             install a newer version"
        );
        Ok(serde_json::from_slice(&text)?)
    }

    fn check(&self, bus: &Bus<'_>, width: usize) -> Result<()> {
        let part = bus.part.chip.name;
        ensure!(
            self.part == part,
            "it is for the part `{}`, not `{part}`",
            self.part
        );
        let mode = bus.mode.name;
        ensure!(
            self.mode == mode,
            "it is for the mode `{}`, not `{mode}`",
            self.mode
        );
        ensure!(
            self.width == width,
            "it is for a width of {}, not {width}",
            self.width
        );
        let lines = bus.colors.lines();
        ensure!(
            self.lines.len() == lines,
            "it is for a colour sequence of {} lines, not {lines}; give the same settings",
            self.lines.len()
        );
        let samples = width * bus.samples_in_pixel();
        for line in &self.lines {
            ensure!(
                line.dark.len() == samples && line.factors.len() == samples,
                "`dark` and `factors` must each have {samples} numbers"
            );
        }
        Ok(())
    }

    /// A warning for each gain or offset that the user has given, and that was otherwise when the
    /// file was made.
    pub fn differences(&self, bus: &Bus<'_>) -> Vec<String> {
        let chip = bus.part.chip;
        let mut warnings = Vec::new();
        for wish in &bus.settings.wishes {
            for slot in chip.targets(wish.slot) {
                let name = chip.slots[slot].name;
                let now = chip.get(&bus.settings.image, slot);
                if let Some(&then) = self.registers.get(name)
                    && then != now
                {
                    warnings.push(format!(
                        "the calibration was made with {name}={then:#04X}, not {now:#04X}"
                    ));
                }
            }
        }
        warnings
    }

    /// Corrects whole lines, of which the first has the number `first`.
    pub fn apply(&self, lines: &mut [u16], first: usize, max_code: u16) -> Result<()> {
        let line_samples = self.lines[0].dark.len();
        for (line, number) in lines.chunks_exact_mut(line_samples).zip(first..) {
            let Line { dark, factors } = &self.lines[number % self.lines.len()];
            Correction::new(dark, factors, max_code)?.apply(line)?;
        }
        Ok(())
    }
}
