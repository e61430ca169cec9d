//! `afe chips`.

use std::io::{self, Write};

use afe_codegen::model::{Board, Named, Part, Sensor};
use anyhow::Result;

use super::{part, sheet};
use crate::parts::{self, Family};

const MODES_IN_ROW: usize = 6;

/// Lists the built-in parts and sensors, or shows one part's frame, registers, ranges and modes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe chips\n  afe chips my-afe.yaml")]
pub struct Args {
    /// Shows this built-in part or sensor, or what this YAML file describes
    part: Option<String>,
}

fn print_name(named: &Named, out: &mut impl Write) -> io::Result<()> {
    let mut doc_lines = named.doc.iter().flat_map(|doc| doc.lines());
    let summary = doc_lines.next().unwrap_or_default();
    writeln!(out, "{:<10} {summary}", named.name)
}

fn print_part(part: &Part<'_>, out: &mut impl Write) -> io::Result<()> {
    print_name(&part.named, out)?;
    let modes: Vec<&str> = part.chip.modes.iter().map(|mode| mode.name).collect();
    for (index, row) in modes.chunks(MODES_IN_ROW).enumerate() {
        let label = if index == 0 { "modes:" } else { "" };
        writeln!(out, "{label:>17} {}", row.join(" "))?;
    }
    Ok(())
}

fn print_sensor(sensor: &Sensor<'_>, out: &mut impl Write) -> io::Result<()> {
    print_name(&sensor.named, out)?;
    let outputs: Vec<&str> = sensor.sensor.outputs.iter().map(|one| one.name).collect();
    let elements = sensor.sensor.elements();
    writeln!(
        out,
        "{:>18} {elements} elements on {}",
        "sensor:",
        outputs.join(" ")
    )
}

fn print_board(board: &Board, out: &mut impl Write) -> io::Result<()> {
    print_name(&board.named, out)?;
    let chips = [Some(&board.afe), board.mode.as_ref(), board.sensor.as_ref()];
    let chips: Vec<&str> = chips
        .into_iter()
        .flatten()
        .map(|name| name.as_str())
        .collect();
    writeln!(out, "{:>17} {}", "board:", chips.join(" "))
}

impl Args {
    pub fn run(self) -> Result<()> {
        let families: Vec<Family> = match &self.part {
            Some(argument) => vec![part::family(argument)?],
            None => parts::built_in().chain(parts::built_in_sensors()).collect(),
        };
        let out = &mut io::stdout().lock();
        for family in &families {
            for part in &family.parts {
                print_part(part, out)?;
                if self.part.is_some() {
                    sheet::print(part, out)?;
                }
            }
            if let Some(sensor) = &family.sensor {
                print_sensor(sensor, out)?;
            }
            if let Some(board) = &family.board {
                print_board(board, out)?;
            }
        }
        Ok(())
    }
}
