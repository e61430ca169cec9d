//! `cargo xtask gen`.
//!
//! It writes files of the runtime, so this crate depends on nothing that needs the runtime to
//! build.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::files::{self, entries};
use crate::shell::{self, cargo, command};
use crate::{keys, runtime};

const OUT: &str = "chips/generated";

pub fn descriptions() -> Result<Vec<PathBuf>> {
    let mut paths = entries("chips")?;
    paths.extend(entries("chips/sensors")?);
    paths.retain(|path| path.extension().is_some_and(|end| end == "yaml"));
    Ok(paths)
}

/// The YAML file in each example's folder, which describes its board.
fn boards() -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for folder in entries("examples")?.iter().filter(|path| path.is_dir()) {
        paths.extend(entries(folder)?);
    }
    paths.retain(|path| path.extension().is_some_and(|end| end == "yaml"));
    Ok(paths)
}

/// The name of each generated crate.
pub fn crates() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for folder in entries(OUT)? {
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
        if files::is_generated(&manifest) {
            let name = folder.file_name().unwrap_or_default();
            names.push(name.to_string_lossy().into_owned());
        }
    }
    Ok(names)
}

/// Builds `afe` and the program that prints the schemas. They are built as the tests have them, so
/// that one build of their libraries serves both.
fn build_programs() -> Result<()> {
    let arguments = "build --quiet --workspace --profile test --bin afe --example schema";
    shell::run(&mut cargo(arguments))
}

fn program(name: &str, arguments: &str) -> Command {
    command(shell::target_folder().join("debug").join(name), arguments)
}

fn update_schemas(check: bool) -> Result<()> {
    let kinds = [
        ("parts", "chips/schema.json"),
        ("sensor", "chips/sensor.schema.json"),
        ("board", "chips/board.schema.json"),
    ];
    let mut schemas = Vec::new();
    for (kind, path) in kinds {
        let schema = shell::output(&mut program("examples/schema", kind))?;
        files::update(path, &schema, check)?;
        schemas.push(schema);
    }
    files::update("docs/keys.md", &keys::page(&schemas)?, check)
}

fn update_crates(check: bool) -> Result<()> {
    let mut generate = program("afe", "gen --in-tree --out");
    generate.arg(OUT).args(descriptions()?).args(boards()?);
    generate.args(check.then_some("--check"));
    shell::run(&mut generate)
}

/// Fails if a generated crate is of no example's board, and of no chip that `afe chips` lists.
fn check_all_are_described() -> Result<()> {
    let listing = shell::output(&mut program("afe", "chips"))?;
    let parts = listing.lines().filter_map(|line| line.split(' ').next());
    let mut described: Vec<String> = parts.map(|part| format!("afe-{part}")).collect();
    for board in boards()? {
        let text = fs::read_to_string(board)?;
        let names = text.lines().filter_map(|line| line.strip_prefix("board:"));
        described.extend(names.map(|name| format!("afe-{}", name.trim())));
    }
    for name in crates()? {
        ensure!(
            described.contains(&name),
            "{} has no description any more; delete it",
            Path::new(OUT).join(name).display()
        );
    }
    Ok(())
}

pub fn run(check: bool) -> Result<()> {
    runtime::update(check)?;
    build_programs()?;
    update_schemas(check)?;
    update_crates(check)?;
    check_all_are_described()
}
