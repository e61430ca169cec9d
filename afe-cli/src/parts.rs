//! Finding the part, the sensor or the board that an argument names.

use std::path::Path;

use afe_codegen::model::{Board, Fault, Part, Sensor};
use afe_codegen::{Arena, Loaded, Report, list, text};
use anyhow::{Context, Error, Result, anyhow};

use crate::files;

/// What one file describes: parts, a sensor or a board.
pub struct Family {
    /// The name of its file.
    pub file: String,
    pub parts: Vec<Part<'static>>,
    pub sensor: Option<Sensor<'static>>,
    pub board: Option<Board>,
    pub report: Report,
}

impl Family {
    /// `shown` is what the report calls the file.
    fn load(file: &str, shown: &str, bytes: &[u8]) -> Self {
        // Descriptors are in use until the program ends, so their arena is never freed.
        let arena = Box::leak(Box::new(Arena::new()));
        let Loaded {
            parts,
            sensor,
            board,
            report,
        } = afe_codegen::load(arena, shown, bytes);
        Self {
            file: file.to_owned(),
            parts,
            sensor,
            board,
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

    /// The names of what it describes.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        let parts = self.parts.iter().map(|part| &part.named);
        let sensor = self.sensor.iter().map(|sensor| &sensor.named);
        let board = self.board.iter().map(|board| &board.named);
        parts
            .chain(sensor)
            .chain(board)
            .map(|named| named.name.as_str())
    }

    /// Drops all parts but one. A family with errors stays as it is, so that they are reported.
    fn keep_only(mut self, name: &str) -> Result<Self> {
        if !self.report.has_errors() {
            let index =
                Fault::find("part", name, self.names()).with_context(|| self.file.clone())?;
            let parts = std::mem::take(&mut self.parts);
            self.parts = parts.into_iter().skip(index).take(1).collect();
        }
        Ok(self)
    }
}

fn load_all(files: &'static [(&str, &[u8])]) -> impl Iterator<Item = Family> {
    files
        .iter()
        .map(|(file, bytes)| Family::load(file, file, bytes))
}

/// Every family of parts that comes with `afe`.
pub fn built_in() -> impl Iterator<Item = Family> {
    load_all(afe_chips::FILES)
}

/// Every sensor that comes with `afe`.
pub fn built_in_sensors() -> impl Iterator<Item = Family> {
    load_all(afe_chips::SENSORS)
}

/// The built-in file that has a part or a sensor of this name, which is in lower case.
fn built_in_with(name: &str) -> Option<Family> {
    // Searching a text is far quicker than loading it.
    let mentions_name = |bytes: &[u8]| String::from_utf8_lossy(bytes).to_lowercase().contains(name);
    afe_chips::FILES
        .iter()
        .chain(afe_chips::SENSORS)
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

/// `what` is the kind that the `families` are.
fn no_such(what: &str, families: impl Iterator<Item = Family>, argument: &str) -> Error {
    let families: Vec<Family> = families.collect();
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
        "there is no {what} or file `{argument}`; {hint}the built-in {what}s are {}",
        list(names)
    )
}

/// Whether an argument can only be a file.
pub fn is_path(argument: &str) -> bool {
    argument == "-" || argument.contains(['.', '/', '\\', ':'])
}

fn find_any(argument: &str) -> Option<Result<Family>> {
    if is_path(argument) {
        return Some(find_file(argument));
    }
    let name = argument.to_lowercase();
    if let Some(family) = built_in_with(&name) {
        return Some(family.keep_only(&name));
    }
    let path = Path::new(argument);
    path.is_file().then(|| Family::read(path))
}

/// What a built-in name, a `FILE` or a `FILE:part` stands for. The report may hold errors.
pub fn find(argument: &str) -> Result<Family> {
    find_any(argument).unwrap_or_else(|| Err(no_such("part", built_in(), argument)))
}

/// As [`find`], where a sensor is wanted.
pub fn find_sensor(argument: &str) -> Result<Family> {
    find_any(argument).unwrap_or_else(|| Err(no_such("sensor", built_in_sensors(), argument)))
}
