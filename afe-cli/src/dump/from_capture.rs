//! The words of the pixel bus in a logic capture.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::Bus;
use crate::capture::{self, Capture};
use crate::files;

const LINES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Edge {
    Rising,
    Falling,
    Both,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Level {
    High,
    Low,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    /// The channel that clocks the bus. Giving it makes the input a capture, as a name that ends in
    /// .sr, .vcd or .csv does
    #[arg(long, value_name = "CH")]
    clock: Option<String>,
    /// The edge just before which a word is taken [default: rising; both if the channel is named like
    /// the part's clock and the mode has two words a cycle]
    #[arg(long)]
    edge: Option<Edge>,
    /// The channels of the bus from pin 0 up, or what their names begin with; `-` for a pin that is
    /// not used [default: D, DB or OP]
    #[arg(
        long,
        value_name = "CH",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    bus: Vec<String>,
    /// The channel that marks lines; --skip then counts from the start of each [default: LINE, if there]
    #[arg(long, value_name = "CH")]
    line: Option<String>,
    /// Its level during a line
    #[arg(long, value_name = "LEVEL", default_value = "high")]
    line_level: Level,
    #[command(flatten)]
    file: capture::Options,
}

impl Options {
    pub fn applies(&self, path: &Path) -> bool {
        self.clock.is_some()
            || !self.bus.is_empty()
            || self.line.is_some()
            || capture::is_named(path)
    }

    /// Each pin that the mode uses, with its channel.
    fn pins(&self, bus: &Bus<'_>, capture: &Capture) -> Result<Vec<(usize, usize)>> {
        let layout = &bus.mode.layout;
        let (count, used) = (
            usize::from(layout.pins),
            layout
                .pieces
                .iter()
                .fold(0, |all, piece| all | piece.place(u32::MAX)),
        );
        ensure!(
            self.bus.len() <= 1 || self.bus.len() == count,
            "--bus needs a channel for each of {count} pins"
        );
        let each = (0..count).filter(|pin| used >> pin & 1 != 0).map(|pin| {
            let channel = match &self.bus[..] {
                [] => ["D", "DB", "OP"]
                    .iter()
                    .find_map(|stem| capture.channel(&format!("{stem}{pin}")).ok())
                    .map_or_else(|| capture.pick("bus", None, &[]), Ok),
                [stem] if count > 1 => capture.channel(&format!("{stem}{pin}")),
                names => capture.channel(&names[pin]),
            };
            Ok((pin, channel?))
        });
        each.collect()
    }

    /// The words as a dump of 16 bits. If a signal marks the lines, the dump has just those, and
    /// their width comes with it.
    pub fn words(
        &self,
        bus: &Bus<'_>,
        path: &Path,
        skip: u64,
        width: Option<u64>,
    ) -> Result<(File, Option<u64>)> {
        let (part, capture) = (bus.part, Capture::open(path, &self.file)?);
        let own = part
            .bus_clock
            .map_or("CLK", |clock| part.chip.clocks[clock].name);
        let clock = capture.pick("clock", self.clock.as_deref(), &["STROBE", own, "CLK"])?;
        let twice = part
            .modes
            .iter()
            .any(|mode| mode.named.name == bus.mode.name && mode.words_per_cycle.floor() == 2);
        let edge = self
            .edge
            .unwrap_or(if twice && capture.guess(&[own]) == Some(clock) {
                Edge::Both
            } else {
                Edge::Rising
            });
        let line = self
            .line
            .as_ref()
            .map_or(Ok(capture.channel("LINE").ok()), |name| {
                capture.channel(name).map(Some)
            })?;
        let pins = self.pins(bus, &capture)?;
        let wanted: Vec<usize> = [clock]
            .into_iter()
            .chain(pins.iter().map(|(_, channel)| *channel))
            .chain(line)
            .collect();

        // Each line's first word, and how many words its signal lasted.
        let mut lines: Vec<(u64, u64)> = Vec::new();
        let (mut all, mut count, mut before, mut was_active) = (
            BufWriter::new(tempfile::tempfile()?),
            0u64,
            None::<u32>,
            false,
        );
        capture.run(&wanted, |change| {
            let Some(levels) = before.replace(change.levels) else {
                return Ok(());
            };
            let active = line.is_some()
                && (levels >> (1 + pins.len()) & 1 != 0) == (self.line_level == Level::High);
            if active && !was_active {
                ensure!(lines.len() < LINES, "it is past the limit of {LINES} lines");
                lines.push((count, 0));
            }
            was_active = active;
            if (levels ^ change.levels) & 1 != 0
                && (edge == Edge::Both || (levels & 1 == 0) == (edge == Edge::Rising))
            {
                let word = pins
                    .iter()
                    .enumerate()
                    .fold(0u16, |word, (place, (pin, _))| {
                        word | ((levels >> (1 + place) & 1) as u16) << pin
                    });
                all.write_all(&word.to_le_bytes())?;
                count += 1;
                lines
                    .last_mut()
                    .into_iter()
                    .for_each(|(_, length)| *length += u64::from(active));
            }
            Ok(())
        })?;
        ensure!(
            count > 0,
            "the clock has no edges in {}",
            files::shown(path)
        );
        let mut all = all.into_inner()?;
        all.rewind()?;
        if line.is_none() {
            return Ok((all, None));
        }

        let size = u64::from(bus.mode.layout.words);
        let mut lengths: Vec<u64> = lines.iter().map(|(_, length)| length / size).collect();
        lengths.sort_unstable();
        let usual = lengths
            .get(lengths.len() / 2)
            .copied()
            .filter(|pixels| *pixels > 0);
        let width = width
            .or(usual)
            .context("the line signal is too short to give the width; give --width")?;
        let (words, mut kept, mut short) = (
            width.saturating_mul(size),
            BufWriter::new(tempfile::tempfile()?),
            Vec::new(),
        );
        for (number, (start, length)) in lines.iter().enumerate() {
            let next = lines.get(number + 1).map_or(u64::MAX, |(next, _)| *next);
            let began_before = *start == 0 && usual.is_some_and(|usual| length / size < usual);
            if began_before
                || next - start < words
                || start.saturating_add(skip).saturating_add(words) > count
            {
                short.push(number);
                continue;
            }
            all.seek(SeekFrom::Start(2 * (start + skip)))?;
            io::copy(&mut (&mut all).take(2 * words), &mut kept)?;
        }
        ensure!(
            short.len() < lines.len(),
            "the line signal marks no whole line of {width} pixels; see --line-level"
        );
        if let Some(first) = short.first() {
            eprintln!(
                "warning: {} lines are too short and were not decoded; the first is line {first}",
                short.len()
            );
        }
        let mut kept = kept.into_inner()?;
        kept.rewind()?;
        Ok((kept, Some(width)))
    }
}
