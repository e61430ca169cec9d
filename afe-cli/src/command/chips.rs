//! `afe chips`.

use std::io::{self, Write};

use afe_codegen::model::Part;
use anyhow::Result;

use super::part;
use crate::settings::parts::{self, Family};

const MODES_IN_ROW: usize = 6;

/// Lists the built-in parts, with their output modes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe chips")]
pub struct Args {
    /// Lists only this built-in part, or the parts of this YAML file
    part: Option<String>,
}

fn print_part(part: &Part<'_>, out: &mut impl Write) -> io::Result<()> {
    let mut doc_lines = part.named.doc.iter().flat_map(|doc| doc.lines());
    let summary = doc_lines.next().unwrap_or_default();
    writeln!(out, "{:<10} {summary}", part.named.name)?;
    let modes: Vec<&str> = part.chip.modes.iter().map(|mode| mode.name).collect();
    for (index, row) in modes.chunks(MODES_IN_ROW).enumerate() {
        let label = if index == 0 { "modes:" } else { "" };
        writeln!(out, "{label:>17} {}", row.join(" "))?;
    }
    Ok(())
}

impl Args {
    pub fn run(self) -> Result<()> {
        let families: Vec<Family> = match &self.part {
            Some(argument) => vec![part::family(argument)?],
            None => parts::built_in().collect(),
        };
        let mut out = io::stdout().lock();
        for part in families.iter().flat_map(|family| &family.parts) {
            print_part(part, &mut out)?;
        }
        Ok(())
    }
}
