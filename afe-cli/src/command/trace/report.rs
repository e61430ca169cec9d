//! Printing a timeline as it is found, so that a capture of any length takes the same memory.

use std::io::{self, BufWriter, Seek, StdoutLock, Write};

use afe_codegen::emit::c;
use anyhow::Result;
use serde_json::{Value, json};
use tempfile::SpooledTempFile;

use super::margins;
use crate::clocking::Findings;
use crate::command::json::nanoseconds;
use crate::traffic::{Explained, Problem, SeenSlot, State, Timeline, rust};

/// Beyond this, problems wait in a file.
const PROBLEM_BYTES_IN_MEMORY: usize = 1 << 20;

/// What is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Text,
    Json,
    /// Only the final state. Problems go to standard error.
    Code(Language),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Rust,
    C,
}

/// A timeline on standard output.
pub struct Report {
    style: Style,
    out: BufWriter<StdoutLock<'static>>,
    /// In JSON they come after the frames, so they wait here.
    json_problems: BufWriter<SpooledTempFile>,
    frame_count: u64,
    problem_count: u64,
}

/// The column of times.
fn milliseconds(picos: i128) -> String {
    format!("{:>14.6} ms", picos as f64 / 1e9)
}

/// A string of `0` and `1` of any length, in hexadecimal.
fn hexadecimal(bits: &str) -> String {
    let mut digits = String::new();
    for nibble in bits.as_bytes().rchunks(4).rev() {
        let digit = nibble
            .iter()
            .fold(0, |digit, bit| digit << 1 | u8::from(*bit == b'1'));
        digits += &format!("{digit:X}");
    }
    digits
}

/// Writes the item of a JSON list that follows `earlier` others.
fn write_item(out: &mut impl Write, earlier: u64, time: i128, mut object: Value) -> io::Result<()> {
    object["time_ns"] = nanoseconds(time);
    let comma = if earlier == 0 { "" } else { "," };
    write!(out, "{comma}\n  {object}")
}

fn slot_json(seen: &SeenSlot<'_>) -> Value {
    let mut object = json!({
        "address": seen.slot.address,
        "value": seen.value,
        "register": seen.slot.name,
    });
    seen.contents.extend_json(&mut object);
    object
}

impl Timeline for Report {
    fn plain_frame(&mut self, time: i128, bits: &str) -> Result<()> {
        if self.style == Style::Json {
            let object = json!({ "bits": bits });
            write_item(&mut self.out, self.frame_count, time, object)?;
        } else {
            let time = milliseconds(time);
            writeln!(self.out, "{time}  {bits}  0x{}", hexadecimal(bits))?;
        }
        self.frame_count += 1;
        Ok(())
    }

    fn frame(&mut self, time: i128, frame: &Explained<'_>) -> Result<()> {
        match self.style {
            Style::Text => writeln!(self.out, "{}  {frame}", milliseconds(time))?,
            Style::Json => write_item(&mut self.out, self.frame_count, time, frame.json())?,
            Style::Code(_) => {}
        }
        self.frame_count += 1;
        Ok(())
    }

    fn problem(&mut self, time: i128, problem: &Problem) -> Result<()> {
        let Problem { kind, message } = problem;
        match self.style {
            Style::Text => writeln!(self.out, "{}  PROBLEM: {message}", milliseconds(time))?,
            Style::Json => {
                let object = json!({ "kind": kind, "message": message });
                write_item(&mut self.json_problems, self.problem_count, time, object)?;
            }
            Style::Code(_) => eprintln!("warning: at {}: {message}", milliseconds(time).trim()),
        }
        self.problem_count += 1;
        Ok(())
    }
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
            json_problems: BufWriter::new(SpooledTempFile::new(PROBLEM_BYTES_IN_MEMORY)),
            frame_count: 0,
            problem_count: 0,
        })
    }

    /// Ends a report to which nothing has come, and prints nothing.
    pub fn abandon(self) {
        drop(self.out.into_parts());
    }

    /// One problem for each limit that the pixel signals break.
    fn add_problems(&mut self, findings: &Findings) -> Result<()> {
        for finding in findings.problems() {
            let time = finding.first.unwrap_or(0);
            if self.style == Style::Json {
                let object = margins::broken_json(finding);
                write_item(&mut self.json_problems, self.problem_count, time, object)?;
                self.problem_count += 1;
            } else {
                self.problem(time, &Problem::new("timing", margins::sentence(finding)))?;
            }
        }
        Ok(())
    }

    /// Prints what was found of the pixel signals and the final state, if there are any, and the
    /// counts.
    pub fn finish(
        mut self,
        state: Option<&State<'_>>,
        findings: Option<&Findings>,
        has_serial: bool,
    ) -> Result<()> {
        if let Some(findings) = findings {
            self.add_problems(findings)?;
        }
        if let (Style::Text, Some(findings)) = (self.style, findings) {
            margins::print(&mut self.out, findings)?;
        }
        match (self.style, state) {
            (Style::Json, state) => self.finish_json(state, findings)?,
            (Style::Text, Some(state)) => self.print_state(state)?,
            (Style::Code(language), Some(state)) => {
                let code = match language {
                    Language::Rust => rust::config(state),
                    Language::C => c::captured(state.part, &state.image, &state.seen),
                };
                write!(self.out, "{code}")?;
            }
            (Style::Text | Style::Code(_), None) => {}
        }
        self.out.flush()?;
        findings.inspect(|findings| margins::print_doubts(findings));
        eprintln!(
            "frames: {}, problems: {}",
            self.frame_count, self.problem_count
        );
        if self.frame_count == 0 && has_serial {
            eprintln!(
                "warning: no frame was found; check the channels, and the levels of the latch"
            );
        }
        Ok(())
    }

    fn print_state(&mut self, state: &State<'_>) -> io::Result<()> {
        let slots = state.seen_slots();
        if !slots.is_empty() {
            writeln!(self.out, "\nFinal state:")?;
        }
        for SeenSlot {
            slot,
            value,
            contents,
        } in slots
        {
            writeln!(self.out, "  {} = {value:#04X}{contents}", slot.name)?;
        }
        Ok(())
    }

    fn finish_json(
        &mut self,
        state: Option<&State<'_>>,
        findings: Option<&Findings>,
    ) -> io::Result<()> {
        write!(self.out, "\n], \"problems\": [")?;
        self.json_problems.rewind()?;
        io::copy(self.json_problems.get_mut(), &mut self.out)?;
        write!(self.out, "\n]")?;
        if let Some(state) = state {
            let slots: Value = state.seen_slots().iter().map(slot_json).collect();
            write!(self.out, ", \"state\": {slots}")?;
        }
        if let Some(findings) = findings {
            margins::write_json(&mut self.out, findings)?;
        }
        writeln!(self.out, "}}")
    }
}
