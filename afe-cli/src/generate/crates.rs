//! The crates and other files of one run, in memory.

use std::collections::BTreeMap;
use std::path::{self, Component, Path, PathBuf};

use afe_codegen::package::{Files, Setting, toml_string};
use anyhow::{Result, ensure};

use super::runtime_copy::{self, RuntimeCopy};
use super::runtime_source::RuntimeSource;

/// What a folder of crates should hold.
pub struct Crates {
    out: PathBuf,
    /// The dependency on the runtime, as a TOML value; `None` in this project's own workspace.
    runtime: Option<String>,
    by_folder: BTreeMap<PathBuf, Files>,
    /// Files that are in the folder itself.
    loose: BTreeMap<PathBuf, String>,
}

/// An absolute path with no `.` or `..`, which Cargo too takes out by the letter.
fn normalized(path: &Path) -> Result<PathBuf> {
    let mut plain = PathBuf::new();
    for component in path::absolute(path)?.components() {
        match component {
            Component::ParentDir => {
                plain.pop();
            }
            Component::CurDir => {}
            other => plain.push(other),
        }
    }
    Ok(plain)
}

/// The dependency on the runtime in a folder, for crates in the absolute folder `out`. A relative
/// path stays relative, so that the project can be moved.
fn path_dependency(runtime: &Path, out: &Path) -> Result<String> {
    ensure!(
        runtime.join("Cargo.toml").is_file(),
        "{} has no Cargo.toml; give the folder of afe-runtime",
        runtime.display()
    );
    let absolute = normalized(runtime)?;
    let from_crate = match pathdiff::diff_paths(&absolute, out) {
        Some(from_out) if from_out.is_relative() && runtime.is_relative() => {
            Path::new("..").join(from_out)
        }
        _ => absolute,
    };
    let text = from_crate
        .to_string_lossy()
        .replace(path::MAIN_SEPARATOR, "/");
    Ok(format!("{{ path = {} }}", toml_string(&text)))
}

impl Crates {
    /// So far at most the runtime's copy. `parts` names all that will be added.
    pub fn new(
        out: &Path,
        source: &RuntimeSource,
        parts: &[&str],
        has_board: bool,
    ) -> Result<Self> {
        let absolute_out = normalized(out)?;
        let mut by_folder = BTreeMap::new();
        let runtime = match source {
            RuntimeSource::InTree => None,
            RuntimeSource::Dependency(value) => Some(value.clone()),
            RuntimeSource::Path(path) => Some(path_dependency(path, &absolute_out)?),
            RuntimeSource::Copy => {
                let copy = RuntimeCopy::new(&absolute_out, parts, has_board);
                by_folder.insert(out.join(runtime_copy::NAME), copy.files());
                Some(copy.dependency())
            }
        };
        Ok(Self {
            runtime,
            by_folder,
            ..Self::loose(out)
        })
    }

    /// For a language that has no crates.
    pub fn loose(out: &Path) -> Self {
        Self {
            out: out.to_owned(),
            runtime: None,
            by_folder: BTreeMap::new(),
            loose: BTreeMap::new(),
        }
    }

    /// Adds a file. One that is there already must have the same text.
    pub fn add_loose(&mut self, (name, text): (String, String)) -> Result<()> {
        let known = self
            .loose
            .entry(self.out.join(&name))
            .or_insert(text.clone());
        ensure!(
            *known == text,
            "two different descriptions would both be written to {name}"
        );
        Ok(())
    }

    /// What the files that are made from the description `source` need to know.
    pub fn setting<'s>(&'s self, source: &'s str) -> Setting<'s> {
        let runtime = self.runtime.as_deref();
        Setting { source, runtime }
    }

    /// Adds a folder. One that is there already must have the same files.
    pub fn add(&mut self, name: &str, files: Files) -> Result<()> {
        let known = self
            .by_folder
            .entry(self.out.join(name))
            .or_insert(files.clone());
        ensure!(
            *known == files,
            "two different descriptions would both be written to {name}"
        );
        Ok(())
    }

    pub fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.by_folder.keys()
    }

    /// Each folder, and each file that is in none.
    pub fn entries(&self) -> impl Iterator<Item = &PathBuf> {
        self.folders().chain(self.loose.keys())
    }

    /// Every file's path and text.
    pub fn files(&self) -> impl Iterator<Item = (PathBuf, &str)> {
        let in_folders = self.by_folder.iter().flat_map(|(folder, files)| {
            files
                .iter()
                .map(|(name, text)| (folder.join(name), text.as_str()))
        });
        let loose = self.loose.iter();
        in_folders.chain(loose.map(|(path, text)| (path.clone(), text.as_str())))
    }
}
