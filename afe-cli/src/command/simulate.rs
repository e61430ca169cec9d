//! `afe simulate`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::rig::Rig;
use crate::dump::waveform;
use crate::files::{self, Output};
use crate::image::{Picture, Scan};

/// Turns a picture into what the chip would put on its bus
///
/// The picture's full range becomes the ADC's. Channels see the colour of their first letter if
/// each has r, g or b; or else three see red, green and blue in order, and any other number sees
/// grey.
///
/// A VCD has the bus as D0 and up, STROBE rising once in each word, and LINE high while a line is
/// sampled.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe simulate my-afe.yaml --mode color chart.png -o chart.bin")]
pub struct Args {
    /// A built-in part, or the YAML file of a part or a board
    #[arg(value_name = "PART|BOARD")]
    part: String,
    /// A PNG or TIFF picture
    image: PathBuf,
    /// The output mode, if the part has more than one; `afe chips PART` lists them
    #[arg(long, short)]
    mode: Option<String>,
    /// A built-in sensor or a YAML file. Each line then has all its elements, dark but for the
    /// picture
    #[arg(long)]
    sensor: Option<String>,
    /// The file to write: a VCD if its name ends in .vcd, and else a bus dump
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// Delays the pixels by the part's latency, as `afe decode --skip latency` expects. With a
    /// sensor or a board they always are
    #[arg(long)]
    latency: bool,
    /// The words after each line. A VCD has one at least, so that LINE can fall
    #[arg(long, value_name = "WORDS", default_value_t = 0)]
    blanking: u32,
    /// A register setting, as `afe encode` takes it, that the colour sequence or latency depends on
    #[arg(long = "set", short = 's', value_name = "ASSIGNMENT")]
    assignments: Vec<String>,
}

fn write(scan: &Scan<'_>, is_vcd: bool, mut output: Output) -> Result<()> {
    let mut out = BufWriter::new(output.writer());
    if is_vcd {
        waveform::write_vcd(scan.bus, scan.words(), scan.in_line(), &mut out)?;
    } else {
        waveform::write_dump(scan.bus, scan.words(), &mut out)?;
    }
    out.flush()?;
    drop(out);
    output.commit()
}

impl Args {
    pub fn run(self) -> Result<()> {
        let rig = Rig::open(&self.part, self.sensor.as_deref())?;
        let bus = &rig.bus(self.mode.as_deref(), &self.assignments)?;
        let picture = &Picture::open(&self.image)?;
        let is_vcd = files::extension(&self.output) == "vcd";
        let least_blanking = if is_vcd { 1 } else { 0 };
        let scan = Scan {
            bus,
            picture,
            latency: if self.latency || bus.is_wired {
                bus.latency()?
            } else {
                0
            },
            blanking: self.blanking.max(least_blanking) as usize,
        };
        let (width, room) = (picture.width, scan.room());
        ensure!(
            width <= room,
            "the picture is {width} pixels wide, and a line has only {room}"
        );

        let output = Output::create(&self.output, &[&self.image])?;
        write(&scan, is_vcd, output).with_context(|| files::cannot_write(&self.output))?;
        eprintln!("{} lines of {} pixels", scan.lines(), scan.width());
        if width < room {
            eprintln!(
                "note: the picture fills {width} of a line's {room} pixels; the rest are dark"
            );
        }
        if scan.loses_color() {
            eprintln!("note: the channels' names give no colours, so each saw the picture in grey");
        }
        Ok(())
    }
}
