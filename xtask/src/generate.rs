//! `cargo xtask gen`.

use std::fs;
use std::path::{Path, PathBuf};

use afe_codegen::package::MARK;
use anyhow::{Result, ensure};

use crate::files::{self, entries};
use crate::shell::{self, cargo};

const OUT: &str = "chips/generated";

pub fn descriptions() -> Result<Vec<PathBuf>> {
    Ok(entries("chips")?
        .into_iter()
        .filter(|path| path.extension().is_some_and(|end| end == "yaml"))
        .collect())
}

/// The name of each part's crate.
pub fn crates() -> Result<Vec<String>> {
    let arena = afe_codegen::Arena::new();
    let mut names = Vec::new();
    for path in descriptions()? {
        let parts = afe_codegen::load(&arena, "", &fs::read(path)?).parts;
        names.extend(parts.iter().map(|part| format!("afe-{}", part.named.name)));
    }
    Ok(names)
}

pub fn run(check: bool) -> Result<()> {
    let schema = afe_codegen::schema();
    for (path, text) in [
        ("docs/keys.md", crate::keys::page(&schema)?),
        ("chips/schema.json", schema),
    ] {
        files::update(path, &text, check)?;
    }
    let mut generate = cargo("run --quiet --package afe-cli -- gen --in-tree --out");
    shell::run(
        generate
            .arg(OUT)
            .args(descriptions()?)
            .args(check.then_some("--check")),
    )?;
    let wanted = crates()?;
    for folder in entries(OUT)? {
        let ours = fs::read_to_string(folder.join("Cargo.toml"))
            .is_ok_and(|manifest| manifest.contains(MARK));
        let described = wanted
            .iter()
            .any(|name| folder == Path::new(OUT).join(name));
        ensure!(
            described || !ours,
            "{} has no description any more; delete it",
            folder.display()
        );
    }
    Ok(())
}
