use std::io::{self, Write};

use anyhow::Result;

use crate::parts;

/// Lists the built-in parts
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe chips")]
pub struct Args {}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut out = io::stdout().lock();
        for part in parts::built_in().flat_map(|family| family.parts) {
            writeln!(
                out,
                "{:<10} {}",
                part.named.name,
                part.named.doc.iter().flat_map(|doc| doc.lines()).next().unwrap_or_default()
            )?;
            let modes: Vec<&str> = part.chip.modes.iter().map(|mode| mode.name).collect();
            for (index, row) in modes.chunks(6).enumerate() {
                writeln!(out, "{:>17} {}", if index == 0 { "modes:" } else { "" }, row.join(" "))?;
            }
        }
        Ok(())
    }
}
