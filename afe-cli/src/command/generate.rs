//! `afe gen`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;

use afe_codegen::emit::c;
use afe_codegen::host::{Circuit, Firmware};
use afe_codegen::{Severity, package};
use anyhow::{Result, bail};

use super::exit::Reported;
use super::part;
use super::rig::Rig;
use crate::generate::{Crates, RuntimeSource, Update};
use crate::parts::Family;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Language {
    /// A no_std crate for each part, sensor and board, as DIR/afe-<name>/
    Rust,
    /// A header and a source file for each part and board, as DIR/afe_<name>.h and .c
    C,
    /// A module for each board, as DIR/<board>.v
    Verilog,
}

const EXAMPLES: &str = "Examples:
  afe gen my-afe.yaml --out drivers
  afe gen my-afe.yaml --lang c --out afe
  afe gen my-board.yaml --lang verilog --out rtl";

/// Writes drivers for parts, and clocks and capture for boards
///
/// A board also gives the driver of its part, and in Rust the crate of its sensor.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// YAML files of parts, sensors and boards, or names of built-in parts and sensors
    #[arg(required = true, value_name = "FILE")]
    files: Vec<String>,
    /// The language
    #[arg(long, default_value = "rust")]
    lang: Language,
    /// The folder to write in
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Writes nothing, and fails if any file is not up to date
    #[arg(long)]
    check: bool,
    /// Where the crates get afe-runtime: `copy` (written as DIR/afe-runtime/), `path=FOLDER`,
    /// `git=URL`, `git=URL#REVISION`, `version=REQUIREMENT` or `workspace`
    #[arg(long, value_name = "SOURCE", default_value = "copy", value_parser = runtime)]
    runtime: RuntimeSource,
    /// Makes the crates members of this project's own workspace
    #[arg(long, hide = true, conflicts_with = "runtime")]
    in_tree: bool,
}

fn runtime(text: &str) -> Result<RuntimeSource, &'static str> {
    RuntimeSource::parse(text)
        .ok_or("give `copy`, `path=FOLDER`, `git=URL`, `version=REQUIREMENT` or `workspace`")
}

/// Names each file that is not up to date, and fails if there is one.
fn check(update: &Update<'_>) -> Result<()> {
    let mut is_current = true;
    for path in update.paths() {
        eprintln!("error: {} is out of date", path.display());
        is_current = false;
    }
    if is_current {
        Ok(())
    } else {
        Err(Reported.into())
    }
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (families, rigs) = self.sorted(self.families()?)?;
        let crates = match self.lang {
            Language::Rust => self.crates(&families, &rigs)?,
            Language::C => self.sources(&families, &rigs)?,
            Language::Verilog => self.modules(&families, &rigs)?,
        };
        if self.check {
            return check(&Update::to_check(&crates)?);
        }
        let update = Update::to_write(&crates)?;
        update.carry_out()?;
        for folder in crates.entries() {
            let is_touched = update.paths().any(|path| path.starts_with(folder));
            let outcome = if is_touched { "wrote" } else { "unchanged" };
            writeln!(io::stdout(), "{outcome:<9} {}", folder.display())?;
        }
        Ok(())
    }

    fn families(&self) -> Result<Vec<Family>> {
        // Every file is checked before the first failure ends the run.
        let outcomes: Vec<Result<Family>> =
            self.files.iter().map(|file| part::family(file)).collect();
        outcomes.into_iter().collect()
    }

    /// The parts and sensors, and the boards.
    fn sorted(&self, all: Vec<Family>) -> Result<(Vec<Family>, Vec<Rig>)> {
        let mut described_in = HashMap::new();
        let mut families = Vec::new();
        let mut rigs = Vec::new();
        for (family, file) in all.into_iter().zip(&self.files) {
            part::print_report(&family.report, Severity::Warning);
            for name in family.names() {
                let key = (afe_codegen::key(name), family.board.is_some());
                if let Some(other) = described_in.insert(key, file) {
                    bail!("`{name}` is described in both {other} and {file}");
                }
            }
            match family.board {
                Some(_) => rigs.push(Rig::of(family, file, None)?),
                None => families.push(family),
            }
        }
        Ok((families, rigs))
    }

    fn sources(&self, families: &[Family], rigs: &[Rig]) -> Result<Crates> {
        let mut files = Vec::new();
        for family in families {
            let file = &family.file;
            if family.sensor.is_some() {
                bail!(
                    "{file} is a sensor, which has C only on a board; see `afe new --kind board`"
                );
            }
            files.extend(
                family
                    .parts
                    .iter()
                    .flat_map(|part| c::part_files(part, file)),
            );
        }
        for rig in rigs {
            files.extend(c::part_files(&rig.part.value, &rig.part.file));
            files.extend(
                rig.with_plan(|plan, source| Ok(c::board_files(&Firmware::new(plan)?, source)))?,
            );
        }
        let mut sources = Crates::loose(&self.out);
        for file in files {
            sources.add_loose(file)?;
        }
        Ok(sources)
    }

    fn modules(&self, families: &[Family], rigs: &[Rig]) -> Result<Crates> {
        if let Some(family) = families.first() {
            let file = &family.file;
            bail!("Verilog is made from a board, and {file} is none; see `afe new --kind board`");
        }
        let mut modules = Crates::loose(&self.out);
        for rig in rigs {
            let file = rig.with_plan(|plan, source| {
                Ok(package::verilog_file(&Circuit::new(plan)?, source))
            })?;
            modules.add_loose(file)?;
        }
        Ok(modules)
    }

    fn crates(&self, families: &[Family], rigs: &[Rig]) -> Result<Crates> {
        let mut parts = Vec::new();
        let mut sensors = Vec::new();
        for family in families {
            parts.extend(family.parts.iter().map(|part| (part, &family.file)));
            sensors.extend(family.sensor.iter().map(|sensor| (sensor, &family.file)));
        }
        for rig in rigs {
            parts.push((&rig.part.value, &rig.part.file));
            sensors.extend(
                rig.sensor
                    .iter()
                    .map(|sensor| (&sensor.value, &sensor.file)),
            );
        }

        let of_parts = parts.iter().map(|(part, _)| part.chip.name);
        let of_sensors = sensors.iter().map(|(sensor, _)| sensor.sensor.name);
        let names: Vec<&str> = of_parts.chain(of_sensors).collect();
        let runtime = if self.in_tree {
            &RuntimeSource::InTree
        } else {
            &self.runtime
        };
        let mut crates = Crates::new(&self.out, runtime, &names, !rigs.is_empty())?;
        for (part, file) in parts {
            let files = package::files(part, crates.setting(file));
            crates.add(&format!("afe-{}", part.chip.name), files)?;
        }
        for (sensor, file) in sensors {
            let files = package::sensor_files(sensor, crates.setting(file));
            crates.add(&format!("afe-{}", sensor.sensor.name), files)?;
        }
        for rig in rigs {
            let (name, files) = rig.with_plan(|plan, source| {
                let files = package::board_files(&Firmware::new(plan)?, crates.setting(source));
                Ok((format!("afe-{}", plan.board.named.name), files))
            })?;
            crates.add(&name, files)?;
        }
        Ok(crates)
    }
}
