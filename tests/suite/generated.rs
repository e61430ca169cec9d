//! Generated crates and the macro, inside a user's own project.

use std::fs;

use crate::project::{cargo, project, write};
use crate::rig::{afe_in, root};

/// A made-up part with names that Clippy has opinions on.
fn awkward(part: &str) -> String {
    let fields = [
        "2ch", "new", "clone", "default", "next", "len", "is_on", "to_bus", "as_is", "from_pin",
        "foo", "not",
    ];
    let fields: Vec<String> = (0..)
        .zip(fields)
        .map(|(bit, name)| format!("{name}: {{ bits: {bit} }}"))
        .collect();
    format!(
        "format: 1\n\
         serial: {{ frame: a3..a0 d11..d0, sample_on: rising, latch: {{ select: low }} }}\n\
         registers: {{ setup: {{ address: 0, reset: 0, fields: {{ {} }} }} }}\n\
         parts: {{ {part}: {{}} }}\n",
        fields.join(", ")
    )
}

/// A workspace with two folders of generated crates, each with its copy of the runtime.
fn workspace(name: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    write(
        folder.path(),
        "Cargo.toml",
        "[workspace]\nresolver = \"3\"\nmembers = [\"app\"]\n",
    );
    fs::copy(root().join("Cargo.lock"), folder.path().join("Cargo.lock")).unwrap();
    for (part, out) in [("first", "drivers"), ("second", "more/drivers")] {
        write(folder.path(), &format!("{part}.yaml"), awkward(part));
        afe_in(&folder, &format!("gen {part}.yaml --out {out}"))
            .ok()
            .says(&["warning: nothing limits"]);
    }
    let manifest = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n[dependencies]\n\
         afe-first = {{ path = \"../drivers/afe-first\" }}\n\
         afe-second = {{ path = \"../more/drivers/afe-second\", features = [\"sim\"] }}\n\
         afe-runtime = {{ path = \"../drivers/afe-runtime\" }}\n"
    );
    write(folder.path(), "app/Cargo.toml", manifest);
    write(
        folder.path(),
        "app/src/lib.rs",
        "pub use afe_first::First;\npub use afe_second::Second;\n",
    );
    folder
}

#[test]
fn two_folders_share_a_workspace() {
    let folder = workspace("two-folders");
    cargo(folder.path(), "check --workspace --all-targets").unwrap();
    afe_in(&folder, "gen first.yaml --out drivers --check").ok();
    afe_in(&folder, "gen second.yaml --out more/drivers --check").ok();

    // A package that is no workspace takes both copies under one name.
    fs::remove_file(folder.path().join("Cargo.toml")).unwrap();
    fs::remove_dir_all(folder.path().join("more")).unwrap();
    afe_in(&folder, "gen second.yaml --out more/drivers").ok();
    let app = folder.path().join("app");
    fs::rename(folder.path().join("Cargo.lock"), app.join("Cargo.lock")).unwrap();
    cargo(&app, "tree").unwrap();
}

#[test]
#[ignore = "needs Clippy and rustfmt"]
fn clippy_and_rustfmt_leave_generated_files_alone() {
    let folder = workspace("linted");
    for command in [
        "clippy --workspace --all-targets -- -D warnings",
        "clippy --workspace --all-targets -- -D clippy::pedantic",
    ] {
        cargo(folder.path(), command).unwrap();
    }
    write(folder.path(), "rustfmt.toml", "hard_tabs = true\n");
    let status = std::process::Command::new(env!("CARGO"))
        .args(["fmt", "--all"])
        .current_dir(&folder)
        .status();
    assert!(status.unwrap().success());
    afe_in(&folder, "gen first.yaml --out drivers --check").ok();
    afe_in(&folder, "gen second.yaml --out more/drivers --check").ok();
}

#[test]
fn a_relative_path_to_the_runtime_stays_relative() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "vendor/rt/Cargo.toml", "");
    let absolute = folder.path().join("vendor/rt").display().to_string();
    for (given, written) in [
        ("vendor/rt", "../../../vendor/rt"),
        ("./a/../vendor/rt", "../../../vendor/rt"),
        (&absolute, &absolute),
    ] {
        let arguments = format!("gen lm9823 --out a/b --runtime path={given}");
        afe_in(&folder, &arguments).ok();
        let manifest = fs::read_to_string(folder.path().join("a/b/afe-lm9823/Cargo.toml")).unwrap();
        assert!(
            manifest.contains(&format!("afe-runtime = {{ path = \"{written}\" }}")),
            "{manifest}"
        );
    }
}

#[test]
fn the_macro_finds_a_runtime_that_is_renamed() {
    let main = "afe_macros::chip!(\"part.yaml\");\n\
                fn main() { print!(\"{}\", rt::units::Hertz::hz(corner::MAX_SERIAL_CLOCK)); }";
    let folder = project("renamed", "", main);
    let manifest = fs::read_to_string(folder.path().join("app/Cargo.toml")).unwrap();
    let renamed = manifest.replace("afe-runtime = {", "rt = { package = \"afe-runtime\",");
    write(folder.path(), "app/Cargo.toml", renamed);
    let description = include_str!("../parts/corners.yaml");
    write(folder.path(), "app/part.yaml", description);
    assert_eq!(cargo(folder.path(), "run").unwrap(), "2500000");

    let misled = main.replace("print!", "let _ = corner_high::SPI_MODE; print!");
    write(folder.path(), "app/src/main.rs", misled);
    let warning = cargo(folder.path(), "run").unwrap_err();
    assert!(
        warning.starts_with("warning: use of deprecated") && warning.contains("Inverted::new(pin)"),
        "{warning}"
    );
}
