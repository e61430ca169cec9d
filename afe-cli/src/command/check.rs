//! `afe check`.

use std::io::{self, Write};

use afe_codegen::host::{Firmware, Plan};
use afe_codegen::model::{Part, Sensor};
use afe_codegen::timing::{self, FINE_TICK_HZ, Hookup, Pairing, Rates};
use afe_codegen::{Arena, Report, Severity};
use anyhow::Result;

use super::exit::Reported;
use super::part::print_report;
use super::rig::Rig;
use crate::parts::{self, Family};

/// Reports every fault and assumption in descriptions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe check my-afe.yaml")]
pub struct Args {
    /// YAML files, or names of built-in parts and sensors
    #[arg(required = true, value_name = "FILE")]
    files: Vec<String>,
}

fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// How many assumptions there are, and how many warnings if there are any.
fn remarks(report: &Report) -> String {
    let assumptions = counted(report.count(Severity::Assumption), "assumption");
    match report.count(Severity::Warning) {
        0 => assumptions,
        warnings => format!("{assumptions}, {}", counted(warnings, "warning")),
    }
}

/// A part's timing can contradict itself in ways that only the solver finds.
fn warn_of_unsolvable_modes(part: &Part<'_>) {
    let rates = Rates::fastest(FINE_TICK_HZ);
    for mode in (0..part.modes.len()).filter(|_| part.pixel_side.is_some()) {
        let image = part.initial_in(mode);
        let hookup = Hookup::alone(part, mode, &image);
        if let Err(unfit) = Pairing::new(hookup).and_then(|one| timing::solve(&one, rates)) {
            eprintln!("warning: {}: {unfit}", hookup.title());
        }
    }
}

/// So can a sensor's.
fn warn_if_unsolvable(sensor: &Sensor<'_>) {
    let arena = Arena::new();
    let loaded = afe_codegen::load(&arena, "sampler.yaml", include_bytes!("sampler.yaml"));
    for part in &loaded.parts {
        let image = part.initial_in(0);
        let hookup = Hookup {
            sensor: Some(sensor),
            ..Hookup::alone(part, 0, &image)
        };
        let rates = Rates::fastest(FINE_TICK_HZ);
        if let Err(unfit) = Pairing::new(hookup).and_then(|one| timing::solve(&one, rates)) {
            eprintln!("warning: {}: {unfit}", sensor.title());
        }
    }
}

/// A board that names its host must fit that too. One that names none may be meant for Verilog.
fn solve_board(family: Family, file: &str) -> Result<()> {
    let names_host = family
        .board
        .as_ref()
        .is_some_and(|one| one.wiring.host.is_some());
    let rig = Rig::of(family, file, None)?;
    if names_host {
        return rig.with_plan(|plan, _| Firmware::new(plan).map(drop));
    }
    rig.with_board_solved(|solved| {
        let boards = rig.board.iter().map(|file| &file.board);
        for plan in boards.map(|board| Plan::new(board, solved)) {
            if let Err(unfit) = plan.and_then(|plan| Firmware::new(&plan).map(drop)) {
                eprintln!("warning: `afe gen` makes no code for a Pico from this: {unfit}");
            }
        }
        Ok(())
    })
}

/// Prints all that there is to say of one file, and returns whether it is sound.
fn check(file: &str) -> io::Result<bool> {
    let family = match parts::find(file) {
        Ok(family) => family,
        Err(error) => {
            eprintln!("error: {error:#}");
            return Ok(false);
        }
    };
    let report = &family.report;
    for severity in [Severity::Assumption, Severity::Warning, Severity::Error] {
        print_report(report, severity);
    }
    let remarks = remarks(report);
    if report.has_errors() {
        let errors = counted(report.count(Severity::Error), "error");
        eprintln!("{file}: {errors}, {remarks}");
        return Ok(false);
    }
    let names = family.names().collect::<Vec<_>>().join(", ");
    family.parts.iter().for_each(warn_of_unsolvable_modes);
    family.sensor.iter().for_each(warn_if_unsolvable);
    if family.board.is_some()
        && let Err(error) = solve_board(family, file)
    {
        if !error.is::<Reported>() {
            eprintln!("error: {error:#}");
        }
        eprintln!("{file}: 1 error, {remarks}");
        return Ok(false);
    }
    writeln!(io::stdout(), "{file}: ok ({names}), {remarks}")?;
    Ok(true)
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut all_sound = true;
        for file in &self.files {
            all_sound &= check(file)?;
        }
        if all_sound {
            Ok(())
        } else {
            Err(Reported.into())
        }
    }
}
