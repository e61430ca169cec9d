//! The public items of the runtime and of one generated crate, to which a change may only add.
//!
//! `cargo-semver-checks` would do this too, but takes longer to build than all other checks take
//! to run.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use public_api::tokens::Token;
use public_api::{Builder, PublicItem};

use crate::shell::{self, cargo};

const FOLDER: &str = "tests/public-items";

/// The crates that have a list.
fn packages() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(FOLDER)? {
        let path = entry?.path();
        let name = path.file_stem().unwrap_or_default();
        names.push(name.to_string_lossy().into_owned());
    }
    ensure!(!names.is_empty(), "{FOLDER} lists no crate");
    Ok(names)
}

/// An item on one line, without what may change: the names of parameters, private tuple fields, and
/// the modules that define the types which it mentions.
fn line(item: &PublicItem) -> String {
    let tokens: Vec<&Token> = item.tokens().collect();
    let is_function = tokens
        .iter()
        .any(|token| matches!(token, Token::Function(_)));
    let mut is_own_name = tokens.first().is_some_and(|token| token.text() != "impl");
    let mut text = String::new();
    let mut rest = &tokens[..];
    while let [token, later @ ..] = rest {
        rest = match (token, later) {
            (Token::Identifier(_), [Token::Symbol(next), after @ ..])
                if next == "::" && !is_own_name =>
            {
                after
            }
            (Token::Identifier(_), [Token::Symbol(next), _, after @ ..])
                if next == ":" && is_function =>
            {
                after
            }
            _ => {
                is_own_name &= !matches!(token, Token::Symbol(symbol) if symbol != "::");
                text += token.text();
                later
            }
        };
    }
    if text.contains("pub struct ") {
        text.replace("(_, _)", "").replace("(_)", "")
    } else {
        text
    }
}

/// Has rustdoc describe a crate, and returns the path of its JSON.
fn rustdoc_json(package: &str) -> Result<PathBuf> {
    let folder = shell::target_folder().join("public-items");
    let mut rustdoc = cargo(&format!(
        "rustdoc --quiet --locked --lib --all-features --package {package}"
    ));
    // Rustdoc's JSON is not stable. `public-api` reads that of the Rust which the workspace names.
    rustdoc.args(["--", "-Zunstable-options", "--output-format=json"]);
    rustdoc.env("RUSTC_BOOTSTRAP", "1");
    rustdoc.env("CARGO_TARGET_DIR", &folder);
    shell::run(&mut rustdoc)?;
    Ok(folder.join("doc").join(package.replace('-', "_") + ".json"))
}

fn items(package: &str) -> Result<BTreeSet<String>> {
    let api = Builder::from_rustdoc_json(rustdoc_json(package)?)
        .omit_blanket_impls(true)
        .build()
        .context("`public-api` cannot read this rustdoc's JSON; its version must match")?;
    let promised = api.items().map(line).filter(|line| !is_unnameable(line));
    Ok(promised.collect())
}

/// Whether a line is about a trait that stable Rust cannot name.
fn is_unnameable(line: &str) -> bool {
    ["Freeze for", "UnsafeUnpin for", "StructuralPartialEq for"]
        .iter()
        .any(|mark| line.contains(mark))
}

/// Whether a listed line is a re-export that rustdoc now shows as the item itself.
fn is_shown_in_full(listed: &str, items: &BTreeSet<String>) -> bool {
    let Some(path) = listed.strip_prefix("pub use ") else {
        return false;
    };
    let ending = format!(" {path}");
    items.iter().any(|item| item.ends_with(&ending))
}

/// Fails if an item that is listed has gone. New ones are added to the list, or with `check` fail
/// too.
pub fn run(check: bool) -> Result<()> {
    for package in packages()? {
        let path = format!("{FOLDER}/{package}.txt");
        let listed = fs::read_to_string(&path)?;
        let mut now = items(&package)?;
        for line in listed.lines() {
            if is_shown_in_full(line, &now) {
                now.insert(line.to_owned());
            }
        }
        let gone: Vec<&str> = listed.lines().filter(|line| !now.contains(*line)).collect();
        ensure!(
            gone.is_empty(),
            "{package} has lost these public items:\n{}",
            gone.join("\n")
        );
        let text: String = now.into_iter().map(|line| line + "\n").collect();
        if text != listed {
            ensure!(
                !check,
                "{package} has new public items; run `cargo xtask api`, and read what it adds"
            );
            fs::write(&path, text)?;
        }
    }
    Ok(())
}
