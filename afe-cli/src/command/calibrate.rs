//! `afe calibrate`.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use afe_runtime::calibrate::Goal;
use anyhow::{Context, Result, ensure};

use super::dump_args::{DumpArgs, read_with_progress};
use crate::analog::{Averager, Calibration, DeadSamples, Exposure, NextSettings, References};
use crate::dump::{Bus, Trimmer, Warning};
use crate::files::{self, Output};

const EXAMPLE: &str = "Example:
  afe calibrate my-afe.yaml --mode color --width 2700 --dark dark.bin --white white.bin \\
    --set gain.pga=10 --set offset.dac=20 -o scanner.json";

/// Turns a dark and a white dump into the next gains and offsets, and a calibration file
///
/// Capture both with the same settings, and give those with --set. The next settings go to standard
/// output, as `afe encode` takes them. Repeat until they no longer change: the file holds only for
/// the settings at which its dumps were captured.
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// A built-in part, or the YAML file of a part or a board
    #[arg(value_name = "PART|BOARD")]
    part: String,
    /// Register settings, as with --set
    #[arg(value_name = "ASSIGNMENT")]
    settings: Vec<String>,
    /// A dump with the lamp off
    #[arg(long, value_name = "DUMP")]
    dark: PathBuf,
    /// A dump of the white reference
    #[arg(long, value_name = "DUMP")]
    white: PathBuf,
    /// The lowest code that a dark pixel may have
    #[arg(long, value_name = "CODE", default_value_t = 1)]
    black_level: u16,
    /// The highest code that a white pixel may have, and the one that correction takes white to
    /// [default: 15/16 of the range]
    #[arg(long, value_name = "CODE")]
    target: Option<u16>,
    /// The first and the last pixel of a line to use, from 0, as in 32..3679. Either can be left out.
    /// The others, such as dummies, only lose their dark level [default: all, or a sensor's active ones]
    #[arg(long, value_name = "FIRST..LAST", value_parser = pixels)]
    pixels: Option<Pixels>,
    /// The calibration file to write, for `afe decode --calibration`
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    dump: DumpArgs,
}

/// The value of `--pixels`.
#[derive(Clone, Copy, Default)]
struct Pixels {
    first: usize,
    last: Option<usize>,
}

fn pixels(text: &str) -> Result<Pixels, &'static str> {
    let form = "write it as FIRST..LAST, such as 32..3679";
    let ends = text.split_once("..").or(text.split_once('-'));
    let (first, last) = ends.ok_or(form)?;
    let number = |end: &str| (!end.is_empty()).then(|| end.parse().map_err(|_| form));
    Ok(Pixels {
        first: number(first).transpose()?.unwrap_or(0),
        last: number(last.trim_start_matches('=')).transpose()?,
    })
}

impl Pixels {
    /// Those of a line of `width`.
    fn within(self, width: usize) -> Result<Range<usize>> {
        let last = self.last.unwrap_or(width - 1);
        ensure!(
            self.first <= last && last < width,
            "--pixels must be a rising range within 0..{}",
            width - 1
        );
        Ok(self.first..last + 1)
    }
}

impl Args {
    pub fn run(self) -> Result<()> {
        let rig = self.dump.rig(&self.part)?;
        let part = rig.part();
        let bus = &self.dump.bus(&rig, &self.settings)?;
        let goal = self.goal(bus.top_code())?;
        let dark = self.expose(bus, &self.dark)?;
        let white = self.expose(bus, &self.white)?;
        let references = References::new(dark, white)?;

        if let Some(lit) = references.lit_pixels(bus.samples_in_pixel()) {
            eprintln!(
                "note: only pixels {} to {} answer the light; if the others are dummies, give \
                 --sensor or `--pixels {0}..{1}`",
                lit.start(),
                lit.end()
            );
        }

        let next = NextSettings::solve(bus, goal, &references)?;
        for slot in &next.slots {
            let name = part.chip.slots[*slot].name;
            let value = part.chip.get(&next.image, *slot);
            writeln!(io::stdout(), "{name}={value:#04X}")?;
        }
        let is_clipped = references.is_clipped(bus.top_code());
        print_advice(bus, &next, is_clipped);

        let Some(path) = &self.output else {
            return Ok(());
        };
        ensure!(
            !is_clipped,
            "{} was not written: pixels cannot be corrected from clipped lines",
            path.display()
        );
        let (calibration, dead) = Calibration::new(bus, &references, goal.white);
        if let Some(DeadSamples { count, first_pixel }) = dead {
            eprintln!(
                "warning: {count} samples need a factor of 8 or more and keep one of 1; \
                 the first is in pixel {first_pixel}"
            );
        }
        self.write(&calibration, path)
    }

    fn goal(&self, top_code: u16) -> Result<Goal> {
        let white = self.target.unwrap_or(top_code - top_code / 16);
        let goal = Goal::new(self.black_level, white);
        ensure!(
            goal.suits(top_code),
            "--black-level must be above 0, and --target between that and {top_code}"
        );
        Ok(goal)
    }

    /// Reads all of one dump.
    fn expose(&self, bus: &Bus<'_>, path: &Path) -> Result<Exposure> {
        let shown = files::shown(path);
        let dump = self.dump.open(bus, path)?;
        let mut trimmer = Trimmer::new(bus.elements.as_ref(), bus.samples_in_pixel());
        let width = trimmer.width(dump.width());
        let used = self.pixels.unwrap_or_default().within(width)?;
        let mut averager = Averager::new(bus, width, used);
        let warnings = read_with_progress(dump, |lines| {
            averager.add(trimmer.trim(lines));
            Ok(())
        })?;
        for warning in warnings {
            // In an even light, high pins need not move.
            if !matches!(warning, Warning::Stuck { .. }) {
                eprintln!("warning: {shown}: {warning}");
            }
        }
        averager.finish(trimmer.mean_black()).with_context(|| {
            let needed = bus.colors.lines();
            format!("{shown} has fewer than the {needed} lines of the colour sequence")
        })
    }

    fn write(&self, calibration: &Calibration, path: &Path) -> Result<()> {
        let text = serde_json::to_string(calibration)?;
        let mut output = Output::create(path, &[&self.dark, &self.white])?;
        writeln!(output.writer(), "{text}").with_context(|| files::cannot_write(path))?;
        output.commit()
    }
}

/// Says what to do with the next settings.
fn print_advice(bus: &Bus<'_>, next: &NextSettings, is_clipped: bool) {
    if is_clipped {
        eprintln!(
            "warning: a dump is clipped, so these settings are only a step; \
             capture both again with them"
        );
    } else if bus.part.chip.chain.is_none() {
        eprintln!("note: the description has no `chain`, so no settings can be worked out");
    } else if next.image == bus.settings.image {
        eprintln!("note: the dumps were captured with these very settings");
    } else {
        eprintln!(
            "note: program these settings and capture again; \
             a file made now suits only the old ones"
        );
    }
}
