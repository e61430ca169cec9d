//! Lists the YAML files, so that adding one needs no other edit.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

/// Writes the files of a folder as an array of names and contents.
fn list(folder: &str, out: &str) -> Result<(), Box<dyn Error>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".yaml") {
            let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{folder}/\", {name:?})");
            entries.push(format!("({name:?}, include_bytes!({path}))"));
        }
    }
    entries.sort();
    let list = Path::new(&env::var("OUT_DIR")?).join(out);
    Ok(fs::write(list, format!("[{}]", entries.join(",")))?)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=.");
    list(".", "files.rs")?;
    list("sensors", "sensors.rs")
}
