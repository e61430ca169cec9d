//! Whatever the checker accepts compiles, and is documented, without a warning.

use std::path::Path;

use afe_codegen::{Arena, load, package};

use crate::dice::{DOCS, Dice, NAMES};
use crate::project::{cargo, project, write};

/// A description of one part.
struct Accepted {
    name: String,
    text: String,
}

/// 120 random descriptions that the checker accepts. The first few parts have awkward names.
fn accepted_descriptions() -> Vec<Accepted> {
    let mut dice = Dice::new(NAMES, &DOCS);
    let mut awkward_names = vec![
        "9-lives", "type", "self", "option", "spec", "channel", "t", "core",
    ];
    let mut accepted = Vec::new();
    for attempt in 0..400 {
        let name = match awkward_names.last() {
            Some(name) => (*name).to_owned(),
            None => format!("part{attempt}"),
        };
        let text = format!("{:#}", dice.description(&name));
        let is_accepted = !load(&Arena::new(), "", text.as_bytes()).parts.is_empty();
        if is_accepted && accepted.len() < 120 {
            awkward_names.pop();
            accepted.push(Accepted { name, text });
        }
    }
    assert_eq!(accepted.len(), 120);
    accepted
}

fn write_crate(folder: &Path, accepted: &Accepted) {
    let arena = Arena::new();
    let part = load(&arena, "", accepted.text.as_bytes()).parts.pop();
    let runtime = format!("{{ path = {:?} }}", crate::rig::root().join("afe-runtime"));
    let setting = package::Setting {
        source: "a.yaml",
        runtime: Some(&runtime),
    };
    for (path, text) in package::files(&part.unwrap(), setting) {
        write(folder, &format!("{}/{path}", accepted.name), text);
    }
}

/// A workspace of random parts. All go through the macro, and the first few are crates too.
fn batch(name: &str) -> tempfile::TempDir {
    let all = accepted_descriptions();
    let crates = &all[..10];
    let dependency =
        |Accepted { name, .. }: &Accepted| format!("afe-{name} = {{ path = \"../{name}\" }}\n");
    let dependencies: String = crates.iter().map(dependency).collect();
    let folder = project(name, &dependencies, "fn main() {}");
    for accepted in crates {
        write_crate(folder.path(), accepted);
    }

    let mut library = "//! Parts.\n#![warn(missing_docs)]\n".to_owned();
    for Accepted { name, text } in &all {
        write(folder.path(), &format!("app/{name}.yaml"), text);
        library += &format!("afe_macros::chip!(\"{name}.yaml\");\n");
    }
    write(folder.path(), "app/src/lib.rs", library);
    folder
}

#[test]
#[ignore = "needs Clippy"]
fn random_descriptions_pass_clippy() {
    let linted = cargo(
        batch("linted-batch").path(),
        "clippy --workspace --all-targets -- -D warnings",
    );
    linted.unwrap_or_else(|messages| panic!("{messages:.4000}"));
}

#[test]
fn random_descriptions_with_awkward_names() {
    let folder = batch("batch");
    for command in ["check --workspace", "doc --no-deps --lib", "test --doc"] {
        let out = cargo(folder.path(), command)
            .unwrap_or_else(|messages| panic!("{command}:\n{messages:.4000}"));
        assert!(
            out.lines()
                .all(|line| !line.starts_with("running") || line == "running 0 tests"),
            "{out}"
        );
    }
}
