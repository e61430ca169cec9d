use std::path::Path;

use afe_codegen::model::{Fault, Part};
use afe_runtime::describe::{Answer, Edge, FrameFormat, Latch, Level, Port};
use afe_runtime::sim::receiver::{Levels, Receiver};
use anyhow::Result;
use clap::ValueEnum;

use crate::capture::{self, Capture};
use crate::traffic::{Follower, Report, Style};
use crate::{assign, misuse, parts};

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

/// Reads a logic capture as register traffic
///
/// CAPTURE is a sigrok .sr, a VCD or a CSV. Channels that are named like the part's pins need no
/// flags. Problems in the traffic are part of the result, and do not change the exit status.
#[derive(clap::Args)]
#[command(
    override_usage = "afe trace [OPTIONS] [PART] <CAPTURE>",
    after_help = "Examples:\n  afe trace my-afe.yaml board.sr --clock D0 --data D1 --latch D2\n  \
        afe trace board.vcd --clock 0 --data 1 --latch 2 --frame-bits 16 --edge rising --latch-style select-low"
)]
pub struct Args {
    /// A built-in part or a YAML file, and then the capture. With no part, frames are shown as bits
    #[arg(required = true, num_args = 1..=2, action = clap::ArgAction::Append, value_name = "PART> <CAPTURE")]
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
    /// The channel of the pin that frees shared serial pins, so that pixels are not taken for frames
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
    /// The output mode in use, so that its rules are checked too
    #[arg(long, short)]
    mode: Option<String>,
    /// A clock's rate, as in mclk=6MHz, for limits given in its cycles [default: its top rate]
    #[arg(long, value_name = "CLOCK=RATE", value_parser = rate)]
    rate: Vec<(String, f64)>,
    /// How far a time may fall short without a problem [default: the time between samples]
    #[arg(long, value_name = "TIME", value_parser = |text: &str| assign::positive(text, "s"))]
    resolution: Option<f64>,
    #[command(flatten)]
    capture: capture::Options,
    /// Prints JSON
    #[arg(long)]
    json: bool,
    /// Prints only the final state, as Rust for the generated driver
    #[arg(long, conflicts_with = "json")]
    rust: bool,
}

fn rate(text: &str) -> Result<(String, f64), String> {
    let (name, rate) = text.split_once('=').ok_or("write it as `mclk=6MHz`")?;
    Ok((name.to_owned(), assign::positive(rate, "Hz")?))
}

/// The channels of the pins. `None` is one that is not captured.
type Wiring = [Option<usize>; 5];

impl Args {
    fn plain_port(&self) -> (Port<'static>, u16) {
        let (Some(width), Some(edge), Some(style)) = (self.frame_bits, self.edge, self.latch_style)
        else {
            misuse(
                "give a part and a capture; or a capture with --frame-bits, --edge and --latch-style",
            );
        };
        if self.rust
            || self.mode.is_some()
            || self.data_out.is_some()
            || self.gate.is_some()
            || !self.rate.is_empty()
        {
            misuse("--rust, --mode, --rate, --data-out and --gate need a part");
        }
        let latch = match style {
            LatchStyle::SelectLow => Latch::Select(Level::Low),
            LatchStyle::SelectHigh => Latch::Select(Level::High),
            LatchStyle::PulseLow => Latch::Pulse(Level::Low),
            LatchStyle::PulseHigh => Latch::Pulse(Level::High),
        };
        let sample_on = if matches!(edge, SampleEdge::Rising) {
            Edge::Rising
        } else {
            Edge::Falling
        };
        (
            Port {
                frame: FrameFormat::BASE,
                sample_on,
                latch,
                padding: true,
                ..Port::BASE
            },
            width,
        )
    }

    fn wiring(&self, capture: &Capture, port: &Port<'_>, shared: &[String]) -> Result<Wiring> {
        let (pins, shared) = (&port.pins, |index: usize, own| {
            shared.get(index).map_or(own, String::as_str)
        });
        let clock = capture.pick(
            "clock",
            self.clock.as_deref(),
            &[pins.clock, shared(0, pins.clock), "SCLK", "SCK", "CLK"],
        )?;
        let data = capture.pick(
            "data",
            self.data.as_deref(),
            &[pins.data, shared(1, pins.data), "MOSI", "SDI", "DATA"],
        )?;
        let latch = capture.pick(
            "latch",
            self.latch.as_deref(),
            &[pins.latch, shared(2, pins.latch), "CS", "SS", "LOAD"],
        )?;
        let optional = |named: &Option<String>, wanted: bool, pins: &[&str]| match named {
            Some(name) => capture.channel(name).map(Some),
            None => Ok(capture
                .guess(pins)
                .filter(|channel| wanted && ![clock, data, latch].contains(channel))),
        };
        let answers = matches!(
            port.answer(),
            Some(Answer::NextFrame { .. } | Answer::SameFrame { two_way: false })
        );
        let gated = port.sharing.is_some_and(|sharing| sharing.gate.is_some());
        Ok([
            Some(clock),
            Some(data),
            Some(latch),
            optional(&self.data_out, answers, &[pins.data_out, "MISO"])?,
            optional(&self.gate, gated, &[pins.gate])?,
        ])
    }

    fn rates(&self, part: &Part<'_>) -> Result<Vec<u32>> {
        let mut given = vec![None; part.chip.clocks.len()];
        for (name, rate) in &self.rate {
            let index = Fault::find(
                "clock",
                name,
                part.chip.clocks.iter().map(|clock| clock.name),
            )?;
            given[index] = Some(*rate as u32);
        }
        Ok(part.clock_rates(|index| given[index]))
    }

    pub fn run(self) -> Result<()> {
        let (part, path) = match &self.inputs[..] {
            [path] => (None, path),
            [_, _]
                if self.frame_bits.is_some()
                    || self.edge.is_some()
                    || self.latch_style.is_some() =>
            {
                misuse("--frame-bits, --edge and --latch-style are only for a capture with no part")
            }
            [first, _] if capture::is_named(Path::new(first)) => {
                misuse("the part comes first, and then the capture")
            }
            [part, path] => (Some(parts::one(part)?), path),
            _ => misuse("give one part and one capture"),
        };
        let (port, width) = part
            .as_ref()
            .map_or_else(|| self.plain_port(), |part| (part.chip.port, 0));
        let mode = part
            .as_ref()
            .zip(self.mode.as_ref())
            .map(|(part, name)| parts::mode(part, name))
            .transpose()?;
        let rates = part
            .as_ref()
            .map_or(Ok(Vec::new()), |part| self.rates(part))?;
        let capture = Capture::open(Path::new(path), &self.capture)?;
        let wiring = self.wiring(
            &capture,
            &port,
            part.as_ref().map_or(&[], |part| &part.shared_pins),
        )?;
        let style = if self.json {
            Style::Json
        } else if self.rust {
            Style::Rust
        } else {
            Style::Text
        };
        let mut follower = match &part {
            Some(part) => Follower::new(part, mode, wiring[3].is_some(), Report::new(style)?),
            None => Follower::plain(port, width, Report::new(style)?),
        };

        let wanted: Vec<usize> = wiring.into_iter().flatten().collect();
        let serial_level = port
            .sharing
            .and_then(|sharing| sharing.gate)
            .filter(|_| wiring[4].is_some());
        let (mut receiver, mut events, mut end) = (None::<Receiver>, Vec::new(), 0);
        let read = capture.run(&wanted, |change| {
            let level = |place: usize| change.levels >> place & 1 != 0;
            let levels = Levels {
                clock: level(0),
                data: level(1),
                latch: level(2),
                data_out: wiring[3].is_some() && level(3),
            };
            if serial_level.is_some_and(|serial| level(wanted.len() - 1) != serial.is_high()) {
                // The pins carry pixels now. Listening starts afresh when they are free again.
                receiver
                    .take()
                    .inspect(|receiver| receiver.clone().finish(&mut |event| events.push(event)));
            } else {
                let receiver = receiver
                    .get_or_insert_with(|| Receiver::new(port, levels, |time| time.picos(&rates)));
                receiver.step(change.time, levels, &mut |event| events.push(event));
            }
            end = change.time;
            let resolution = self
                .resolution
                .map_or(change.resolution, |seconds| (seconds * 1e12) as i128);
            events
                .drain(..)
                .try_for_each(|event| follower.on(event, resolution))
        });
        if let Some(mut receiver) = receiver {
            receiver.finish(&mut |event| events.push(event));
            events
                .into_iter()
                .try_for_each(|event| follower.on(event, 0))?;
            follower.answer(None)?;
            if let clocks @ 1.. = receiver.open_clocks()
                && !port.latch.is_pulse()
            {
                follower.report.problem(
                    end,
                    "cut-off",
                    &format!("the capture ends inside a frame, after {clocks} clocks"),
                )?;
            }
        }
        follower.answer(None)?;
        let finished = follower.report.finish(follower.state.as_ref());
        read.and(finished)
    }
}
