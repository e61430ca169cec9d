use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};

/// Writes NAME.yaml, a commented starter for a new part
///
/// It also writes afe.schema.json beside it, if that is not there, so that editors can complete and
/// check the file as you type.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe new my-afe")]
pub struct Args {
    /// The part's name
    name: String,
}

/// Says whether the file was free to be written.
fn create(path: &str, text: &str) -> Result<bool> {
    let written = match File::create_new(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(false),
        opened => opened.and_then(|mut file| {
            file.write_all(text.as_bytes())
                .inspect_err(|_| drop(std::fs::remove_file(path)))
        }),
    };
    written
        .map(|()| true)
        .with_context(|| format!("cannot write {path}"))
}

impl Args {
    pub fn run(self) -> Result<()> {
        let name = self.name.strip_suffix(".yaml").unwrap_or(&self.name);
        if let Some(fault) = afe_codegen::part_name_fault(name) {
            bail!("`{name}` cannot be used: {fault}");
        }
        let path = format!("{name}.yaml");
        if !create(
            &path,
            &include_str!("starter.yaml").replace("PART_NAME", name),
        )? {
            bail!(
                "{} exists already, and is left as it is",
                Path::new(&path).display()
            );
        }
        create("afe.schema.json", afe_chips::SCHEMA)?;
        Ok(writeln!(
            io::stdout(),
            "wrote {path}; edit it, then run `afe check {path}`"
        )?)
    }
}
