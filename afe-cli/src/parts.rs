//! Finding the part that an argument names.

use std::io::{self, IsTerminal};
use std::path::Path;

use afe_codegen::model::{Fault, Part};
use afe_codegen::{Arena, Loaded, Report, Severity, list, text};
use anyhow::{Context, Result, bail};

use crate::{Reported, files};

/// Descriptors are in use until the program ends, so their arena is never freed.
fn load(name: &str, bytes: &[u8]) -> Loaded<'static> {
    afe_codegen::load(Box::leak(Box::new(Arena::new())), name, bytes)
}

/// The parts of one description.
pub struct Family {
    /// The name of its file.
    pub file: String,
    pub parts: Vec<Part<'static>>,
    pub report: Report,
}

fn family(file: &str, shown: &str, bytes: &[u8]) -> Family {
    let Loaded { parts, report } = load(shown, bytes);
    Family {
        file: file.to_owned(),
        parts,
        report,
    }
}

pub fn built_in() -> impl Iterator<Item = Family> {
    afe_chips::FILES
        .iter()
        .map(|(name, bytes)| family(name, name, bytes))
}

pub fn print(report: &Report, severity: Severity) {
    let color = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    for text in report.render(severity, color) {
        eprintln!("{text}\n");
    }
}

fn read(path: &Path) -> Result<Family> {
    let shown = files::shown(path);
    let bytes = text::read(files::open(path)?.0).with_context(|| format!("cannot read {shown}"))?;
    Ok(family(
        &path.file_name().unwrap_or_default().to_string_lossy(),
        &shown,
        &bytes,
    ))
}

fn keep_only(mut family: Family, name: &str) -> Result<Family> {
    if !family.report.has_errors() {
        let index = Fault::find(
            "part",
            name,
            family.parts.iter().map(|part| part.named.name.as_str()),
        );
        family.parts = vec![
            family
                .parts
                .swap_remove(index.with_context(|| family.file.clone())?),
        ];
    }
    Ok(family)
}

/// What a built-in name, a `FILE` or a `FILE:part` stands for. The report may hold errors.
pub fn find(argument: &str) -> Result<Family> {
    let is_path = argument == "-" || argument.contains(['.', '/', '\\', ':']);
    if is_path {
        return match argument.rsplit_once(':') {
            Some((path, part))
                if !Path::new(argument).exists() && !part.contains(['/', '\\', '.']) =>
            {
                keep_only(read(Path::new(path))?, part)
            }
            _ => read(Path::new(argument)),
        };
    }
    let wanted = argument.to_lowercase();
    let mentions = |bytes: &[u8]| {
        String::from_utf8_lossy(bytes)
            .to_lowercase()
            .contains(&wanted)
    };
    let likely = afe_chips::FILES.iter().filter(|(_, bytes)| mentions(bytes));
    let mut likely = likely.map(|(name, bytes)| family(name, name, bytes));
    if let Some(family) =
        likely.find(|family| family.parts.iter().any(|part| part.named.name == wanted))
    {
        return keep_only(family, &wanted);
    }
    if Path::new(argument).is_file() {
        return read(Path::new(argument));
    }
    let names: Vec<String> = built_in()
        .flat_map(|family| family.parts)
        .map(|part| part.named.name)
        .collect();
    let names = names.iter().map(String::as_str);
    let file = format!("{argument}.yaml");
    let hint = Path::new(&file)
        .is_file()
        .then_some(&*file)
        .or(afe_codegen::closest(argument, names.clone()));
    let hint = hint.map(|name| format!("did you mean `{name}`? "));
    bail!(
        "there is no part or file `{argument}`; {}the built-in parts are {}",
        hint.unwrap_or_default(),
        list(names)
    )
}

/// As [`find`], but errors are printed and end the run.
pub fn checked(argument: &str) -> Result<Family> {
    let family = find(argument)?;
    print(&family.report, Severity::Error);
    if family.report.has_errors() {
        Err(Reported.into())
    } else {
        Ok(family)
    }
}

pub fn one(argument: &str) -> Result<Part<'static>> {
    let mut parts = checked(argument)?.parts;
    if parts.len() > 1 {
        let names = parts.iter().map(|part| part.named.name.as_str());
        bail!(
            "{argument} describes {}; pick one, as in `{argument}:{}`",
            list(names),
            parts[0].named.name
        );
    }
    Ok(parts.remove(0))
}

/// The index of an output mode.
pub fn mode(part: &Part<'_>, name: &str) -> Result<usize> {
    if part.modes.is_empty() {
        bail!("the {} has no pixel bus in its description", part.title());
    }
    let names = part.modes.iter().map(|mode| mode.named.name.as_str());
    let all = list(names.clone());
    Fault::find("mode", name, names)
        .map_err(|fault| anyhow::anyhow!("{}; the {} has {all}", fault.message, part.title()))
}

/// The index of the mode when none is named.
pub fn only_mode(part: &Part<'_>) -> Result<usize> {
    let names = list(part.modes.iter().map(|mode| mode.named.name.as_str()));
    match part.modes.len() {
        0 => mode(part, ""),
        1 => Ok(0),
        _ => crate::misuse(&format!("give --mode; the {} has {names}", part.title())),
    }
}
