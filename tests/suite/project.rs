//! A Cargo project outside the workspace.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::run::root;

/// Runs Cargo with the workspace's versions. Returns what it printed, or else its messages.
pub fn cargo(folder: &Path, arguments: &str) -> Result<String, String> {
    let (own, passed_on) = arguments.split_once(" -- ").unwrap_or((arguments, ""));
    let mut command = Command::new(env!("CARGO"));
    command
        .current_dir(folder)
        .args(own.split(' '))
        .args(["--offline", "--quiet"]);
    if !passed_on.is_empty() {
        command.arg("--").args(passed_on.split(' '));
    }
    // Where trybuild has built the macro already.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .with_file_name("tests")
        .join("trybuild");
    command.env("CARGO_TARGET_DIR", target);
    command.env("RUSTDOCFLAGS", "-D warnings");
    let output = command.output().unwrap();
    let out = String::from_utf8(output.stdout).unwrap();
    let err = String::from_utf8(output.stderr).unwrap();
    if output.status.success() && err.is_empty() {
        Ok(out)
    } else {
        Err(err)
    }
}

pub fn write(folder: &Path, path: &str, text: impl AsRef<[u8]>) {
    fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
    fs::write(folder.join(path), text).unwrap();
}

/// A workspace whose member in `app` uses the macro, and has these dependencies too. All share one
/// target folder, so each needs a name of its own.
pub fn project(name: &str, dependencies: &str, main: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let macros = root().join("afe-macros");
    let runtime = root().join("afe-runtime");
    write(
        folder.path(),
        "Cargo.toml",
        "[workspace]\nresolver = \"3\"\nmembers = [\"app\"]\n",
    );
    let manifest = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n[dependencies]\n\
         afe-macros = {{ path = {macros:?} }}\n\
         afe-runtime = {{ path = {runtime:?}, features = [\"sim\", \"std\"] }}\n{dependencies}"
    );
    write(folder.path(), "app/Cargo.toml", &manifest);
    write(folder.path(), "app/src/main.rs", main);
    fs::copy(root().join("Cargo.lock"), folder.path().join("Cargo.lock")).unwrap();
    folder
}
