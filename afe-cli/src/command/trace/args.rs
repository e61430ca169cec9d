//! The arguments of `afe trace`, and the run that they ask for.

use std::path::Path;

use afe_codegen::model::{Fault, Part};
use afe_runtime::describe::{Answer, Edge, FrameFormat, Latch, Level, Port};
use anyhow::Result;
use clap::ValueEnum;

use super::decoded;
use super::pixels::PixelArgs;
use super::report::{Language, Report, Style};
use super::run::Run;
use crate::capture::{self, Capture, Contents};
use crate::clocking;
use crate::command::capture_args::CaptureArgs;
use crate::command::exit::misuse;
use crate::command::rig::Rig;
use crate::command::table_args::TableArgs;
use crate::command::{part, values};
use crate::traffic::{Follower, Tap, Wiring};
use afe_codegen::settings::amount;

const EXAMPLES: &str = "Examples:
  afe trace my-afe.yaml board.sr --clock D0 --data D1 --latch D2
  afe trace my-afe.yaml clocks.sr --mode mono --sensor my-ccd.yaml --signal SH=D0
  afe trace board.vcd --clock 0 --data 1 --latch 2 --frame-bits 16 --edge rising \
  --latch-style select-low";

#[derive(Clone, Copy, ValueEnum)]
enum SampleEdge {
    Rising,
    Falling,
}

#[derive(Clone, Copy, ValueEnum)]
enum LatchStyle {
    SelectLow,
    SelectHigh,
    PulseLow,
    PulseHigh,
}

/// Reads a logic capture as register traffic, and checks its pixel clocks
///
/// CAPTURE is from a logic analyser, a simulator or an oscilloscope: .sr, .dsl, VCD, FST, CSV, or a
/// folder with a file for each channel. It may have the serial pins, the pixel signals, or both; or
/// be a table of decoded SPI words.
/// Channels that are named like the pins need no flags. Problems are part of the result, and do not
/// change the exit status.
#[derive(clap::Args)]
#[command(
    override_usage = "afe trace [OPTIONS] [PART|BOARD] <CAPTURE>",
    after_help = EXAMPLES
)]
pub struct Args {
    /// A built-in part or the YAML file of a part or a board, and then the capture. With no part,
    /// frames are shown as bits
    #[arg(
        required = true,
        num_args = 1..=2,
        action = clap::ArgAction::Append,
        value_name = "PART> <CAPTURE"
    )]
    inputs: Vec<String>,
    /// The channel of the serial clock
    #[arg(long, value_name = "CH")]
    clock: Option<String>,
    /// The channel of the chip's data input
    #[arg(long, value_name = "CH")]
    data: Option<String>,
    /// The channel of the select or latch
    #[arg(long, value_name = "CH")]
    latch: Option<String>,
    /// The channel of the chip's data output, to show what reads return
    #[arg(long, value_name = "CH")]
    data_out: Option<String>,
    /// The channel of the pin that frees shared serial pins, so that pixels are not taken for
    /// frames
    #[arg(long, value_name = "CH")]
    gate: Option<String>,
    /// With no part: the bits in a frame
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    frame_bits: Option<u16>,
    /// With no part: the clock edge on which a bit is taken
    #[arg(long)]
    edge: Option<SampleEdge>,
    /// With no part: how a frame is ended
    #[arg(long, value_name = "STYLE")]
    latch_style: Option<LatchStyle>,
    /// The output mode in use, so that its rules and the pixel signals are checked too
    #[arg(long, short)]
    mode: Option<String>,
    #[command(flatten)]
    pixels: PixelArgs,
    /// A clock's rate, as in mclk=6MHz, for limits given in its cycles [default: its top rate]
    #[arg(long, value_name = "CLOCK=RATE", value_parser = clock_rate)]
    rate: Vec<ClockRate>,
    /// How far a time may fall short without a problem [default: the time between samples]
    #[arg(long, value_name = "TIME", value_parser = values::amount_in("s"))]
    resolution: Option<f64>,
    #[command(flatten)]
    capture: CaptureArgs,
    #[command(flatten)]
    table: TableArgs,
    /// Prints JSON
    #[arg(long)]
    json: bool,
    /// Prints only the final state, as Rust for the generated driver
    #[arg(long, conflicts_with = "json")]
    rust: bool,
    /// The same, as C
    #[arg(long, conflicts_with_all = ["json", "rust"])]
    c: bool,
}

/// The value of one `--rate`.
#[derive(Clone)]
struct ClockRate {
    clock: String,
    hz: f64,
}

fn clock_rate(text: &str) -> Result<ClockRate, String> {
    let (clock, rate) = text.split_once('=').ok_or("write it as `mclk=6MHz`")?;
    Ok(ClockRate {
        clock: clock.to_owned(),
        hz: amount::positive(rate, "Hz")?,
    })
}

impl Args {
    pub fn run(self) -> Result<()> {
        match &self.inputs[..] {
            [path] => self.trace_plain(Path::new(path)),
            [part, path] => self.trace_part(part, Path::new(path)),
            _ => misuse("give one part and one capture"),
        }
    }

    fn trace_plain(&self, path: &Path) -> Result<()> {
        let (Some(width), Some(edge), Some(style)) = (self.frame_bits, self.edge, self.latch_style)
        else {
            misuse(
                "give a part and a capture; \
                 or a capture with --frame-bits, --edge and --latch-style",
            );
        };
        let needs_part = self.prints_code()
            || self.mode.is_some()
            || self.data_out.is_some()
            || self.gate.is_some()
            || !self.rate.is_empty()
            || self.pixels.are_given();
        if needs_part {
            misuse(
                "--rust, --c, --mode, --rate, --data-out, --gate, --sensor, --signal and --set need \
                 a part",
            );
        }
        let port = plain_port(edge, style);
        let follower = || Report::new(self.style()).map(|one| Follower::plain(port, width, one));
        let capture = match self.open(path)? {
            Contents::Levels(capture) => capture,
            Contents::Transfers(table) => {
                let wanted = self.table.wanted(width.into());
                return decoded::through(*table, &wanted, port, follower()?);
            }
        };
        let wiring = self.wiring(&capture, &port, &[])?;
        let tap = Tap::new(port, wiring, Vec::new(), self.resolution_picos());
        let follower = follower()?;
        let run = Run {
            channels: wiring.channels(),
            tap: Some(tap),
            follower,
            clocks: None,
            resolution: None,
        };
        run.through(capture)
    }

    fn trace_part(&self, argument: &str, path: &Path) -> Result<()> {
        if self.frame_bits.is_some() || self.edge.is_some() || self.latch_style.is_some() {
            misuse("--frame-bits, --edge and --latch-style are only for a capture with no part");
        }
        if capture::is_named(Path::new(argument)) && !Path::new(argument).is_dir() {
            misuse("the part comes first, and then the capture");
        }
        let rig = Rig::open(argument, self.pixels.sensor())?;
        let part = rig.part();
        let port = part.chip.port;
        let mode = part::mode_if_named(part, rig.mode_name(self.mode.as_deref()))?;
        let pixel_mode = mode.or((part.modes.len() == 1).then_some(0));
        let settings = self.pixels.settings(&rig, pixel_mode)?;
        let clock_rates = self.clock_rates(part)?;
        let follower = |hears_output: bool| {
            let report = Report::new(self.style())?;
            anyhow::Ok(Follower::for_part(part, mode, hears_output, report))
        };
        let capture = match self.open(path)? {
            Contents::Levels(capture) => capture,
            Contents::Transfers(table) => {
                let wanted = self.table.wanted(port.frame.width.into());
                let follower = follower(table.has_answers())?;
                return decoded::through(*table, &wanted, port, follower);
            }
        };

        let serial = self.wiring(&capture, &port, &part.shared_pins);
        let mut probes = self.pixels.probes(&rig, &capture, serial.as_ref().ok())?;
        let names_serial = self.clock.is_some() || self.data.is_some() || self.latch.is_some();
        let wiring = match serial {
            Err(_) if probes.present() != 0 && !names_serial && !self.prints_code() => None,
            serial => Some(serial?),
        };
        if wiring.is_none() && pixel_mode.is_none() {
            // This ends the run, with the modes to choose from.
            rig.mode(None)?;
        }
        let mut channels = wiring.map(|wiring| wiring.channels()).unwrap_or_default();
        probes.join(&mut channels);
        let hookup = rig.hookup(pixel_mode.unwrap_or(0), &settings.image);
        let clocks = Some(probes).filter(|probes| probes.present() != 0);
        let clocks =
            clocks.and_then(|one| clocking::Follower::new(hookup, pixel_mode.is_some(), one));

        let tap = wiring.map(|wiring| Tap::new(port, wiring, clock_rates, self.resolution_picos()));
        let hears_output = wiring.is_some_and(|wiring| wiring.data_out.is_some());
        let follower = follower(hears_output)?;
        let run = Run {
            channels,
            tap,
            follower,
            clocks,
            resolution: self.resolution_picos(),
        };
        run.through(capture)
    }

    fn open(&self, path: &Path) -> Result<Contents> {
        let contents = capture::open(path, &self.capture.options())?;
        if matches!(contents, Contents::Levels(_)) && self.table.are_given() {
            misuse(
                "--lowest-first and --analyser are for a table of SPI words, and this has levels",
            );
        }
        Ok(contents)
    }

    fn prints_code(&self) -> bool {
        self.rust || self.c
    }

    fn style(&self) -> Style {
        if self.json {
            Style::Json
        } else if self.rust {
            Style::Code(Language::Rust)
        } else if self.c {
            Style::Code(Language::C)
        } else {
            Style::Text
        }
    }

    fn resolution_picos(&self) -> Option<i128> {
        self.resolution.map(|seconds| (seconds * 1e12) as i128)
    }

    /// The rate of each of the part's clocks.
    fn clock_rates(&self, part: &Part<'_>) -> Result<Vec<u32>> {
        let clocks = part.chip.clocks;
        let mut given = vec![None; clocks.len()];
        for rate in &self.rate {
            let names = clocks.iter().map(|clock| clock.name);
            let index = Fault::find("clock", &rate.clock, names)?;
            given[index] = Some(rate.hz as u32);
        }
        Ok(part.clock_rates(|index| given[index]))
    }

    /// `shared` has the other names of the clock, data and latch pins, if they carry pixels too.
    fn wiring(&self, capture: &Capture, port: &Port<'_>, shared: &[String]) -> Result<Wiring> {
        let pins = &port.pins;
        let alias = |index: usize, own| shared.get(index).map_or(own, String::as_str);
        let clock_names = [pins.clock, alias(0, pins.clock), "SCLK", "SCK", "CLK"];
        let data_names = [pins.data, alias(1, pins.data), "MOSI", "SDI", "DATA"];
        let latch_names = [pins.latch, alias(2, pins.latch), "CS", "SS", "LOAD"];
        let clock = capture.pick("clock", self.clock.as_deref(), &clock_names)?;
        let data = capture.pick("data", self.data.as_deref(), &data_names)?;
        let latch = capture.pick("latch", self.latch.as_deref(), &latch_names)?;

        let guess_another = |names: &[&str]| {
            let channel = capture.guess(names)?;
            let is_taken = [clock, data, latch].contains(&channel);
            (!is_taken).then_some(channel)
        };
        let has_data_out = matches!(
            port.answer(),
            Some(Answer::NextFrame { .. } | Answer::SameFrame { two_way: false })
        );
        let data_out = match &self.data_out {
            Some(name) => Some(capture.channel(name)?),
            None if has_data_out => guess_another(&[pins.data_out, "MISO"]),
            None => None,
        };
        let has_gate = port.sharing.is_some_and(|sharing| sharing.gate.is_some());
        let gate = match &self.gate {
            Some(name) => Some(capture.channel(name)?),
            None if has_gate => guess_another(&[pins.gate]),
            None => None,
        };
        Ok(Wiring {
            clock,
            data,
            latch,
            data_out,
            gate,
        })
    }
}

/// A port with no part behind it, and so no limits on its timing.
fn plain_port(edge: SampleEdge, style: LatchStyle) -> Port<'static> {
    let sample_on = match edge {
        SampleEdge::Rising => Edge::Rising,
        SampleEdge::Falling => Edge::Falling,
    };
    let latch = match style {
        LatchStyle::SelectLow => Latch::Select(Level::Low),
        LatchStyle::SelectHigh => Latch::Select(Level::High),
        LatchStyle::PulseLow => Latch::Pulse(Level::Low),
        LatchStyle::PulseHigh => Latch::Pulse(Level::High),
    };
    Port {
        frame: FrameFormat::BASE,
        sample_on,
        latch,
        padding: true,
        ..Port::BASE
    }
}
