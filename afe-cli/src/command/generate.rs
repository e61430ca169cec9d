//! `afe gen`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;

use afe_codegen::Severity;
use anyhow::{Result, bail};

use super::exit::Reported;
use super::part;
use crate::generate::{Crates, RuntimeSource, Update};
use crate::settings::parts::Family;

/// Writes a no_std crate for each part, as DIR/afe-<part>/
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe gen my-afe.yaml --out drivers")]
pub struct Args {
    /// YAML files, or names of built-in parts
    #[arg(required = true, value_name = "FILE")]
    files: Vec<String>,
    /// The folder for the crates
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
        let crates = self.crates(&self.families()?)?;
        if self.check {
            return check(&Update::to_check(&crates)?);
        }
        let update = Update::to_write(&crates)?;
        update.carry_out()?;
        for folder in crates.folders() {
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

    fn crates(&self, families: &[Family]) -> Result<Crates> {
        let parts = families.iter().flat_map(|family| &family.parts);
        let names: Vec<&str> = parts.map(|part| part.chip.name).collect();
        let runtime = if self.in_tree {
            &RuntimeSource::InTree
        } else {
            &self.runtime
        };
        let mut crates = Crates::new(&self.out, runtime, &names)?;
        let mut described_in = HashMap::new();
        for (family, file) in families.iter().zip(&self.files) {
            part::print_report(&family.report, Severity::Warning);
            for part in &family.parts {
                let name = part.chip.name;
                if let Some(other) = described_in.insert(afe_codegen::key(name), file) {
                    bail!("`{name}` is described in both {other} and {file}");
                }
                crates.add(part, &family.file);
            }
        }
        Ok(crates)
    }
}
