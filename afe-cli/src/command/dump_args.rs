//! The flags of every subcommand that reads a dump, and what is printed while it does.

use std::path::Path;

use afe_codegen::number;
use afe_runtime::decode::NOT_WIRED;
use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::capture_args::CaptureArgs;
use super::exit::misuse;
use super::rig::Rig;
use super::values;
use crate::dump::{Bus, ByteOrder, Dump, Edges, NoWidth, Options, Probes, Skip, Warning, Width};

#[derive(Clone, Copy, clap::ValueEnum)]
enum ByteOrderArg {
    Little,
    Big,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EdgeArg {
    Rising,
    Falling,
    Both,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum LevelArg {
    High,
    Low,
}

/// How a dump is laid out.
#[derive(clap::Args)]
#[group(skip)]
pub struct DumpArgs {
    /// The output mode, if the part has more than one; `afe chips PART` lists them
    #[arg(long, short)]
    mode: Option<String>,
    /// A built-in sensor or a YAML file. A line is then all its elements, of which the active ones
    /// are kept
    #[arg(long)]
    sensor: Option<String>,
    /// The pixels in a line, or `auto`. A sensor, a board or a file with rows gives them
    #[arg(long, short, value_name = "PIXELS", value_parser = width)]
    width: Option<Width>,
    /// The words before the first pixel, or `latency` for the part's pipeline delay [default: 0;
    /// with a sensor or a board, latency, unless the lines have headers]
    #[arg(long, value_name = "WORDS", value_parser = skip)]
    skip: Option<Skip>,
    /// Stops after so many lines. A serial port needs this
    #[arg(long, value_name = "N", value_parser = values::count())]
    lines: Option<u32>,
    /// The words between one line and the next
    #[arg(long, value_name = "WORDS", default_value_t = 0)]
    blanking: u32,
    /// The bit of a word at which each pin arrives, from pin 0 up, as in 7,6,5,4,3,2,1,0. With a
    /// bit above 7, words are 16 bits. `-` is a pin that is not wired, whose bits are 0
    #[arg(
        long,
        value_name = "BITS",
        value_delimiter = ',',
        value_parser = pin_bit,
        allow_hyphen_values = true
    )]
    pins: Vec<u8>,
    /// The order of the bytes in 16-bit words. Giving it makes words 16 bits on any bus
    #[arg(long, value_name = "ORDER")]
    byte_order: Option<ByteOrderArg>,
    /// Takes the dump as whole samples of 16 bits, with their bytes in this order. An array has an
    /// order of its own, which holds
    #[arg(long, value_name = "ORDER", conflicts_with_all = ["pins", "byte_order"])]
    samples: Option<ByteOrderArg>,
    /// A register setting, as `afe encode` takes it, that the colour sequence or latency depends on
    #[arg(long = "set", short = 's', value_name = "ASSIGNMENT")]
    assignments: Vec<String>,
    #[command(flatten, next_help_heading = "Logic captures")]
    probes: ProbeArgs,
}

#[derive(clap::Args)]
#[group(skip)]
struct ProbeArgs {
    /// The channel that clocks the bus. Giving it makes the input a capture, as a name that ends in
    /// .sr, .dsl, .vcd, .fst or .csv does
    #[arg(long, value_name = "CH")]
    clock: Option<String>,
    /// The edge just before which a word is taken [default: rising; both if the channel is named
    /// like the part's clock and the mode has two words a cycle]
    #[arg(long)]
    edge: Option<EdgeArg>,
    /// The channels of the bus from pin 0 up, or what their names begin with; `-` for a pin that is
    /// not used [default: D, DB or OP]
    #[arg(
        long,
        value_name = "CH",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    bus: Vec<String>,
    /// The channel that marks lines; --skip then counts from the start of each [default: LINE, if
    /// there]
    #[arg(long, value_name = "CH")]
    line: Option<String>,
    /// Its level during a line
    #[arg(long, value_name = "LEVEL", default_value = "high")]
    line_level: LevelArg,
    #[command(flatten)]
    file: CaptureArgs,
}

fn width(text: &str) -> Result<Width, &'static str> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Width::Auto);
    }
    match number::unsigned(text) {
        Ok(0) => Err("a line has one pixel or more"),
        Ok(pixels) => Ok(Width::Pixels(pixels)),
        Err(_) => Err("give a number or `auto`"),
    }
}

fn skip(text: &str) -> Result<Skip, &'static str> {
    if text.eq_ignore_ascii_case("latency") {
        return Ok(Skip::Latency);
    }
    match number::unsigned(text) {
        Ok(words) => Ok(Skip::Words(words)),
        Err(_) => Err("give a number or `latency`"),
    }
}

impl ProbeArgs {
    fn probes(&self) -> Probes {
        let edges = self.edge.map(|edge| match edge {
            EdgeArg::Rising => Edges::Rising,
            EdgeArg::Falling => Edges::Falling,
            EdgeArg::Both => Edges::Both,
        });
        Probes {
            clock: self.clock.clone(),
            edges,
            bus: self.bus.clone(),
            line: self.line.clone(),
            line_is_high: self.line_level == LevelArg::High,
            file: self.file.options(),
        }
    }
}

impl DumpArgs {
    /// The part or the board that `argument` names, with the sensor.
    pub fn rig(&self, argument: &str) -> Result<Rig> {
        Rig::open(argument, self.sensor.as_deref())
    }

    /// The bus, with the assignments of `--set` and then `more_assignments`.
    pub fn bus<'r>(&self, rig: &'r Rig, more_assignments: &[String]) -> Result<Bus<'r>> {
        let assignments = [&self.assignments, more_assignments].concat();
        rig.bus(self.mode.as_deref(), &assignments)
    }

    fn width(&self, bus: &Bus<'_>) -> Width {
        match (self.width, bus.width) {
            (Some(Width::Pixels(given)), Some(own)) if given == own as u64 => Width::Pixels(given),
            (Some(_), _) if bus.elements.is_some() => {
                misuse("the sensor gives the width; for words between its lines, give --blanking")
            }
            (Some(width), _) => width,
            (None, Some(pixels)) => Width::Pixels(pixels as u64),
            (None, None) => Width::NotGiven,
        }
    }

    pub fn open<'b>(&self, bus: &'b Bus<'b>, path: &Path) -> Result<Dump<'b>> {
        let order = |order: ByteOrderArg| match order {
            ByteOrderArg::Little => ByteOrder::Little,
            ByteOrderArg::Big => ByteOrder::Big,
        };
        let options = Options {
            width: self.width(bus),
            skip: self.skip,
            lines: self.lines.map(u64::from),
            blanking: self.blanking as usize,
            pins: self.pins.clone(),
            byte_order: self.byte_order.map(order),
            samples: self.samples.map(order),
            probes: self.probes.probes(),
        };
        match options.open(bus, path, &|remark| eprintln!("{remark}")) {
            Err(error) if error.is::<NoWidth>() => misuse(&error.to_string()),
            opened => opened,
        }
    }
}

/// As [`Dump::read`], with a progress bar if standard error is a terminal.
pub fn read_with_progress(
    dump: Dump<'_>,
    take: impl FnMut(&mut [u16]) -> Result<()>,
) -> Result<Vec<Warning>> {
    let (bar, template) = match dump.size() {
        Some(size) => (
            ProgressBar::new(size),
            "{wide_bar} {bytes}/{total_bytes} {eta}",
        ),
        None => (ProgressBar::new_spinner(), "{spinner} {bytes}"),
    };
    bar.set_style(ProgressStyle::with_template(template)?);
    let outcome = dump.read(take, |bytes| bar.inc(bytes as u64));
    bar.finish_and_clear();
    outcome
}

fn pin_bit(text: &str) -> Result<u8, &'static str> {
    if text == "-" {
        return Ok(NOT_WIRED);
    }
    let bit = text.parse().ok().filter(|bit| *bit != NOT_WIRED);
    bit.ok_or("give the number of a bit, or `-`")
}
