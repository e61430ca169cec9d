//! What a release left for later versions to be held to is never edited.

use anyhow::{Result, ensure};

use crate::shell::{self, command};

const FROZEN: &str = "tests/format-* tests/release-*";
const GROWING: &str = "tests/public-items";

/// What `git` prints of the commits and then of the working tree, with these options and paths.
fn history(options: &str, paths: &str) -> Result<String> {
    let git = |arguments: String| shell::output(&mut command("git", &arguments));
    let committed = git(format!("log --format= --no-renames {options} -- {paths}"))?;
    let working = git(format!("diff HEAD --no-renames {options} -- {paths}"))?;
    Ok(committed + &working)
}

pub fn check() -> Result<()> {
    let edited = history("--name-only --diff-filter=MD", FROZEN)?;
    ensure!(
        edited.trim().is_empty(),
        "these files of a release were edited or deleted:\n{edited}"
    );
    let changes = history("--patch --unified=0", GROWING)?;
    let removed: Vec<&str> = changes
        .lines()
        .filter(|line| line.starts_with('-') && !line.starts_with("---"))
        .collect();
    ensure!(
        removed.is_empty(),
        "these lines were taken out of {GROWING}:\n{}",
        removed.join("\n")
    );
    Ok(())
}
