//! `afe new`.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result, bail, ensure};

const STARTER: &str = include_str!("starter.yaml");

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

/// Writes a file unless there is one of that name, and returns whether it did.
fn create(path: &str, text: &str) -> Result<bool> {
    let cannot_write = || format!("cannot write {path}");
    let mut file = match File::create_new(path) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(false),
        Err(error) => return Err(error).with_context(cannot_write),
    };
    if let Err(error) = file.write_all(text.as_bytes()) {
        let _ = fs::remove_file(path);
        return Err(error).with_context(cannot_write);
    }
    Ok(true)
}

impl Args {
    pub fn run(self) -> Result<()> {
        let name = self.name.strip_suffix(".yaml").unwrap_or(&self.name);
        if let Some(fault) = afe_codegen::part_name_fault(name) {
            bail!("`{name}` cannot be used: {fault}");
        }
        let path = format!("{name}.yaml");
        let is_new = create(&path, &STARTER.replace("PART_NAME", name))?;
        ensure!(is_new, "{path} exists already, and is left as it is");
        create("afe.schema.json", afe_chips::SCHEMA)?;
        writeln!(
            io::stdout(),
            "wrote {path}; edit it, then run `afe check {path}`"
        )?;
        Ok(())
    }
}
