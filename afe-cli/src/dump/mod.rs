//! Bus dumps, read as lines of samples.

mod alignment;
mod colors;
mod from_capture;
pub mod summary;
mod warning;
mod width;

use std::io::{self, Cursor, Read};
use std::path::Path;

use afe_codegen::model::Part;
use afe_runtime::decode::{Plan, Word};
use afe_runtime::describe::{Layout, Mode};
use anyhow::{Context, Result, bail, ensure};
use bytemuck::Pod;
pub use colors::Colors;
use indicatif::{ProgressBar, ProgressStyle};
pub use warning::Warning;

use crate::assign::Settings;
use crate::{files, parts};

/// The most bytes in a line, before or after decoding.
const LINE_BYTES: usize = 4 << 20;
/// Lines are read in blocks of about this size, which stay in the cache.
const BLOCK_BYTES: usize = 256 << 10;

/// A number, or a word that stands for one still to be found.
fn number_or(word: &'static str) -> impl Fn(&str) -> Result<Given, String> + Clone {
    move |text| match afe_codegen::number::unsigned(text) {
        _ if text.eq_ignore_ascii_case(word) => Ok(Given(None)),
        Ok(0) if word == "auto" => Err("a line has one pixel or more".to_owned()),
        Ok(number) => Ok(Given(Some(number))),
        Err(_) => Err(format!("give a number or `{word}`")),
    }
}

#[derive(Clone, Copy)]
struct Given(Option<u64>);

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum ByteOrder {
    Little,
    Big,
}

/// How a dump is laid out.
#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    /// The output mode, if the part has more than one; `afe chips PART` lists them
    #[arg(long, short)]
    mode: Option<String>,
    /// The pixels in a line, or `auto`
    #[arg(long, short, value_name = "PIXELS", value_parser = number_or("auto"))]
    width: Given,
    /// The words before the first pixel, or `latency` for the part's pipeline delay
    #[arg(long, value_name = "WORDS", default_value = "0", value_parser = number_or("latency"))]
    skip: Given,
    /// The words between one line and the next
    #[arg(long, value_name = "WORDS", default_value_t = 0)]
    blanking: u32,
    /// The bit of a word at which each pin arrives, from pin 0 up, as in 7,6,5,4,3,2,1,0. With a bit
    /// above 7, words are 16 bits
    #[arg(long, value_name = "BITS", value_delimiter = ',')]
    pins: Vec<u8>,
    /// The order of the bytes in 16-bit words. Giving it makes words 16 bits on any bus
    #[arg(long, value_name = "ORDER")]
    byte_order: Option<ByteOrder>,
    /// A register setting, as `afe encode` takes it, that the colour sequence or latency depends on
    #[arg(long = "set", short = 's', value_name = "ASSIGNMENT")]
    pub assignments: Vec<String>,
    #[command(flatten, next_help_heading = "Logic captures")]
    capture: from_capture::Options,
}

/// A part in one mode, with its settings.
pub struct Bus<'p> {
    pub part: &'p Part<'p>,
    pub mode: &'p Mode<'p>,
    pub settings: Settings<'p>,
    pub colors: Colors,
    pub latency: Option<usize>,
}

impl<'p> Bus<'p> {
    pub fn new(part: &'p Part<'p>, mode: Option<&str>, assignments: &[String]) -> Result<Self> {
        let index = mode.map_or_else(|| parts::only_mode(part), |name| parts::mode(part, name))?;
        let (mode, settings) = (
            &part.chip.modes[index],
            Settings::new(part, Some(index), assignments)?,
        );
        // Other rules are about the analog side, and leave the words as they are.
        if let Some((_, message)) = settings
            .broken_rules()
            .find(|(rule, _)| part.modes[index].select.contains(rule))
        {
            bail!(message);
        }
        let (colors, latency) = (
            Colors::new(mode, &settings),
            part.chip.latency(&settings.image, index),
        );
        Ok(Self {
            part,
            mode,
            settings,
            colors,
            latency,
        })
    }

    pub fn known_latency(&self) -> Result<usize> {
        self.latency.with_context(|| {
            format!(
                "the latency of the {} is unknown; give the number of words",
                self.part.title()
            )
        })
    }

    /// The highest code that the mode can carry.
    pub fn top_code(&self) -> u16 {
        self.mode
            .layout
            .pieces
            .iter()
            .fold(0, |all, piece| all | piece.take(u16::MAX) as u16)
    }
}

/// A dump that is ready to be read.
pub struct Dump<'p> {
    layout: &'p Layout<'p>,
    input: Box<dyn Read + Send>,
    shown: String,
    progress: ProgressBar,
    /// The bit of each pin, in a word as this machine loads it.
    pins: Vec<u8>,
    wide: bool,
    skip: u64,
    blanking: usize,
    pub width: usize,
    top_code: u16,
}

impl Options {
    pub fn bus<'p>(&self, part: &'p Part<'p>) -> Result<Bus<'p>> {
        Bus::new(part, self.mode.as_deref(), &self.assignments)
    }

    pub fn open<'p>(&self, bus: &Bus<'p>, path: &Path) -> Result<Dump<'p>> {
        let layout = &bus.mode.layout;
        let mut skip = self
            .skip
            .0
            .map_or_else(|| bus.known_latency().map(|words| words as u64), Ok)?;
        let mut pins = if self.pins.is_empty() {
            (0..layout.pins).collect()
        } else {
            self.pins.clone()
        };
        let mut wide = self.byte_order.is_some() || pins.iter().any(|bit| *bit > 7);
        Plan::<u16>::new(layout, &pins).context("--pins")?;
        let (mut width, mut swap) = (self.width.0, self.byte_order == Some(ByteOrder::Big));
        let (input, size) = if self.capture.applies(path) {
            ensure!(
                self.pins.is_empty() && self.byte_order.is_none(),
                "name a capture's pins with --bus, not --pins or --byte-order"
            );
            (wide, swap) = (true, false);
            let (file, lines) = self.capture.words(bus, path, skip, width)?;
            if let Some(found) = lines {
                ensure!(
                    self.blanking == 0,
                    "lines are found from the line signal, so --blanking has no use"
                );
                (skip, width) = (0, Some(found));
            }
            (Box::new(file) as Box<dyn Read + Send>, None)
        } else {
            files::open(path)?
        };
        if wide && swap != cfg!(target_endian = "big") {
            pins.iter_mut().for_each(|bit| *bit ^= 8);
        }
        let progress = size.map_or_else(ProgressBar::new_spinner, ProgressBar::new);
        let template = if size.is_some() {
            "{wide_bar} {bytes}/{total_bytes} {eta}"
        } else {
            "{spinner} {bytes}"
        };
        progress.set_style(ProgressStyle::with_template(template)?);
        let (shown, blanking) = (files::shown(path), self.blanking as usize);
        let mut dump = Dump {
            layout,
            input,
            shown,
            progress,
            pins,
            wide,
            skip,
            blanking,
            width: 0,
            top_code: bus.top_code(),
        };
        let bytes = skip.saturating_mul(1 + u64::from(wide));
        let skipped = io::copy(&mut dump.input.by_ref().take(bytes), &mut io::sink())
            .with_context(|| dump.unreadable())?;
        ensure!(
            skipped == bytes,
            "{} ends after {} words, before the {skip} to skip",
            dump.shown,
            skipped >> u32::from(wide)
        );
        dump.width = match width {
            Some(width) => usize::try_from(width).unwrap_or(usize::MAX),
            None if wide => dump.find_width::<u16>(bus.colors.lines())?,
            None => dump.find_width::<u8>(bus.colors.lines())?,
        };
        let pixel_bytes =
            (usize::from(layout.words) << u32::from(wide)).max(2 * layout.starts.len());
        let most = LINE_BYTES.saturating_sub(2 * blanking) / pixel_bytes;
        ensure!(
            (1..=most).contains(&dump.width),
            "a line with its blanking is past the limit of {} MiB",
            LINE_BYTES >> 20
        );
        Ok(dump)
    }
}

impl Dump<'_> {
    fn unreadable(&self) -> String {
        format!("cannot read {}", self.shown)
    }

    /// Reads as many words as there are room for, and returns the bytes that it got.
    fn fill<W: Pod>(&mut self, words: &mut [W]) -> Result<usize> {
        files::fill(&mut self.input, bytemuck::cast_slice_mut(words))
            .with_context(|| self.unreadable())
    }

    fn find_width<W: Word + Pod>(&mut self, lines_alike: usize) -> Result<usize> {
        let mut head = vec![W::default(); width::LOOK_BYTES / size_of::<W>()];
        let bytes = self.fill(&mut head)?;
        ensure!(bytes > 0, "{} is empty", self.shown);
        let found = width::find(
            &Plan::new(self.layout, &self.pins)?,
            &head[..bytes / size_of::<W>()],
            self.blanking,
            lines_alike,
        );
        let rest = std::mem::replace(&mut self.input, Box::new(io::empty()));
        self.input =
            Box::new(Cursor::new(bytemuck::cast_slice(&head)[..bytes].to_vec()).chain(rest));
        let width = found.context(
            "the width cannot be found: no line length makes neighbouring lines alike; give --width",
        )?;
        eprintln!("note: lines are {width} pixels wide");
        Ok(width)
    }

    fn read<W: Word + Pod>(
        mut self,
        mut take: impl FnMut(&mut [u16]) -> Result<()>,
    ) -> Result<Vec<Warning>> {
        let plan = Plan::<W>::new(self.layout, &self.pins)?;
        let (active, samples) = (self.width * plan.words(), self.width * plan.channels());
        let period = active + self.blanking;
        let count = (BLOCK_BYTES / (period * size_of::<W>()).max(2 * samples)).max(1);
        let (mut words, mut decoded) =
            (vec![W::default(); count * period], vec![0; count * samples]);
        let mut watch = alignment::Watch::new(self.layout, &plan, self.top_code, self.skip, period);
        let (mut pins, mut lines) = (summary::Pins::default(), 0);
        let left = loop {
            let bytes = self.fill(&mut words)?;
            self.progress.inc(bytes as u64);
            // The last line needs no blanking after it.
            let whole = ((bytes / size_of::<W>() + self.blanking) / period).min(count);
            let (run, run_samples) = if self.blanking == 0 {
                (whole * active, whole * samples)
            } else {
                (active, samples)
            };
            let runs = words
                .chunks(run.max(1) + self.blanking)
                .zip(decoded[..whole * samples].chunks_mut(run_samples.max(1)));
            for (words, decoded) in runs {
                plan.decode(&words[..run], decoded)?;
                pins.add(&words[..run]);
            }
            words
                .chunks(period)
                .take(whole)
                .zip(lines..)
                .for_each(|(line, number)| watch.look(&line[..active], number));
            take(&mut decoded[..whole * samples])?;
            lines += whole as u64;
            if bytes < size_of_val(&words[..]) {
                break bytes.saturating_sub(whole * period * size_of::<W>());
            }
        };
        self.progress.finish_and_clear();
        let (left, odd) = (
            left / size_of::<W>(),
            if left % size_of::<W>() == 0 {
                ""
            } else {
                " and one byte"
            },
        );
        match (lines, left, odd) {
            (0, 0, "") => bail!(
                "{} is empty{}",
                self.shown,
                if self.skip > 0 {
                    " after the words to skip"
                } else {
                    ""
                }
            ),
            (0, ..) => bail!(
                "{} has {left} words{odd}, which is less than one line of {active}",
                self.shown
            ),
            _ => {}
        }
        let mut warnings: Vec<Warning> =
            watch.finish().into_iter().map(Warning::OutOfStep).collect();
        warnings.extend(pins.stuck(self.layout, &self.pins, lines * self.width as u64));
        if (left, odd) != (0, "") {
            warnings.push(Warning::LeftOver {
                words: left,
                odd_byte: !odd.is_empty(),
            });
        }
        Ok(warnings)
    }

    /// Gives `take` blocks of whole lines, pixel by pixel. Returns warnings.
    pub fn lines(self, take: impl FnMut(&mut [u16]) -> Result<()>) -> Result<Vec<Warning>> {
        if self.wide {
            self.read::<u16>(take)
        } else {
            self.read::<u8>(take)
        }
    }
}
