//! The arguments that name a part and its output mode.

use std::env;
use std::io::{self, IsTerminal};

use afe_codegen::model::Part;
use afe_codegen::settings::modes;
use afe_codegen::{Report, Severity, list};
use anyhow::{Context, Result, bail};

use super::exit::{Reported, misuse};
use crate::parts::{self, Family};

/// Prints those of a description's diagnostics that have one severity.
pub fn print_report(report: &Report, severity: Severity) {
    let color = io::stderr().is_terminal() && env::var_os("NO_COLOR").is_none();
    for text in report.render(severity, color) {
        eprintln!("{text}\n");
    }
}

/// Prints the errors of a description, which end the run.
pub fn without_errors(family: Family) -> Result<Family> {
    print_report(&family.report, Severity::Error);
    if family.report.has_errors() {
        return Err(Reported.into());
    }
    Ok(family)
}

/// What an argument names. Errors in its description are printed, and end the run.
pub fn family(argument: &str) -> Result<Family> {
    without_errors(parts::find(argument)?)
}

/// The one part of the family that an argument named.
pub fn only(family: &mut Family, argument: &str) -> Result<Part<'static>> {
    if family.parts.len() > 1 {
        let names = list(family.names());
        let first = &family.parts[0].named.name;
        bail!("{argument} describes {names}; pick one, as in `{argument}:{first}`");
    }
    let other = if family.board.is_some() {
        "board"
    } else {
        "sensor"
    };
    family.parts.pop().with_context(|| {
        format!("{argument} describes a {other}, where a part is needed; `afe chips` lists them")
    })
}

/// As [`family`], where the argument must name just one part.
pub fn one(argument: &str) -> Result<Part<'static>> {
    only(&mut family(argument)?, argument)
}

/// The index of the mode, for a subcommand that can do without one.
pub fn mode_if_named(part: &Part<'_>, name: Option<&str>) -> Result<Option<usize>> {
    name.map(|name| modes::find(part, name)).transpose()
}

/// The index of the mode, which need not be named if the part has only one.
pub fn mode(part: &Part<'_>, name: Option<&str>) -> Result<usize> {
    if let Some(name) = name {
        return modes::find(part, name);
    }
    modes::require_bus(part)?;
    if part.modes.len() > 1 {
        let names = list(modes::names(part));
        misuse(&format!("give --mode; the {} has {names}", part.title()));
    }
    Ok(0)
}
