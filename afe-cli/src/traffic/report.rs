//! Printing a timeline as it is found, so that a capture of any length takes the same memory.

use std::io::{self, BufWriter, Seek, StdoutLock, Write};

use anyhow::Result;
use serde_json::{Value, json};
use tempfile::SpooledTempFile;

use super::{State, rust};
use crate::narrate::{Contents, Told};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Text,
    Json,
    Rust,
}

pub struct Report {
    style: Style,
    out: BufWriter<StdoutLock<'static>>,
    /// In JSON they come after the frames.
    problems: BufWriter<SpooledTempFile>,
    frame_count: u64,
    problem_count: u64,
}

fn nanoseconds(picos: i128) -> Value {
    match i64::try_from(picos / 1_000) {
        Ok(whole) if picos % 1_000 == 0 => json!(whole),
        _ => json!(picos as f64 / 1e3),
    }
}

fn clock(picos: i128) -> String {
    format!("{:>14.6} ms", picos as f64 / 1e9)
}

/// Writes the item of a JSON list that follows `count` others.
fn item(out: &mut impl Write, count: u64, time: i128, mut object: Value) -> io::Result<()> {
    object["time_ns"] = nanoseconds(time);
    write!(out, "{}\n  {object}", if count == 0 { "" } else { "," })
}

impl Report {
    pub fn new(style: Style) -> Result<Self> {
        let mut out = BufWriter::new(io::stdout().lock());
        if style == Style::Json {
            write!(out, "{{\"frames\": [")?;
        }
        Ok(Self {
            style,
            out,
            problems: BufWriter::new(SpooledTempFile::new(1 << 20)),
            frame_count: 0,
            problem_count: 0,
        })
    }

    pub fn plain_frame(&mut self, time: i128, bits: &str) -> Result<()> {
        if self.style == Style::Json {
            item(
                &mut self.out,
                self.frame_count,
                time,
                json!({ "bits": bits }),
            )?;
        } else {
            let digits = bits
                .as_bytes()
                .rchunks(4)
                .rev()
                .map(|digit| digit.iter().fold(0, |all, bit| all << 1 | (bit & 1)));
            writeln!(
                self.out,
                "{}  {bits}  0x{}",
                clock(time),
                digits.map(|digit| format!("{digit:X}")).collect::<String>()
            )?;
        }
        self.frame_count += 1;
        Ok(())
    }

    pub fn frame(&mut self, time: i128, told: &Told<'_>) -> Result<()> {
        match self.style {
            Style::Text => writeln!(self.out, "{}  {told}", clock(time))?,
            Style::Json => item(&mut self.out, self.frame_count, time, told.json())?,
            Style::Rust => {}
        }
        self.frame_count += 1;
        told.faults
            .iter()
            .try_for_each(|(kind, message)| self.problem(time, kind, message))
    }

    pub fn problem(&mut self, time: i128, kind: &str, message: &str) -> Result<()> {
        match self.style {
            Style::Text => writeln!(self.out, "{}  PROBLEM: {message}", clock(time))?,
            Style::Json => item(
                &mut self.problems,
                self.problem_count,
                time,
                json!({ "kind": kind, "message": message }),
            )?,
            Style::Rust => eprintln!("warning: at {}: {message}", clock(time).trim()),
        }
        self.problem_count += 1;
        Ok(())
    }

    pub fn finish(mut self, state: Option<&State<'_>>) -> Result<()> {
        let registers = state.into_iter().flat_map(|State { part, image, seen }| {
            let slots = part
                .registers
                .in_address_order(part.chip)
                .flat_map(|register| register.slots());
            slots
                .filter(|slot| seen.get(*slot) == Some(&true))
                .map(move |slot| {
                    let value = part.chip.get(image, slot);
                    (
                        &part.chip.slots[slot],
                        value,
                        Contents::new(part, image, slot, value),
                    )
                })
        });
        match self.style {
            Style::Text => {
                for (index, (slot, value, contents)) in registers.enumerate() {
                    writeln!(
                        self.out,
                        "{}  {} = {value:#04X}{contents}",
                        if index == 0 { "\nFinal state:\n" } else { "" },
                        slot.name
                    )?;
                }
            }
            Style::Json => {
                write!(self.out, "\n], \"problems\": [")?;
                self.problems.rewind()?;
                io::copy(self.problems.get_mut(), &mut self.out)?;
                let registers = registers.map(|(slot, value, contents)| {
                    let mut object =
                        json!({ "address": slot.address, "value": value, "register": slot.name });
                    contents.extend_json(&mut object);
                    object
                });
                let state = state.map(|_| format!(", \"state\": {}", registers.collect::<Value>()));
                writeln!(self.out, "\n]{}}}", state.unwrap_or_default())?;
            }
            Style::Rust => write!(self.out, "{}", state.map(rust::config).unwrap_or_default())?,
        }
        self.out.flush()?;
        eprintln!(
            "frames: {}, problems: {}",
            self.frame_count, self.problem_count
        );
        if self.frame_count == 0 {
            eprintln!(
                "warning: no frame was found; check the channels, and the levels of the latch"
            );
        }
        Ok(())
    }
}
