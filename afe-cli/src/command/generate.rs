use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Component, Path, PathBuf};

use afe_codegen::Severity;
use afe_codegen::package::{self, Setting, toml_string};
use anyhow::{Context, Result, bail};

use crate::files::Staged;
use crate::runtime_copy::{self, RuntimeCopy};
use crate::{Reported, parts};

/// Writes a no_std crate for each part, as DIR/afe-<part>/
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe gen my-afe.yaml --out drivers")]
pub struct Args {
    /// YAML files, or names of built-in parts
    #[arg(required = true, value_name = "FILE")]
    files: Vec<String>,
    /// The folder for the crates
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Writes nothing, and fails if any file is not up to date
    #[arg(long)]
    check: bool,
    /// Where the crates get afe-runtime: `copy` (written as DIR/afe-runtime/), `path=FOLDER`,
    /// `git=URL`, `git=URL#REVISION`, `version=REQUIREMENT` or `workspace`
    #[arg(long, value_name = "SOURCE", default_value = "copy", value_parser = runtime)]
    runtime: Runtime,
    /// Makes the crates members of this project's own workspace
    #[arg(long, hide = true, conflicts_with = "runtime")]
    in_tree: bool,
}

#[derive(Clone)]
enum Runtime {
    Copy,
    Path(PathBuf),
    /// The dependency as a TOML value.
    Other(String),
}

fn runtime(text: &str) -> Result<Runtime, String> {
    Ok(match text.split_once('=').unwrap_or((text, "")) {
        ("copy", "") => Runtime::Copy,
        ("workspace", "") => Runtime::Other("{ workspace = true }".to_owned()),
        ("path", path) if !path.is_empty() => Runtime::Path(path.into()),
        ("version", version) if !version.is_empty() => Runtime::Other(toml_string(version)),
        ("git", url) if !url.is_empty() => Runtime::Other(match url.split_once('#') {
            Some((url, revision)) => {
                format!(
                    "{{ git = {}, rev = {} }}",
                    toml_string(url),
                    toml_string(revision)
                )
            }
            None => format!("{{ git = {} }}", toml_string(url)),
        }),
        _ => {
            return Err(
                "give `copy`, `path=FOLDER`, `git=URL`, `version=REQUIREMENT` or `workspace`"
                    .to_owned(),
            );
        }
    })
}

/// An absolute path with no `.` or `..`, which Cargo too takes out by the letter.
fn normalized(path: &Path) -> Result<PathBuf> {
    let mut plain = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        match component {
            Component::ParentDir => drop(plain.pop()),
            Component::CurDir => {}
            other => plain.push(other),
        }
    }
    Ok(plain)
}

/// The dependency on the runtime in a folder, for crates in `out`. A relative path stays relative,
/// so that the project can be moved.
fn path_dependency(runtime: &Path, out: &Path) -> Result<String> {
    if !runtime.join("Cargo.toml").is_file() {
        bail!(
            "{} has no Cargo.toml; give the folder of afe-runtime",
            runtime.display()
        );
    }
    let whole = normalized(runtime)?;
    let from_out = pathdiff::diff_paths(&whole, out)
        .filter(|path| path.is_relative() && runtime.is_relative());
    let path = from_out.map_or(whole, |path| Path::new("..").join(path));
    let text = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    Ok(format!("{{ path = {} }}", toml_string(&text)))
}

/// Sources under `folder` that an earlier run wrote.
fn earlier_sources(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => earlier_sources(&entry.path(), found),
            Ok(kind)
                if kind.is_file()
                    && entry
                        .path()
                        .extension()
                        .is_some_and(|extension| extension == "rs") =>
            {
                found.extend(
                    fs::read(entry.path())
                        .is_ok_and(|contents| package::is_generated(&contents))
                        .then(|| entry.path()),
                );
            }
            _ => {}
        }
    }
}

impl Args {
    /// Each crate's folder, and its files.
    fn crates(&self) -> Result<BTreeMap<PathBuf, Vec<(String, String)>>> {
        // Every file is checked before the first failure ends the run.
        let families: Vec<_> = self.files.iter().map(|file| parts::checked(file)).collect();
        let families = families.into_iter().collect::<Result<Vec<_>>>()?;
        let names: Vec<&str> = families
            .iter()
            .flat_map(|family| &family.parts)
            .map(|part| part.chip.name)
            .collect();
        let out = normalized(&self.out)?;
        let mut crates = BTreeMap::new();
        let dependency = match &self.runtime {
            _ if self.in_tree => None,
            Runtime::Other(value) => Some(value.clone()),
            Runtime::Path(path) => Some(path_dependency(path, &out)?),
            Runtime::Copy => {
                let copy = RuntimeCopy::new(&out, &names);
                crates.insert(self.out.join(runtime_copy::NAME), copy.files());
                Some(copy.dependency())
            }
        };
        let mut sources = HashMap::new();
        for (family, file) in families.iter().zip(&self.files) {
            parts::print(&family.report, Severity::Warning);
            for part in &family.parts {
                if let Some(other) = sources.insert(afe_codegen::key(part.chip.name), file) {
                    bail!(
                        "`{}` is described in both {other} and {file}",
                        part.chip.name
                    );
                }
                let setting = Setting {
                    source: &family.file,
                    runtime: dependency.as_deref(),
                };
                crates.insert(
                    self.out.join(format!("afe-{}", part.chip.name)),
                    package::files(part, setting),
                );
            }
        }
        Ok(crates)
    }

    pub fn run(self) -> Result<()> {
        let crates = self.crates()?;
        let (mut changed, mut stale) = (Vec::new(), Vec::new());
        for (folder, files) in &crates {
            earlier_sources(&folder.join("src"), &mut stale);
            for (name, text) in files {
                let path = folder.join(name);
                stale.retain(|earlier| *earlier != path);
                match fs::read(&path) {
                    Ok(present)
                        if String::from_utf8_lossy(&present).replace("\r\n", "\n") == *text =>
                    {
                        continue;
                    }
                    Ok(present) if package::is_generated(&present) || self.check => {}
                    Err(error) if error.kind() == ErrorKind::NotFound && !path.is_symlink() => {}
                    Err(error) if !path.is_symlink() => {
                        return Err(error).context(format!("cannot write {}", path.display()));
                    }
                    _ => bail!(
                        "{} was not written by `afe gen`; move it away. Nothing was changed",
                        path.display()
                    ),
                }
                changed.push((path, text));
            }
        }
        if self.check {
            let paths = changed.iter().map(|(path, _)| path).chain(&stale);
            let outdated = paths
                .inspect(|path| eprintln!("error: {} is out of date", path.display()))
                .count();
            return if outdated == 0 {
                Ok(())
            } else {
                Err(Reported.into())
            };
        }
        let staged = changed.iter().map(|(path, text)| {
            path.parent()
                .map_or(Ok(()), fs::create_dir_all)
                .with_context(|| format!("cannot write {}", path.display()))?;
            Staged::with(path, text.as_bytes())
        });
        Staged::commit_all(staged.collect::<Result<_>>()?)?;
        stale.iter().try_for_each(fs::remove_file)?;
        for folder in crates.keys() {
            let touched = changed
                .iter()
                .map(|(path, _)| path)
                .chain(&stale)
                .any(|path| path.starts_with(folder));
            writeln!(
                io::stdout(),
                "{} {}",
                if touched { "wrote    " } else { "unchanged" },
                folder.display()
            )?;
        }
        Ok(())
    }
}
