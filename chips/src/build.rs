//! Lists the YAML files, so that adding one needs no other edit.

use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=.");
    let mut entries = Vec::new();
    for entry in fs::read_dir(".")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".yaml") {
            let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?})");
            entries.push(format!("({name:?}, include_bytes!({path}))"));
        }
    }
    entries.sort();
    let list = Path::new(&env::var("OUT_DIR")?).join("files.rs");
    fs::write(list, format!("[{}]", entries.join(",")))?;
    Ok(())
}
