//! Crates outside the workspace, built by Cargo as a user would build them.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::rig::{afe_in, afe_with, root};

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
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside");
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

#[test]
fn a_program_uses_a_generated_crate_and_the_macro() {
    let folder = project(
        "both",
        "afe-lm9823 = { path = \"../drivers/afe-lm9823\" }",
        include_str!("../outside/main.rs"),
    );
    let runtime = format!("path={}", root().join("afe-runtime").display());
    let arguments = ["gen", "lm9823", "--out", "drivers", "--runtime", &runtime];
    afe_with(folder.path(), arguments, &[]).ok();
    let yaml = fs::read_to_string(root().join("chips/lm9810.yaml")).unwrap();
    let run = |yaml: &str| {
        write(folder.path(), "app/lm9810.yaml", yaml);
        cargo(&folder.path().join("app/src"), "run")
    };
    assert_eq!(
        run(&yaml).unwrap(),
        "Some(31) [1, 2, 60000]\nSome(1) [5, 1000]\n"
    );
    let edited = yaml.replace("init: 0x01", "init: 0x21");
    assert!(
        run(&edited).unwrap().ends_with("Some(33) [5, 1000]\n"),
        "the macro runs again"
    );

    let faulty = yaml.replace("address: 7", "adress: 7");
    let from_rustc = run(&faulty).unwrap_err();
    let from_afe = afe_in(folder.path().join("app"), "check lm9810.yaml")
        .fails(&[])
        .err;
    let first_error: Vec<_> = from_afe
        .lines()
        .skip_while(|line| !line.starts_with("error"))
        .take_while(|line| !line.is_empty())
        .collect();
    for line in &first_error {
        assert!(from_rustc.contains(line), "{line}\n{from_rustc}");
    }
    assert_eq!(first_error.len(), 7);
}

#[test]
fn a_generated_crate_builds_with_no_edit() {
    let folder = tempfile::tempdir().unwrap();
    afe_in(&folder, "new my-afe").ok();
    afe_in(&folder, "gen my-afe.yaml --out out").ok();
    let made = folder.path().join("out/afe-my-afe");
    fs::copy(root().join("Cargo.lock"), made.join("Cargo.lock")).unwrap();
    cargo(&made, "check --features async,sim,std").unwrap();
}
