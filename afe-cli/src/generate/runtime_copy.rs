//! The copy of the runtime that `afe gen` writes beside its crates.
//!
//! Cargo refuses two packages of one name and version in a lock file, and two of one name in a
//! workspace. So a copy's version names a part in its folder, and so does its own name where the
//! workspace has another copy.

use std::fs;
use std::path::{Path, PathBuf};

use afe_codegen::package::{self, MARK};

/// The folder of the copy, and the name that programs know it by.
pub const NAME: &str = "afe-runtime";

/// How many folders below a workspace's root another copy is looked for.
const SEARCH_DEPTH: usize = 6;

/// What a copy is called in its manifest.
pub struct RuntimeCopy {
    package: String,
    version: String,
    /// Without a board beside it, it has no glue for a HAL, and so brings none into a lock file.
    has_board: bool,
}

/// Empty if the folder has none.
fn manifest(folder: &Path) -> String {
    fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default()
}

fn is_workspace(folder: &Path) -> bool {
    let manifest = manifest(folder);
    manifest
        .lines()
        .map(str::trim)
        .any(|line| line.starts_with("[workspace]") || line.starts_with("[workspace."))
}

/// The name of the package in a folder, if `afe gen` wrote it.
fn generated_package(folder: &Path) -> Option<String> {
    let manifest = manifest(folder);
    let name = manifest
        .lines()
        .find_map(|line| line.strip_prefix("name = "))?;
    package::is_generated(manifest.as_bytes()).then(|| name.trim_matches('"').to_owned())
}

fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    entries
        .flatten()
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .map(|entry| entry.path())
        .collect()
}

/// Whether a copy other than `own` has the plain name, in `folder` or below it.
fn has_other_copy(folder: &Path, own: &Path, depth: usize) -> bool {
    subfolders(folder).iter().any(|inner| {
        let name = inner.file_name().unwrap_or_default().to_string_lossy();
        if name == NAME {
            return inner != own && generated_package(inner).as_deref() == Some(NAME);
        }
        let is_apart = name.starts_with('.') || name == "target" || is_workspace(inner);
        depth > 0 && !is_apart && has_other_copy(inner, own, depth - 1)
    })
}

/// The part that tells this copy from others: the first by name of all that are or will be in
/// `out`, so that the order of runs does not matter.
fn first_part(out: &Path, parts: &[&str]) -> String {
    let mut packages: Vec<String> = parts.iter().map(|part| format!("afe-{part}")).collect();
    for folder in subfolders(out) {
        if folder != out.join(NAME) {
            packages.extend(generated_package(&folder));
        }
    }
    let first = packages.into_iter().min().unwrap_or_default();
    first.trim_start_matches("afe-").replace('_', "-")
}

/// The plain name if it is free. A copy that has been given another keeps that.
fn package_name(out: &Path, part: &str) -> String {
    let own = out.join(NAME);
    if let Some(earlier) = generated_package(&own)
        && earlier != NAME
    {
        return earlier;
    }
    let workspace = out.ancestors().find(|folder| is_workspace(folder));
    if workspace.is_some_and(|root| has_other_copy(root, &own, SEARCH_DEPTH)) {
        format!("{NAME}-{part}")
    } else {
        NAME.to_owned()
    }
}

impl RuntimeCopy {
    /// The copy for the absolute folder `out`, into which crates for `parts` are being written.
    pub fn new(out: &Path, parts: &[&str], adds_board: bool) -> Self {
        let is_board = |folder: &PathBuf| manifest(folder).contains(package::EMBASSY_FEATURE);
        let part = first_part(out, parts);
        Self {
            has_board: adds_board || subfolders(out).iter().any(is_board),
            package: package_name(out, &part),
            version: format!("{}+copy.{part}", env!("CARGO_PKG_VERSION")),
        }
    }

    /// How a crate beside it depends on it, as a TOML value.
    pub fn dependency(&self) -> String {
        let package = &self.package;
        if package == NAME {
            format!(r#"{{ path = "../{NAME}" }}"#)
        } else {
            format!(r#"{{ package = "{package}", path = "../{NAME}" }}"#)
        }
    }

    /// Each file's path in the crate, and its text.
    pub fn files(&self) -> Vec<(String, String)> {
        let notice = format!("{MARK}: a copy of afe-runtime. `afe gen` replaces it.");
        let (feature, dependencies) = if self.has_board {
            let feature = "embassy-rp = [\"dep:embassy-rp\", \"dep:embassy-sync\"]\n";
            (feature, include_str!("runtime-embassy.toml"))
        } else {
            ("", include_str!("runtime-plain.toml"))
        };
        let manifest = format!(
            include_str!("runtime.toml"),
            notice = notice,
            name = self.package,
            version = self.version,
            feature = feature,
            dependencies = dependencies
        );
        let mut files = vec![
            ("Cargo.toml".to_owned(), manifest),
            package::no_rustfmt(&notice),
        ];
        for (path, text) in afe_runtime::SOURCE {
            let lints = if *path == "lib.rs" {
                package::no_clippy()
            } else {
                String::new()
            };
            let marked = format!("// {notice}\n\n{lints}{text}");
            files.push((format!("src/{path}"), marked));
        }
        files
    }
}
