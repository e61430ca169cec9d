//! `afe explain`.

use std::io::{self, Read};

use afe_codegen::model::Part;
use afe_codegen::number;
use afe_runtime::Frame;
use anyhow::{Context, Result, anyhow, ensure};

use super::exit::Reported;
use super::{frames, part};
use crate::traffic::explain_all;
use afe_codegen::settings::wording;

const INPUT_BYTES: u64 = 16 << 20;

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

/// Reads a number, or exactly as many of `0` and `1` as a frame has bits.
fn parse_frame(part: &Part<'_>, text: &str) -> Result<Frame> {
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

/// Of a line from `afe encode` only the frame counts, since the rest is said again here.
fn without_explanation(line: &str) -> &str {
    let halves = line.split_once("  write ").or(line.split_once("  read "));
    halves.map_or(line, |(frame, _)| frame)
}

/// Reads frames that stand between spaces, commas or line ends.
fn parse_frames(part: &Part<'_>, text: &str) -> Result<Vec<Frame>> {
    let is_separator = |char: char| char.is_whitespace() || char == ',';
    let lines = text.lines().map(without_explanation);
    let words = lines.flat_map(|line| line.split(is_separator));
    words
        .filter(|word| !word.is_empty())
        .map(|word| parse_frame(part, word))
        .collect()
}

fn standard_input() -> Result<String> {
    let text = io::read_to_string(io::stdin().take(INPUT_BYTES + 1))?;
    ensure!(
        text.len() as u64 <= INPUT_BYTES,
        "standard input is past the limit of {} MiB",
        INPUT_BYTES >> 20
    );
    Ok(text)
}

impl Args {
    pub fn run(self) -> Result<()> {
        let part = &part::one(&self.part)?;
        let mut image = part.initial();
        let explained = explain_all(part, &mut image, &self.given_frames(part)?);
        frames::print(&explained, self.json)?;
        if let Some(rule) = part.chip.broken_rule(&image) {
            eprintln!("warning: {}", wording::broken_rule(part, &image, rule));
        }
        let mut all_sound = true;
        for frame in &explained {
            for problem in &frame.problems {
                eprintln!("error: {}: {}", frame.hex(), problem.message);
                all_sound = false;
            }
        }
        if all_sound {
            Ok(())
        } else {
            Err(Reported.into())
        }
    }

    fn given_frames(&self, part: &Part<'_>) -> Result<Vec<Frame>> {
        let mut frames = Vec::new();
        for argument in &self.frames {
            let text = if argument == "-" {
                standard_input()?
            } else {
                argument.clone()
            };
            frames.extend(parse_frames(part, &text)?);
        }
        ensure!(!frames.is_empty(), "no frame was given");
        Ok(frames)
    }
}
