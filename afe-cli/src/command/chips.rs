use std::io::{self, Write};

use anyhow::Result;

use crate::parts;

/// Lists the built-in parts, with their output modes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe chips")]
pub struct Args {
    /// Lists only this built-in part, or the parts of this YAML file
    part: Option<String>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut out = io::stdout().lock();
        let families: Vec<parts::Family> = match &self.part {
            Some(part) => vec![parts::checked(part)?],
            None => parts::built_in().collect(),
        };
        for part in families.into_iter().flat_map(|family| family.parts) {
            writeln!(
                out,
                "{:<10} {}",
                part.named.name,
                part.named
                    .doc
                    .iter()
                    .flat_map(|doc| doc.lines())
                    .next()
                    .unwrap_or_default()
            )?;
            let modes: Vec<&str> = part.chip.modes.iter().map(|mode| mode.name).collect();
            for (index, row) in modes.chunks(6).enumerate() {
                writeln!(
                    out,
                    "{:>17} {}",
                    if index == 0 { "modes:" } else { "" },
                    row.join(" ")
                )?;
            }
        }
        Ok(())
    }
}
