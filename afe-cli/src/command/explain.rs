//! `afe explain`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use afe_codegen::model::Part;
use afe_codegen::number;
use afe_runtime::Frame;
use anyhow::{Context, Result, anyhow, bail, ensure};

use super::exit::Reported;
use super::table_args::TableArgs;
use super::{frames, part};
use crate::capture::{Transfer, Transfers};
use crate::files;
use crate::traffic::{Explained, Page, Problem, Sent, burst, explain_all, reversed};
use afe_codegen::settings::wording;

const INPUT_BYTES: u64 = 16 << 20;

/// Turns serial frames into settings
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe explain my-afe.yaml 0x010C 0x0493")]
pub struct Args {
    /// A built-in part or a YAML file
    part: String,
    /// A number such as 0x511D, in which the first bit sent is the highest; or the frame's bits as
    /// 0 and 1. A burst is given in the same ways, with any leading zeros. A file's name, or `-` for
    /// standard input, reads frames as --from does
    #[arg(required_unless_present = "from", value_name = "FRAME")]
    frames: Vec<String>,
    /// Reads frames from a file, before any others. They stand between spaces, commas or line ends,
    /// and `#` or `//` begins a comment. Or the file is an analyser's table of SPI words
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    #[command(flatten)]
    table: TableArgs,
    /// Prints JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    /// Reads a number, or exactly as many of `0` and `1` as a frame has bits.
    fn parse_frame(&self, part: &Part<'_>, text: &str) -> Result<Frame> {
        let format = &part.chip.port.frame;
        let in_time_order = u64::from_str_radix(text, 2).ok();
        let in_time_order = in_time_order.filter(|_| text.len() == usize::from(format.width));
        let bits = match in_time_order {
            Some(bits) => bits,
            None => number::unsigned(text)
                .map_err(|message| anyhow!("{message}; a frame in hexadecimal begins with `0x`"))?,
        };
        let is_reversed = self.table.lowest_first && in_time_order.is_none();
        let frame = format.frame(bits).and_then(|frame| match is_reversed {
            true => format.frame(reversed(frame)),
            false => Some(frame),
        });
        frame.with_context(|| {
            format!(
                "{text} does not fit in a frame of {} bits: `{}`",
                format.width, part.frame
            )
        })
    }

    /// Each list of levels that some text may stand for, if it has more digits than a frame.
    fn long_levels(&self, part: &Part<'_>, text: &str) -> Option<Vec<Vec<bool>>> {
        let width = usize::from(part.chip.port.frame.width);
        let Some(digits) = text.strip_prefix("0x") else {
            let is_binary = text.len() > width && text.chars().all(|one| "01".contains(one));
            return is_binary.then(|| vec![text.chars().map(|one| one == '1').collect()]);
        };
        let mut levels = Vec::new();
        for digit in digits.chars().filter(|digit| *digit != '_') {
            let nibble = digit.to_digit(16)?;
            levels.extend((0..4).rev().map(|bit| nibble >> bit & 1 != 0));
        }
        // The first digit may stand for fewer than four bits.
        let zeros = levels.iter().take(3).take_while(|level| !**level).count();
        let reading = |unused: usize| {
            let mut own = levels[unused..].to_vec();
            if self.table.lowest_first {
                own.reverse();
            }
            own
        };
        (levels.len() > width.next_multiple_of(4)).then(|| (0..=zeros).map(reading).collect())
    }

    fn parse(&self, part: &Part<'_>, text: &str) -> Result<Sent> {
        let chip = part.chip;
        let Some(mut readings) = self.long_levels(part, text).filter(|_| chip.port.bursts) else {
            return self.parse_frame(part, text).map(Sent::Frame);
        };
        let split = |levels: &Vec<bool>| burst::frames(chip, Page::first(chip), levels);
        if readings.len() > 1 {
            readings.retain(|levels| split(levels).1.is_none());
        }
        let [levels] = &readings[..] else {
            bail!("it is not clear how many bits the burst {text} has; give them as 0 and 1");
        };
        ensure!(!split(levels).0.is_empty(), "{text} is too long for a read");
        Ok(Sent::Burst(levels.clone()))
    }

    fn parse_line(&self, part: &Part<'_>, line: &str) -> Result<Vec<Sent>> {
        let words = without_remarks(line).split(|char: char| char.is_whitespace() || char == ',');
        let words = words.filter(|word| !word.is_empty());
        words.map(|word| self.parse(part, word)).collect()
    }

    fn read_table(&self, part: &Part<'_>, table: Transfers) -> Result<Vec<Sent>> {
        let mut all = Vec::new();
        let add = |transfer: Transfer| {
            let line = transfer.line;
            all.push(sent(part, transfer.mosi).with_context(|| format!("line {line}"))?);
            Ok(())
        };
        let wanted = self.table.wanted(part.chip.port.frame.width.into());
        table.run(&wanted, add, |remark| eprintln!("{remark}"))?;
        Ok(all)
    }

    fn read_file(&self, part: &Part<'_>, path: &Path) -> Result<Vec<Sent>> {
        self.read_frames(part, files::open(path)?.reader, &files::shown(path))
    }

    /// `name` is what messages call the input.
    fn read_frames(&self, part: &Part<'_>, input: impl Read, name: &str) -> Result<Vec<Sent>> {
        let mut bytes = Vec::new();
        let read = files::as_utf8(input)
            .take(INPUT_BYTES + 1)
            .read_to_end(&mut bytes);
        read.with_context(|| format!("cannot read {name}"))?;
        ensure!(
            bytes.len() as u64 <= INPUT_BYTES,
            "{name} is past the limit of {} MiB",
            INPUT_BYTES >> 20
        );
        ensure!(!bytes.contains(&0), "{name} is not text in UTF-8");
        if Transfers::are_in(&bytes) {
            return self.read_table(part, Transfers::open(bytes, Box::new(io::empty()), name)?);
        }
        // Only a comment can hold what is not ASCII.
        let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        let mut frames = Vec::new();
        for (number, line) in (1..).zip(text.trim_start_matches('\u{FEFF}').split(['\n', '\r'])) {
            let place = || format!("line {number} of {name}");
            frames.extend(self.parse_line(part, line).with_context(place)?);
        }
        Ok(frames)
    }

    fn given_frames(&self, part: &Part<'_>) -> Result<Vec<Sent>> {
        let mut frames = Vec::new();
        if let Some(path) = &self.from {
            frames = self.read_file(part, path)?;
        }
        for argument in &self.frames {
            let path = Path::new(argument);
            let is_file = path.is_file() && self.parse_line(part, argument).is_err();
            if argument == "-" || is_file {
                frames.extend(self.read_file(part, path)?);
                continue;
            }
            for line in argument.lines() {
                frames.extend(self.parse_line(part, line)?);
            }
        }
        ensure!(!frames.is_empty(), "no frame was given");
        Ok(frames)
    }

    pub fn run(self) -> Result<()> {
        let part = &part::one(&self.part)?;
        let mut image = part.initial();
        let mut explained = explain_all(part, &mut image, &self.given_frames(part)?);
        for frame in &mut explained {
            frame.is_lowest_first = self.table.lowest_first;
        }
        frames::print(&explained, self.json)?;
        if let Some(rule) = part.chip.broken_rule(&image) {
            eprintln!("warning: {}", wording::broken_rule(part, &image, rule));
        }
        report_problems(&explained)
    }
}

/// What the part makes of some bits under one select.
fn sent(part: &Part<'_>, levels: Vec<bool>) -> Result<Sent> {
    let port = &part.chip.port;
    let width = usize::from(port.frame.width);
    if levels.len() > width && port.bursts {
        return Ok(Sent::Burst(levels));
    }
    ensure!(
        levels.len() == width || (levels.len() > width && port.padding),
        "a transfer has {} bits, where a frame has {width}; `afe trace` reads on past such faults",
        levels.len()
    );
    let last = levels[levels.len() - width..].iter();
    let bits = last.fold(0, |bits, level| bits << 1 | u64::from(*level));
    Ok(Sent::Frame(
        port.frame.frame(bits).context("a frame is too long")?,
    ))
}

/// An address that the part lacks is only a warning, since the frames may be meant for a relative.
fn report_problems(frames: &[Explained<'_>]) -> Result<()> {
    let mut all_sound = true;
    for frame in frames {
        for problem in &frame.problems {
            let is_error = problem.kind != Problem::RESERVED_ADDRESS;
            let severity = if is_error { "error" } else { "warning" };
            eprintln!("{severity}: {}: {}", frame.hex(), problem.message);
            all_sound &= !is_error;
        }
    }
    if all_sound {
        Ok(())
    } else {
        Err(Reported.into())
    }
}

/// A line without its comment. Of one from `afe encode` only the frame counts, since the rest is
/// said again here.
fn without_remarks(line: &str) -> &str {
    let starts = ["  write ", "  read ", "#", "//"].map(|mark| line.find(mark));
    &line[..starts.into_iter().flatten().min().unwrap_or(line.len())]
}
