//! `afe check`.

use std::io::{self, Write};

use afe_codegen::{Report, Severity};
use anyhow::Result;

use super::exit::Reported;
use super::part::print_report;
use crate::settings::parts;

/// Reports every fault and assumption in descriptions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe check my-afe.yaml")]
pub struct Args {
    /// YAML files, or names of built-in parts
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
    let names: Vec<&str> = family.parts.iter().map(|part| part.chip.name).collect();
    writeln!(io::stdout(), "{file}: ok ({}), {remarks}", names.join(", "))?;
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
