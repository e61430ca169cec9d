use std::io::{self, Write};

use afe_codegen::Severity;
use anyhow::Result;

use crate::{Reported, parts};

/// Reports every fault and assumption in descriptions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe check my-afe.yaml")]
pub struct Args {
    /// YAML files, or names of built-in parts
    #[arg(required = true, value_name = "FILE")]
    files: Vec<String>,
}

fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut failed = false;
        for file in &self.files {
            let Ok(family) = parts::find(file).inspect_err(|error| eprintln!("error: {error:#}"))
            else {
                failed = true;
                continue;
            };
            let report = &family.report;
            parts::print(report, Severity::Assumption);
            parts::print(report, Severity::Warning);
            parts::print(report, Severity::Error);
            let mut assumptions = counted(report.count(Severity::Assumption), "assumption");
            if let warnings @ 1.. = report.count(Severity::Warning) {
                assumptions += &format!(", {}", counted(warnings, "warning"));
            }
            if report.has_errors() {
                eprintln!(
                    "{file}: {}, {assumptions}",
                    counted(report.count(Severity::Error), "error")
                );
                failed = true;
            } else {
                let names: Vec<&str> = family.parts.iter().map(|part| part.chip.name).collect();
                writeln!(
                    io::stdout(),
                    "{file}: ok ({}), {assumptions}",
                    names.join(", ")
                )?;
            }
        }
        if failed { Err(Reported.into()) } else { Ok(()) }
    }
}
