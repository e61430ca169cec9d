//! Finding the part, and the output mode, that an argument names.

use std::path::Path;

use afe_codegen::model::{Fault, Part};
use afe_codegen::{Arena, Loaded, Report, list, text};
use anyhow::{Context, Error, Result, anyhow, ensure};

use crate::files;

/// The parts of one description.
pub struct Family {
    /// The name of its file.
    pub file: String,
    pub parts: Vec<Part<'static>>,
    pub report: Report,
}

impl Family {
    /// `shown` is what the report calls the file.
    fn load(file: &str, shown: &str, bytes: &[u8]) -> Self {
        // Descriptors are in use until the program ends, so their arena is never freed.
        let arena = Box::leak(Box::new(Arena::new()));
        let Loaded { parts, report } = afe_codegen::load(arena, shown, bytes);
        Self {
            file: file.to_owned(),
            parts,
            report,
        }
    }

    fn read(path: &Path) -> Result<Self> {
        let shown = files::shown(path);
        let input = files::open(path)?;
        let bytes = text::read(input.reader).with_context(|| format!("cannot read {shown}"))?;
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        Ok(Self::load(&file, &shown, &bytes))
    }

    /// The names of its parts.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.parts.iter().map(|part| part.named.name.as_str())
    }

    /// Drops all parts but one. A family with errors stays as it is, so that they are reported.
    fn keep_only(mut self, name: &str) -> Result<Self> {
        if !self.report.has_errors() {
            let index =
                Fault::find("part", name, self.names()).with_context(|| self.file.clone())?;
            self.parts = vec![self.parts.swap_remove(index)];
        }
        Ok(self)
    }
}

/// Every family that comes with `afe`.
pub fn built_in() -> impl Iterator<Item = Family> {
    afe_chips::FILES
        .iter()
        .map(|(file, bytes)| Family::load(file, file, bytes))
}

/// The built-in family that has a part of this name, which is in lower case.
fn built_in_with(name: &str) -> Option<Family> {
    // Searching a text is far quicker than loading it.
    let mentions_name = |bytes: &[u8]| String::from_utf8_lossy(bytes).to_lowercase().contains(name);
    afe_chips::FILES
        .iter()
        .filter(|(_, bytes)| mentions_name(bytes))
        .map(|(file, bytes)| Family::load(file, file, bytes))
        .find(|family| family.names().any(|part| part == name))
}

/// What `FILE` or `FILE:part` stands for.
fn find_file(argument: &str) -> Result<Family> {
    if let Some((path, part)) = argument.rsplit_once(':')
        && !Path::new(argument).exists()
        && !part.contains(['/', '\\', '.'])
    {
        return Family::read(Path::new(path))?.keep_only(part);
    }
    Family::read(Path::new(argument))
}

fn no_such_part(argument: &str) -> Error {
    let families: Vec<Family> = built_in().collect();
    let names = families.iter().flat_map(Family::names);
    let file = format!("{argument}.yaml");
    let meant = if Path::new(&file).is_file() {
        Some(file.as_str())
    } else {
        afe_codegen::closest(argument, names.clone())
    };
    let hint = meant
        .map(|name| format!("did you mean `{name}`? "))
        .unwrap_or_default();
    anyhow!(
        "there is no part or file `{argument}`; {hint}the built-in parts are {}",
        list(names)
    )
}

/// What a built-in name, a `FILE` or a `FILE:part` stands for. The report may hold errors.
pub fn find(argument: &str) -> Result<Family> {
    let is_path = argument == "-" || argument.contains(['.', '/', '\\', ':']);
    if is_path {
        return find_file(argument);
    }
    let name = argument.to_lowercase();
    if let Some(family) = built_in_with(&name) {
        return family.keep_only(&name);
    }
    if Path::new(argument).is_file() {
        return Family::read(Path::new(argument));
    }
    Err(no_such_part(argument))
}

/// The names of a part's output modes.
pub fn mode_names<'p>(part: &'p Part<'_>) -> impl Iterator<Item = &'p str> + Clone {
    part.modes.iter().map(|mode| mode.named.name.as_str())
}

/// Refuses a part that has no output modes.
pub fn require_bus(part: &Part<'_>) -> Result<()> {
    ensure!(
        !part.modes.is_empty(),
        "the {} has no pixel bus in its description",
        part.title()
    );
    Ok(())
}

/// The index of an output mode.
pub fn mode(part: &Part<'_>, name: &str) -> Result<usize> {
    require_bus(part)?;
    Fault::find("mode", name, mode_names(part)).map_err(|fault| {
        let all = list(mode_names(part));
        anyhow!("{}; the {} has {all}", fault.message, part.title())
    })
}
