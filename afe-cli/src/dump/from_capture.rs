//! The words of the pixel bus in a logic capture, made into a dump of 16-bit words.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::bus::Bus;
use crate::capture::{self, Capture, Channel, Remark};
use crate::files;

const MAX_LINES: usize = 1 << 20;
const WORD_BYTES: u64 = 2;

/// The edges of the clock just before which a word is taken.
#[derive(Clone, Copy)]
pub enum Edges {
    Rising,
    Falling,
    Both,
}

/// Which channels of a capture are on the bus. What is not given is guessed from their names.
pub struct Probes {
    pub clock: Option<String>,
    pub edges: Option<Edges>,
    /// A channel for each pin, or just what their names begin with.
    pub bus: Vec<String>,
    /// The channel that marks lines.
    pub line: Option<String>,
    /// Whether that is high during a line.
    pub line_is_high: bool,
    pub file: capture::Options,
}

/// The dump that a capture gives.
pub struct Extracted {
    /// Its words, lowest byte first.
    pub file: File,
    /// If a signal marks the lines, their pixels. The dump then has nothing but those.
    pub marked_width: Option<u64>,
}

/// The channels to follow. In a change's levels the clock is at bit 0, then come the pins, and
/// last the line signal.
struct Channels {
    clock: Channel,
    edges: Edges,
    pins: Vec<ProbedPin>,
    line: Option<Channel>,
    line_is_high: bool,
}

struct ProbedPin {
    pin: usize,
    channel: Channel,
}

impl Channels {
    fn wanted(&self) -> Vec<Channel> {
        let mut wanted = vec![self.clock];
        wanted.extend(self.pins.iter().map(|probed| probed.channel));
        wanted.extend(self.line);
        wanted
    }

    /// Whether the clock has an edge that takes a word.
    fn takes_word(&self, before: u32, after: u32) -> bool {
        let was_high = before & 1 != 0;
        let is_high = after & 1 != 0;
        match self.edges {
            Edges::Rising => !was_high && is_high,
            Edges::Falling => was_high && !is_high,
            Edges::Both => was_high != is_high,
        }
    }

    fn word(&self, levels: u32) -> u16 {
        let mut word = 0;
        for (index, probed) in self.pins.iter().enumerate() {
            let level = (levels >> (1 + index) & 1) as u16;
            word |= level << probed.pin;
        }
        word
    }

    fn is_in_line(&self, levels: u32) -> bool {
        let is_high = levels >> (1 + self.pins.len()) & 1 != 0;
        self.line.is_some() && is_high == self.line_is_high
    }
}

/// One pulse of the line signal.
struct Mark {
    first_word: u64,
    words: u64,
}

/// Every word that the clock took, and where the line signal was active.
struct Recording {
    file: File,
    words: u64,
    marks: Vec<Mark>,
}

impl Probes {
    /// Whether the user has named any channel.
    pub fn are_given(&self) -> bool {
        self.clock.is_some() || !self.bus.is_empty() || self.line.is_some()
    }

    /// `skip` and `width` count only if a signal marks the lines.
    pub fn extract(
        &self,
        bus: &Bus<'_>,
        path: &Path,
        skip: u64,
        width: Option<u64>,
        notify: &dyn Fn(Remark),
    ) -> Result<Extracted> {
        let options = capture::Options {
            ignores_time: true,
            ..self.file.clone()
        };
        let capture = capture::open(path, &options)?.levels()?;
        let channels = self.channels(bus, &capture)?;
        let recording = record(capture, &channels, notify)?;
        ensure!(
            recording.words > 0,
            "the clock has no edges in {}",
            files::shown(path)
        );
        if channels.line.is_none() {
            return Ok(Extracted {
                file: recording.file,
                marked_width: None,
            });
        }
        recording.keep_lines(bus.words_in_pixel() as u64, skip, width, notify)
    }

    fn channels(&self, bus: &Bus<'_>, capture: &Capture) -> Result<Channels> {
        let part = bus.part;
        let parts_clock = part
            .bus_clock
            .map_or("CLK", |clock| part.chip.clocks[clock].name);
        let clock_names = ["STROBE", parts_clock, "CLK"];
        let clock = capture.pick("clock", self.clock.as_deref(), &clock_names)?;
        let is_parts_clock = capture.guess(&[parts_clock]) == Some(clock);
        let edges = match self.edges {
            Some(edges) => edges,
            None if is_parts_clock && bus.words_per_cycle.floor() == 2 => Edges::Both,
            None => Edges::Rising,
        };
        let line = match &self.line {
            Some(name) => Some(capture.channel(name)?),
            None => capture.channel_if_any("LINE", "--line")?,
        };
        Ok(Channels {
            clock,
            edges,
            pins: self.pins(bus, capture)?,
            line,
            line_is_high: self.line_is_high,
        })
    }

    /// Each pin that the mode uses, with its channel.
    fn pins(&self, bus: &Bus<'_>, capture: &Capture) -> Result<Vec<ProbedPin>> {
        let count = bus.pins();
        ensure!(
            self.bus.len() <= 1 || self.bus.len() == count,
            "--bus needs a channel for each of {count} pins"
        );
        let mut pins = Vec::new();
        for pin in bus.used_pins() {
            let numbered = |stem: &str| capture.channel(&format!("{stem}{pin}"));
            let channel = match &self.bus[..] {
                [] => ["D", "DB", "OP"]
                    .into_iter()
                    .find_map(|stem| numbered(stem).ok())
                    .ok_or_else(|| capture.ask_for("bus"))?,
                [stem] if count > 1 => {
                    let of_vector = capture.channel_if_any(&format!("{stem}[{pin}]"), "--bus")?;
                    of_vector.map_or_else(|| numbered(stem), Ok)?
                }
                names => capture.channel(&names[pin])?,
            };
            pins.push(ProbedPin { pin, channel });
        }
        Ok(pins)
    }
}

/// Flushes a file, and makes it ready to be read from its start.
fn rewound(writer: BufWriter<File>) -> Result<File> {
    let mut file = writer.into_inner()?;
    file.rewind()?;
    Ok(file)
}

fn record(capture: Capture, channels: &Channels, notify: &dyn Fn(Remark)) -> Result<Recording> {
    let mut out = BufWriter::new(tempfile::tempfile()?);
    let mut words = 0;
    let mut marks: Vec<Mark> = Vec::new();
    let mut last_levels = None;
    let mut was_in_line = false;
    let on_change = |change: capture::Change| {
        // Pins may change with the edge itself, so it is the levels before it that count.
        let Some(levels) = last_levels.replace(change.levels) else {
            return Ok(());
        };
        let is_in_line = channels.is_in_line(levels);
        if is_in_line && !was_in_line {
            ensure!(
                marks.len() < MAX_LINES,
                "it is past the limit of {MAX_LINES} lines"
            );
            marks.push(Mark {
                first_word: words,
                words: 0,
            });
        }
        was_in_line = is_in_line;
        if channels.takes_word(levels, change.levels) {
            out.write_all(&channels.word(levels).to_le_bytes())?;
            words += 1;
            if is_in_line && let Some(mark) = marks.last_mut() {
                mark.words += 1;
            }
        }
        Ok(())
    };
    capture.run(&channels.wanted(), on_change, notify)?;
    Ok(Recording {
        file: rewound(out)?,
        words,
        marks,
    })
}

impl Recording {
    /// The median length of the marks, in pixels; `None` if that is not even one.
    fn usual_width(&self, pixel_words: u64) -> Option<u64> {
        let mut lengths: Vec<u64> = self.marks.iter().map(|mark| mark.words).collect();
        lengths.sort_unstable();
        let median = lengths.get(lengths.len() / 2)? / pixel_words;
        (median > 0).then_some(median)
    }

    /// Keeps `width` pixels of each line, from `skip` words after its mark begins.
    fn keep_lines(
        mut self,
        pixel_words: u64,
        skip: u64,
        width: Option<u64>,
        notify: &dyn Fn(Remark),
    ) -> Result<Extracted> {
        let usual_width = self.usual_width(pixel_words);
        let width = width
            .or(usual_width)
            .context("the line signal is too short to give the width; give --width")?;
        let line_words = width.saturating_mul(pixel_words);
        let mut kept = BufWriter::new(tempfile::tempfile()?);
        let mut short_lines = Vec::new();
        for (number, mark) in self.marks.iter().enumerate() {
            let next_line = self
                .marks
                .get(number + 1)
                .map_or(u64::MAX, |next| next.first_word);
            let start = mark.first_word.saturating_add(skip);
            let is_unusually_short =
                usual_width.is_some_and(|usual| mark.words / pixel_words < usual);
            let began_before_capture = mark.first_word == 0 && is_unusually_short;
            let runs_into_next = next_line - mark.first_word < line_words;
            let runs_past_end = start.saturating_add(line_words) > self.words;
            if began_before_capture || runs_into_next || runs_past_end {
                short_lines.push(number);
                continue;
            }
            self.file.seek(SeekFrom::Start(WORD_BYTES * start))?;
            io::copy(
                &mut (&mut self.file).take(WORD_BYTES * line_words),
                &mut kept,
            )?;
        }
        ensure!(
            short_lines.len() < self.marks.len(),
            "the line signal marks no whole line of {width} pixels; see --line-level"
        );
        if let Some(first) = short_lines.first() {
            let count = short_lines.len();
            notify(Remark::Warning(format!(
                "{count} lines are too short and were not decoded; the first is line {first}"
            )));
        }
        Ok(Extracted {
            file: rewound(kept)?,
            marked_width: Some(width),
        })
    }
}
