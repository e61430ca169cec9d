use std::io::{self, Read};

use afe_codegen::model::Part;
use afe_codegen::number;
use afe_runtime::Frame;
use anyhow::{Context, Result, anyhow, ensure};

use crate::{Reported, narrate, parts};

/// Turns serial frames into settings
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe explain my-afe.yaml 0x010C 0x0493")]
pub struct Args {
    /// A built-in part or a YAML file
    part: String,
    /// A number such as 0x511D, in which the first bit sent is the highest; or the frame's bits as
    /// 0 and 1. `-` reads frames from standard input
    #[arg(required = true, value_name = "FRAME")]
    frames: Vec<String>,
    /// Prints JSON
    #[arg(long)]
    json: bool,
}

fn frame(part: &Part<'_>, text: &str) -> Result<Frame> {
    let format = &part.chip.port.frame;
    let bits = match u64::from_str_radix(text, 2) {
        Ok(bits) if text.len() == usize::from(format.width) => bits,
        _ => number::unsigned(text)
            .map_err(|message| anyhow!("{message}; a frame in hexadecimal begins with `0x`"))?,
    };
    format.frame(bits).with_context(|| {
        format!(
            "{text} does not fit in a frame of {} bits: `{}`",
            format.width, part.frame
        )
    })
}

fn standard_input() -> Result<String> {
    const BYTES: u64 = 16 << 20;
    let text = io::read_to_string(io::stdin().take(BYTES + 1))?;
    ensure!(
        text.len() as u64 <= BYTES,
        "standard input is past the limit of {} MiB",
        BYTES >> 20
    );
    Ok(text)
}

impl Args {
    pub fn run(self) -> Result<()> {
        let part = &parts::one(&self.part)?;
        let mut frames = Vec::new();
        for argument in &self.frames {
            let text = if argument == "-" {
                standard_input()?
            } else {
                argument.clone()
            };
            // In a line from `afe encode`, all that follows the frame is said again here.
            let lines = text.lines().map(|line| {
                line.split_once("  write ")
                    .or(line.split_once("  read "))
                    .map_or(line, |(frame, _)| frame)
            });
            let words = lines
                .flat_map(|line| line.split(|char: char| char.is_whitespace() || char == ','))
                .filter(|word| !word.is_empty());
            frames.extend(
                words
                    .map(|word| frame(part, word))
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        ensure!(!frames.is_empty(), "no frame was given");
        let mut image = part.initial();
        let told = narrate::tell(part, &mut image, frames);
        narrate::print(&told, self.json)?;
        if let Some(rule) = part.chip.broken_rule(&image) {
            eprintln!("warning: {}", narrate::broken(part, &image, rule));
        }
        let faults = told
            .iter()
            .flat_map(|one| one.faults.iter().map(move |(_, fault)| (one.hex(), fault)));
        let count = faults
            .inspect(|(frame, fault)| eprintln!("error: {frame}: {fault}"))
            .count();
        if count == 0 {
            Ok(())
        } else {
            Err(Reported.into())
        }
    }
}
