//! Source files, and those that are generated.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// What is in a folder, in the order of the names.
pub fn entries(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
    let folder = folder.as_ref();
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| folder.display().to_string())? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}

/// Every Rust file at any depth in a folder, relative to it.
pub fn rust_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in entries(folder)? {
        let name = path.strip_prefix(folder)?;
        if path.is_dir() {
            files.extend(rust_files(&path)?.iter().map(|inner| name.join(inner)));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(name.to_owned());
        }
    }
    Ok(files)
}

pub fn is_generated(text: &str) -> bool {
    let first_line = text.lines().next().unwrap_or_default();
    first_line.contains("@generated")
}

/// Gives a file its text. With `check`, fails instead if it does not have that already.
pub fn update(path: impl AsRef<Path>, text: &str, check: bool) -> Result<()> {
    let path = path.as_ref();
    if fs::read_to_string(path).is_ok_and(|present| present == text) {
        return Ok(());
    }
    ensure!(
        !check,
        "{} is out of date; run `cargo xtask gen`",
        path.display()
    );
    fs::create_dir_all(path.parent().unwrap_or(Path::new(".")))?;
    fs::write(path, text).with_context(|| path.display().to_string())
}
