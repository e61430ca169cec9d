//! The arguments of `afe timing`, and the run that they ask for.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use afe_codegen::emit::diagram;
use afe_codegen::limits::EXPOSURE_SECONDS;
use afe_codegen::timing::{About, Rates, Solved, Unfit};
use anyhow::{Context, Error, Result, bail};

use super::report;
use crate::clocking;
use crate::command::exit::misuse;
use crate::command::rig::Rig;
use crate::command::values;
use crate::files::{self, Output};
use afe_codegen::settings::amount;

const EXAMPLES: &str = "Examples:
  afe timing my-afe.yaml --mode mono --sensor my-ccd.yaml --tick 125MHz -o pixel.svg
  afe timing my-board.yaml --lines 2 -o lines.vcd";

/// Finds the clocks for a part and its sensor
///
/// It takes the fewest ticks for a pixel, and then the most margin. It prints the rates, a drawing
/// of one pixel, and each limit with its margin. Flags replace what a board says.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A built-in part, or the YAML file of a part or a board
    #[arg(value_name = "PART|BOARD")]
    input: String,
    /// The output mode, if the part has more than one; `afe chips PART` lists them
    #[arg(long, short)]
    mode: Option<String>,
    /// The rate of the clock that makes the signals, such as 125MHz
    #[arg(long, value_name = "RATE", value_parser = tick)]
    tick: Option<u32>,
    /// A built-in sensor or a YAML file
    #[arg(long)]
    sensor: Option<String>,
    /// The pixel rate [default: the highest]
    #[arg(long, value_name = "RATE", value_parser = values::amount_in("Hz"))]
    pixel_rate: Option<f64>,
    /// The exposure, such as 10ms [default: that of the shortest line]
    #[arg(long, value_name = "TIME", value_parser = exposure)]
    exposure: Option<i64>,
    /// A register setting, as `afe encode` takes it
    #[arg(long = "set", short = 's', value_name = "ASSIGNMENT")]
    assignments: Vec<String>,
    /// The lines in a VCD
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = values::count())]
    lines: u32,
    /// A file to write: a waveform as .vcd, a diagram as .svg, or WaveDrom's .json
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Prints JSON, with the whole schedule
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy)]
enum Format {
    Vcd,
    Svg,
    WaveDrom,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        Ok(match files::extension(path).as_str() {
            "vcd" => Self::Vcd,
            "svg" => Self::Svg,
            "json" => Self::WaveDrom,
            _ => bail!("{} must end in .vcd, .svg or .json", files::shown(path)),
        })
    }
}

fn tick(text: &str) -> Result<u32, String> {
    let hz = amount::positive(text, "Hz")?.round();
    if (1e3..=4e9).contains(&hz) {
        Ok(hz as u32)
    } else {
        Err("a tick must be from 1 kHz to 4 GHz".to_owned())
    }
}

/// In picoseconds.
fn exposure(text: &str) -> Result<i64, String> {
    let seconds = amount::positive(text, "s")?;
    if seconds <= EXPOSURE_SECONDS as f64 {
        Ok((seconds * 1e12).round() as i64)
    } else {
        Err(format!("this is past the limit of {EXPOSURE_SECONDS} s"))
    }
}

impl Args {
    pub fn run(self) -> Result<()> {
        let format = self.output.as_deref().map(Format::of).transpose()?;
        let rig = Rig::open(&self.input, self.sensor.as_deref())?;
        let rates = self.rates(&rig);
        let mode = rig.mode(self.mode.as_deref())?;
        let settings = rig.settings(Some(mode), &self.assignments)?;
        settings.check_rules(|_| true)?;
        let solved = Solved::new(rig.hookup(mode, &settings.image), rates);
        let solved = solved.map_err(|unfit| self.refuse(&rig, unfit))?;

        if let Some((path, format)) = self.output.as_deref().zip(format) {
            let output = Output::create(path, &[Path::new(&self.input)])?;
            let writing = self.write(&solved, format, output);
            writing.with_context(|| files::cannot_write(path))?;
        }
        let mut out = BufWriter::new(io::stdout().lock());
        if self.json {
            writeln!(out, "{:#}", report::json(&solved))?;
        } else {
            report::print(&mut out, &solved, rig.board.is_some())?;
        }
        out.flush()?;
        for warning in solved.warnings() {
            eprintln!("warning: {warning}");
        }
        Ok(())
    }

    fn rates(&self, rig: &Rig) -> Rates {
        let of_board = rig.rates();
        let Some(tick_hz) = self.tick.or(of_board.map(|rates| rates.tick_hz)) else {
            misuse("give --tick, the rate of the clock that makes the signals; or a board");
        };
        Rates {
            tick_hz,
            pixel_hz: self
                .pixel_rate
                .or(of_board.and_then(|rates| rates.pixel_hz)),
            exposure: self.exposure.or(of_board.and_then(|rates| rates.exposure)),
        }
    }

    /// The board's file is not blamed for what a flag has replaced.
    fn refuse(&self, rig: &Rig, unfit: Unfit) -> Error {
        let is_of_flag = match unfit.about {
            About::Tick => self.tick.is_some(),
            About::PixelRate => self.pixel_rate.is_some(),
            About::Exposure => self.exposure.is_some(),
            About::Sensor => self.sensor.is_some() && rig.board.is_some(),
            About::Part | About::Board(_) => false,
        };
        if is_of_flag {
            unfit.into()
        } else {
            rig.refuse(unfit)
        }
    }

    fn write(&self, solved: &Solved<'_>, format: Format, mut output: Output) -> Result<()> {
        let Solved {
            pairing, solution, ..
        } = solved;
        let mut out = BufWriter::new(output.writer());
        match format {
            Format::Vcd => clocking::write_vcd(pairing, solution, self.lines as usize, &mut out)?,
            Format::Svg => out.write_all(diagram::svg(pairing, solution).as_bytes())?,
            Format::WaveDrom => {
                let title = pairing.hookup.title();
                out.write_all(diagram::wavedrom(solution, &title).as_bytes())?;
            }
        }
        out.flush()?;
        drop(out);
        output.commit()
    }
}
