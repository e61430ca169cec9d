//! Crates outside the workspace, built by Cargo as a user would build them.

use std::fs;

use crate::project::{cargo, project, write};
use crate::rig::{afe_in, afe_with, root};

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
