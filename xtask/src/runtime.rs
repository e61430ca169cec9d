//! The runtime's generated files: the blocking twin of each async module, and the list of files.
//!
//! A file that waits has, at its end, a module `asynch` of ordinary async code. Its twin is the
//! same text without the waiting, in the folder `blocking` beside that file.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::files;

const SOURCE: &str = "afe-runtime/src";
const LIST: &str = "source.rs";

/// Each async name, and its blocking twin.
const NAMES: [(&str, &str); 4] = [
    ("asynch", "blocking"),
    ("Async", "Blocking"),
    ("AsyncFnMut", "FnMut"),
    ("embedded_hal_async", "embedded_hal"),
];

/// What is inside the module `asynch` of a formatted file, without its indent.
fn async_side(text: &str) -> Option<String> {
    let mut lines = text.lines();
    lines.find(|line| line.ends_with("mod asynch {") && !line.starts_with(' '))?;
    let inside = lines.take_while(|line| *line != "}");
    let unindented = inside.map(|line| line.strip_prefix("    ").unwrap_or(line));
    Some(unindented.flat_map(|line| [line, "\n"]).collect())
}

fn with_blocking_names(code: &str) -> String {
    let is_apart = |letter: char| !letter.is_alphanumeric() && letter != '_';
    let mut renamed = String::new();
    for piece in code.split_inclusive(is_apart) {
        let word = piece.trim_end_matches(is_apart);
        let twin = NAMES.iter().find(|(name, _)| *name == word);
        renamed += twin.map_or(word, |(_, twin)| twin);
        renamed += &piece[word.len()..];
    }
    renamed
}

fn blocking_side(code: &str) -> String {
    let renamed = with_blocking_names(code).replace("async fn ", "fn ");
    let between_waits = renamed.split(".await").map(str::trim_end);
    between_waits.collect::<String>() + "\n"
}

/// Writes the twin of each file that declares one, and returns their paths.
fn write_twins(check: bool) -> Result<BTreeSet<PathBuf>> {
    let source = Path::new(SOURCE);
    let mut twins = BTreeSet::new();
    for file in files::rust_files(source)? {
        let text = fs::read_to_string(source.join(&file))?;
        if !text.contains("mod blocking;") {
            continue;
        }
        let name = file.file_name().unwrap_or_default();
        let code = async_side(&text)
            .with_context(|| format!("{SOURCE}/{} has no `mod asynch`", file.display()))?;
        let twin = file.with_file_name("blocking").join(name);
        let header = format!(
            "// @generated from `mod asynch` in ../{}. Edit that, and run `cargo xtask gen`.",
            name.display()
        );
        let text = format!("{header}\n\n{}", blocking_side(&code));
        files::update(source.join(&twin), &text, check)?;
        twins.insert(twin);
    }
    Ok(twins)
}

/// The text of `source.rs`, from which `afe gen` copies the runtime.
fn list(files: &[PathBuf]) -> String {
    let mut text = String::from(
        "// @generated from the files in this folder. After adding one, run `cargo xtask gen`.\n\n\
         //! This crate's own text.\n\n\
         /// Each file under `src`, and its text.\n\
         #[rustfmt::skip]\n\
         pub const SOURCE: &[(&str, &str)] = &[\n",
    );
    for file in files {
        let path = file.to_string_lossy().replace('\\', "/");
        text += &format!("    ({path:?}, include_str!({path:?})),\n");
    }
    text + "];\n"
}

/// Brings the generated files up to date. With `check`, fails instead if they are not.
pub fn update(check: bool) -> Result<()> {
    let source = Path::new(SOURCE);
    let twins = write_twins(check)?;
    let files = files::rust_files(source)?;
    for file in &files {
        let is_twin = file
            .parent()
            .is_some_and(|folder| folder.ends_with("blocking"));
        ensure!(
            !is_twin || twins.contains(file),
            "{SOURCE}/{} is the twin of no file any more; delete it",
            file.display()
        );
    }
    files::update(source.join(LIST), &list(&files), check)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_twin_is_the_async_module_without_its_waiting() {
        let file = "\
struct Outside;

pub mod asynch {
    use embedded_hal_async::spi::SpiBus;

    async fn send(asynchronous: Driver<Async>, call: impl AsyncFnMut()) {
        first().await;
        second()
            .await?;
    }
}
";
        let twin = "\
use embedded_hal::spi::SpiBus;

fn send(asynchronous: Driver<Blocking>, call: impl FnMut()) {
    first();
    second()?;
}
";
        assert_eq!(blocking_side(&async_side(file).unwrap()), twin);
    }
}
