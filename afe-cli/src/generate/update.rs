//! Bringing the files on disk into line with some crates. Only generated files are ever replaced.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use afe_codegen::package;
use anyhow::{Context, Result, bail};

use super::crates::Crates;
use crate::files::{self, Staged};

/// What is found where a file should be.
enum Found {
    UpToDate,
    /// Nothing, or what an earlier run wrote.
    Replaceable,
    /// A file that `afe gen` did not write.
    Foreign,
    /// A link that leads to nothing that can be read.
    BrokenLink,
}

fn look_at(path: &Path, text: &str) -> Result<Found> {
    let present = match fs::read(path) {
        Ok(present) => present,
        Err(_) if path.is_symlink() => return Ok(Found::BrokenLink),
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Found::Replaceable),
        Err(error) => return Err(error).context(files::cannot_write(path)),
    };
    // A checkout on Windows may have changed the ends of the lines.
    if String::from_utf8_lossy(&present).replace("\r\n", "\n") == text {
        Ok(Found::UpToDate)
    } else if package::is_generated(&present) {
        Ok(Found::Replaceable)
    } else {
        Ok(Found::Foreign)
    }
}

fn is_generated_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
        && fs::read(path).is_ok_and(|contents| package::is_generated(&contents))
}

/// Adds the sources under `folder` that an earlier run wrote.
fn find_earlier_sources(folder: &Path, found: &mut Vec<PathBuf>) {
    let Ok(entries) = fs::read_dir(folder) else {
        return;
    };
    for entry in entries.flatten() {
        let path = entry.path();
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => find_earlier_sources(&path, found),
            Ok(kind) if kind.is_file() && is_generated_source(&path) => found.push(path),
            _ => {}
        }
    }
}

/// The files that differ from what they should be.
pub struct Update<'c> {
    /// Each with its new text.
    changed: Vec<(PathBuf, &'c str)>,
    /// Generated sources that are no longer part of their crate.
    stale: Vec<PathBuf>,
}

impl<'c> Update<'c> {
    /// Fails if a file that `afe gen` did not write is in the way.
    pub fn to_write(crates: &'c Crates) -> Result<Self> {
        Self::compare(crates, false)
    }

    /// For an update that will not be carried out. Such a file is then just out of date.
    pub fn to_check(crates: &'c Crates) -> Result<Self> {
        Self::compare(crates, true)
    }

    fn compare(crates: &'c Crates, only_checking: bool) -> Result<Self> {
        let mut stale = Vec::new();
        for folder in crates.folders() {
            find_earlier_sources(&folder.join("src"), &mut stale);
        }
        let mut changed = Vec::new();
        for (path, text) in crates.files() {
            stale.retain(|earlier| *earlier != path);
            match look_at(&path, text)? {
                Found::UpToDate => {}
                Found::Replaceable => changed.push((path, text)),
                Found::Foreign if only_checking => changed.push((path, text)),
                Found::Foreign | Found::BrokenLink => bail!(
                    "{} was not written by `afe gen`; move it away. Nothing was changed",
                    path.display()
                ),
            }
        }
        Ok(Self { changed, stale })
    }

    /// Every file to be written or removed.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let changed = self.changed.iter().map(|(path, _)| path);
        changed.chain(&self.stale)
    }

    /// No file is replaced until all the new ones have been written.
    pub fn carry_out(&self) -> Result<()> {
        let mut staged = Vec::new();
        for (path, text) in &self.changed {
            if let Some(folder) = path.parent() {
                fs::create_dir_all(folder).with_context(|| files::cannot_write(path))?;
            }
            staged.push(Staged::with_contents(path, text.as_bytes())?);
        }
        Staged::commit_all(staged)?;
        for path in &self.stale {
            fs::remove_file(path)?;
        }
        Ok(())
    }
}
