//! `afe new`.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};

use afe_codegen::model::{Part, Sensor};
use afe_codegen::timing::{self, Hookup, Pairing, Rates};
use anyhow::{Context, Result, bail, ensure};

use crate::parts;

/// The tick of the starter for a board.
const TICK_HZ: u32 = 125_000_000;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Part,
    Sensor,
    Board,
}

/// Writes NAME.yaml, a commented starter for a new part, sensor or board
///
/// It also writes a schema beside it, if that is not there, so that editors can complete and check
/// the file as you type.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  afe new my-afe\n  afe new my-ccd --kind sensor")]
pub struct Args {
    /// Its name
    name: String,
    /// What it describes
    #[arg(long, default_value = "part")]
    kind: Kind,
}

/// Whether a part in its first mode, as it starts up, suits a sensor with no warning.
fn suit(part: &Part<'_>, sensor: &Sensor<'_>) -> bool {
    let image = part.initial_in(0);
    let hookup = Hookup {
        sensor: Some(sensor),
        ..Hookup::alone(part, 0, &image)
    };
    let rates = Rates::fastest(TICK_HZ);
    let is_sound = |one: Pairing<'_>| one.warnings.is_empty() && timing::solve(&one, rates).is_ok();
    !part.modes.is_empty() && Pairing::new(hookup).is_ok_and(is_sound)
}

/// The starter for a board, with the first built-in part and sensor that suit each other.
fn board_starter() -> Result<String> {
    let sensors: Vec<_> = parts::built_in_sensors()
        .flat_map(|one| one.sensor)
        .collect();
    let all_parts = parts::built_in().flat_map(|family| family.parts);
    // A wider bus may leave a Pico too few pins.
    let is_narrow = |part: &Part<'_>| {
        part.chip
            .modes
            .first()
            .is_some_and(|mode| mode.layout.pins <= 8)
    };
    let mut all_parts = all_parts.filter(is_narrow);
    let found = all_parts.find_map(|part| {
        let sensor = sensors.iter().find(|sensor| suit(&part, sensor))?;
        Some((part, sensor))
    });
    let (part, sensor) = found.context("no built-in part suits a built-in sensor")?;
    Ok(include_str!("starters/board.yaml")
        .replace("EXAMPLE_PART", &part.named.name)
        .replace("EXAMPLE_MODE", part.chip.modes[0].name)
        .replace("EXAMPLE_SENSOR", &sensor.named.name)
        .replace("EXAMPLE_OUTPUT", sensor.sensor.outputs[0].name)
        .replace("EXAMPLE_INPUT", part.chip.channels[0]))
}

impl Kind {
    fn starter(self) -> Result<String> {
        match self {
            Self::Part => Ok(include_str!("starters/part.yaml").to_owned()),
            Self::Sensor => Ok(include_str!("starters/sensor.yaml").to_owned()),
            Self::Board => board_starter(),
        }
    }

    /// The name of its schema's file, and the text.
    fn schema(self) -> (&'static str, &'static str) {
        match self {
            Self::Part => ("afe.schema.json", afe_chips::SCHEMA),
            Self::Sensor => ("afe-sensor.schema.json", afe_chips::SENSOR_SCHEMA),
            Self::Board => ("afe-board.schema.json", afe_chips::BOARD_SCHEMA),
        }
    }
}

/// Writes a file unless there is one of that name, and returns whether it did.
fn create(path: &str, text: &str) -> Result<bool> {
    let cannot_write = || format!("cannot write {path}");
    let mut file = match File::create_new(path) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(false),
        Err(error) => return Err(error).with_context(cannot_write),
    };
    if let Err(error) = file.write_all(text.as_bytes()) {
        let _ = fs::remove_file(path);
        return Err(error).with_context(cannot_write);
    }
    Ok(true)
}

impl Args {
    pub fn run(self) -> Result<()> {
        let name = self.name.strip_suffix(".yaml").unwrap_or(&self.name);
        if let Some(fault) = afe_codegen::part_name_fault(name) {
            bail!("`{name}` cannot be used: {fault}");
        }
        let path = format!("{name}.yaml");
        let is_new = create(&path, &self.kind.starter()?.replace("PART_NAME", name))?;
        ensure!(is_new, "{path} exists already, and is left as it is");
        let (schema_path, schema) = self.kind.schema();
        create(schema_path, schema)?;
        writeln!(
            io::stdout(),
            "wrote {path}; edit it, then run `afe check {path}`"
        )?;
        Ok(())
    }
}
