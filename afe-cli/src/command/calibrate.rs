use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use afe_runtime::calibrate::solver::{Channel, Solver};
use afe_runtime::calibrate::{Goal, Light, Problem, Tally};
use afe_runtime::correct::Correction;
use anyhow::{Context, Result, bail, ensure};

use crate::calibration::{Calibration, Line, analog_slots};
use crate::dump::summary::{Figures, Summary};
use crate::dump::{self, Bus, Warning};
use crate::files::{self, Output};
use crate::parts;

/// Turns a dark and a white dump into the next gains and offsets, and a calibration file
///
/// Capture both with the same settings, and give those with --set. The next settings go to standard
/// output, as `afe encode` takes them. Repeat until they no longer change: the file holds only for
/// the settings at which its dumps were captured.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  afe calibrate my-afe.yaml --mode color --width 2700 --dark dark.bin --white white.bin \\\n    \
    --set gain.pga=10 --set offset.dac=20 -o scanner.json"
)]
pub struct Args {
    /// A built-in part or a YAML file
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
    /// The calibration file to write, for `afe decode --calibration`
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    dump: dump::Options,
}

/// What a dump shows.
struct Exposure {
    width: usize,
    /// For each line of the colour sequence, each sample's mean.
    means: Vec<Vec<u16>>,
    channels: BTreeMap<Option<usize>, Figures>,
}

fn tally(figures: &Figures) -> Tally {
    Tally {
        min: figures.min,
        max: figures.max,
        sum: figures.sum,
        count: figures.count,
    }
}

/// The image with each channel's next gain and offset.
fn next_settings(bus: &Bus<'_>, goal: Goal, dark: &Exposure, white: &Exposure) -> Result<Vec<u8>> {
    let (chip, mut image) = (bus.part.chip, bus.settings.image.clone());
    for (index, dark) in &dark.channels {
        let only = (chip.channels.len() <= 1).then_some(0);
        let index_known = index.or(only).context(
            "the colours are not known; give the register that sets their sequence with --set",
        )?;
        let Some(mut channel) = Channel::new(chip, &mut image, index_known) else {
            break;
        };
        let (mut solver, setting) = (Solver::new(goal), channel.setting());
        solver.record(&mut channel, setting, Light::Dark, tally(dark));
        solver.record(
            &mut channel,
            setting,
            Light::White,
            tally(&white.channels[index]),
        );
        let solution = solver.solve(&mut channel);
        // A problem is only sure once the lines were captured where the solution puts them.
        let sure = solver.needs(&mut channel, solution).is_none() || solution.setting == setting;
        if let Some(problem) = solution
            .problem
            .filter(|problem| sure || *problem == Problem::NoLight)
        {
            bail!(
                "channel `{}`: {problem}",
                chip.channels.get(index_known).unwrap_or(&"0")
            );
        }
        let next = solver.next_pair(&mut channel);
        channel.set(next);
    }
    Ok(image)
}

fn tables(dark: &Exposure, white: &Exposure, target: u16) -> Vec<Line> {
    let mut dead = Vec::new();
    let lines = dark.means.iter().zip(&white.means).map(|(dark, white)| {
        let factor = |(sample, (dark, white)): (usize, (&u16, &u16))| {
            Correction::factor(*dark, *white, target).unwrap_or_else(|| {
                dead.push(sample);
                Correction::ONE
            })
        };
        Line {
            dark: dark.clone(),
            factors: dark.iter().zip(white).enumerate().map(factor).collect(),
        }
    });
    let lines: Vec<Line> = lines.collect();
    if let Some(first) = dead.first() {
        let pixel = first / (lines[0].dark.len() / dark.width);
        eprintln!(
            "warning: {} samples need a factor of 8 or more and keep one of 1; the first is in pixel {pixel}",
            dead.len()
        );
    }
    lines
}

impl Args {
    fn expose(&self, bus: &Bus<'_>, path: &Path) -> Result<Exposure> {
        let (dump, kinds) = (self.dump.open(bus, path)?, bus.colors.lines());
        let (width, length) = (dump.width, dump.width * bus.mode.layout.starts.len());
        let (mut sums, mut summary) = (
            vec![vec![0u64; length]; kinds],
            Summary::new(&bus.colors, length, bus.top_code()),
        );
        let warnings = dump.lines(|lines| {
            for (line, number) in lines.chunks_exact(length).zip(summary.lines..) {
                sums[number % kinds]
                    .iter_mut()
                    .zip(line)
                    .for_each(|(sum, sample)| *sum += u64::from(*sample));
            }
            summary.add(lines);
            Ok(())
        })?;
        // In an even light, high pins need not move.
        let warnings = warnings
            .iter()
            .filter(|warning| !matches!(warning, Warning::Stuck { .. }));
        warnings.for_each(|warning| eprintln!("warning: {}: {warning}", files::shown(path)));
        ensure!(
            summary.lines >= kinds,
            "{} has fewer than the {kinds} lines of the colour sequence",
            files::shown(path)
        );
        let means = sums.iter().enumerate().map(|(kind, sums)| {
            let count = (summary.lines - kind).div_ceil(kinds) as u64;
            sums.iter()
                .map(|sum| ((sum + count / 2) / count) as u16)
                .collect()
        });
        Ok(Exposure {
            width,
            means: means.collect(),
            channels: summary.channels(),
        })
    }

    pub fn run(mut self) -> Result<()> {
        self.dump.assignments.append(&mut self.settings);
        let part = &parts::one(&self.part)?;
        let (bus, chip) = (&self.dump.bus(part)?, part.chip);
        let top = bus.top_code();
        let goal = Goal::new(self.black_level, self.target.unwrap_or(top - top / 16));
        ensure!(
            goal.suits(top),
            "--black-level must be above 0, and --target between that and {top}"
        );
        let (dark, mut white) = (
            self.expose(bus, &self.dark)?,
            self.expose(bus, &self.white)?,
        );
        ensure!(
            dark.width == white.width,
            "the dumps have lines of {} and {} pixels",
            dark.width,
            white.width
        );
        // A mode that leaves out the lowest bits clips below the ADC's highest code.
        white
            .channels
            .values_mut()
            .filter(|figures| figures.max >= top)
            .for_each(|figures| figures.max = chip.max_code());

        let next = next_settings(bus, goal, &dark, &white)?;
        let mut slots: Vec<usize> = dark
            .channels
            .keys()
            .flat_map(|channel| analog_slots(bus, channel.unwrap_or(0)))
            .collect();
        slots = chip
            .slots_in_order()
            .filter(|slot| slots.contains(slot))
            .collect();
        if let Some(lock) = slots.iter().find_map(|slot| chip.lock_on(&next, *slot)) {
            bail!(
                "{}; capture with that changed, and say so with --set",
                lock.message
            );
        }
        for slot in &slots {
            writeln!(
                io::stdout(),
                "{}={:#04X}",
                chip.slots[*slot].name,
                chip.get(&next, *slot)
            )?;
        }
        let clipped = dark.channels.values().any(|figures| figures.min == 0)
            || white.channels.values().any(|figures| figures.max >= top);
        match (clipped, next == bus.settings.image) {
            (true, _) => eprintln!(
                "warning: a dump is clipped, so these settings are only a step; capture both again with them"
            ),
            _ if chip.chain.is_none() => {
                eprintln!("note: the description has no `chain`, so no settings can be worked out")
            }
            (false, false) => eprintln!(
                "note: program these settings and capture again; a file made now suits only the old ones"
            ),
            (false, true) => eprintln!("note: the dumps were captured with these very settings"),
        }
        let Some(path) = &self.output else {
            return Ok(());
        };
        ensure!(
            !clipped,
            "{} was not written: pixels cannot be corrected from clipped lines",
            path.display()
        );
        let text = serde_json::to_string(&Calibration::new(
            bus,
            dark.width,
            tables(&dark, &white, goal.white),
        ))?;
        let mut output = Output::create(path, &[&self.dark, &self.white])?;
        writeln!(output.writer(), "{text}")
            .with_context(|| format!("cannot write {}", path.display()))?;
        output.commit()
    }
}
