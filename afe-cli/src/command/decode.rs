//! `afe decode`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::dump_args::{DumpArgs, read_with_progress};
use super::exit::misuse;
use crate::analog::Calibration;
use crate::dump::{Bus, Colors, Summary, Trimmer};
use crate::files::{self, Output};
use crate::image::{Crop, Format, Shaper, Sheet, Writer, write_in_background};

const EXAMPLE: &str = "Examples:
  afe decode my-afe.yaml --mode color --width 2700 --skip latency scan.bin -o scan.tiff
  afe decode my-board.yaml scan.bin --subtract-black -o scan.tiff
  afe decode my-board.yaml /dev/ttyACM0 --lines 1000 -o scan.tiff";

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatArg {
    /// 16-bit little-endian ADC codes, with no header
    Raw,
    /// ADC codes as a NumPy array of rows, pixels and channels
    Npy,
    /// ADC codes with one row for each pixel
    Csv,
    /// 16 bits, scaled to full range
    Png,
    /// 16 bits, scaled to full range
    Tiff,
    /// ADC codes with a plane for each channel, and the settings in its header
    Fits,
}

/// Turns a bus dump into a picture or a table
///
/// A dump has a byte for each word on a bus of up to 8 pins, or else 16 bits, with the lowest pin at
/// bit 0. Lines that have the runtime's headers are found from any byte on, and lost ones are
/// reported. A summary of each channel goes to standard error.
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// A built-in part, or the YAML file of a part or a board
    #[arg(value_name = "PART|BOARD")]
    part: String,
    /// The dump, a NumPy array, lines of numbers, a serial port, or a logic capture of the bus
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Register settings, as with --set
    #[arg(value_name = "ASSIGNMENT")]
    settings: Vec<String>,
    /// The file to write: .tiff, .png, .fits, .npy, .csv or .raw
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// The format, if not that of the file's name. For standard output the default is raw
    #[arg(long)]
    format: Option<FormatArg>,
    /// Keeps only WIDTHxHEIGHT+LEFT+TOP. A size that is left out runs to the edge
    #[arg(long, value_name = "AREA", value_parser = crop)]
    crop: Option<Crop>,
    /// For a sensor with three rows: the lines by which green comes after red, and blue after green
    /// [default: the sensor's, or 0]
    #[arg(long, value_name = "LINES", allow_negative_numbers = true)]
    row_distance: Option<i32>,
    /// Takes each line's black level from the sensor's shielded elements, and subtracts it
    #[arg(long)]
    subtract_black: bool,
    /// A file from `afe calibrate`, with which to correct each pixel
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// Prints only warnings
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    dump: DumpArgs,
}

fn crop(text: &str) -> Result<Crop, &'static str> {
    Crop::parse(text).ok_or("write it as WIDTHxHEIGHT+LEFT+TOP, such as 640x480+16+0")
}

impl Args {
    pub fn run(self) -> Result<()> {
        let rig = self.dump.rig(&self.part)?;
        let part = rig.part();
        let bus = &self.dump.bus(&rig, &self.settings)?;
        let view = &bus.view;
        let format = self.format()?;
        let dump = self.dump.open(bus, &self.input)?;
        let mut trimmer = Trimmer::new(bus.elements.as_ref(), bus.samples_in_pixel());
        let width = trimmer.width(dump.width());
        let calibration = self.calibration(bus, width)?;
        let black = self.black(bus, calibration.as_ref())?;
        let crop = self.crop.unwrap_or(Crop::WHOLE);
        let distance = self.row_distance.unwrap_or(view.row_distance);
        let mut shaper = Shaper::new(view, width, distance, crop)?;
        let mut summary = Summary::new(bus, width);

        let kept = shaper.crop();
        let mosaic = view.colors.mosaic(&view.names, kept.left, kept.top);
        let sheet = Sheet::new(bus, kept.width, mosaic.as_deref());
        let cannot_write = || files::cannot_write(&self.output);
        let output = Output::create(&self.output, &[&self.input])?;
        let mut writer = Writer::new(format, sheet, output).with_context(cannot_write)?;

        let writing = write_in_background(&mut writer, |queue| {
            read_with_progress(dump, |lines| {
                let lines = trimmer.trim(lines);
                let first_line = summary.lines;
                summary.add(lines);
                if let Some(levels) = &black {
                    trimmer.set_black(lines, levels, part.chip.max_code());
                }
                if let Some(calibration) = &calibration {
                    calibration.apply(lines, first_line, part.chip.max_code())?;
                }
                queue.send(|rows| shaper.add(lines, rows))
            })
        });
        let reading = writing.with_context(cannot_write)?;
        let warnings = reading?;
        let height = shaper.height()?;
        writer.finish().with_context(cannot_write)?;

        if !self.quiet {
            print_size(kept.width, height, summary.lines, mosaic.as_deref());
            print_figures(&summary, part.chip.channels);
            self.print_notes(bus);
        }
        for warning in warnings {
            eprintln!("warning: {warning}");
        }
        warn_of_unmerged(shaper.unmerged_lines());
        Ok(())
    }

    fn format(&self) -> Result<Format> {
        Ok(match self.format {
            Some(FormatArg::Raw) => Format::Raw,
            Some(FormatArg::Npy) => Format::Npy,
            Some(FormatArg::Csv) => Format::Csv,
            Some(FormatArg::Png) => Format::Png,
            Some(FormatArg::Tiff) => Format::Tiff,
            Some(FormatArg::Fits) => Format::Fits,
            None => Format::of(&self.output)?,
        })
    }

    fn calibration(&self, bus: &Bus<'_>, width: usize) -> Result<Option<Calibration>> {
        let Some(path) = &self.calibration else {
            return Ok(None);
        };
        let calibration = Calibration::open(path, bus, width)?;
        for warning in calibration.differences(bus) {
            eprintln!("warning: {warning}");
        }
        Ok(Some(calibration))
    }

    /// The level to which each output's black is brought, if it is.
    fn black(&self, bus: &Bus<'_>, calibration: Option<&Calibration>) -> Result<Option<Vec<u16>>> {
        if !self.subtract_black {
            return Ok(None);
        }
        let Some(elements) = &bus.elements else {
            misuse("--subtract-black needs --sensor, or a board that has one");
        };
        if let Err(cause) = &elements.black {
            bail!("--subtract-black cannot be used: {cause}");
        }
        let Some(calibration) = calibration else {
            return Ok(Some(vec![0; bus.samples_in_pixel()]));
        };
        // Correction takes off the black of its own day, so only the drift since is taken here.
        ensure!(
            calibration.black.len() == bus.samples_in_pixel(),
            "the calibration has no black level; make it again with the sensor"
        );
        Ok(Some(calibration.black.clone()))
    }

    fn print_notes(&self, bus: &Bus<'_>) {
        if self.calibration.is_some() || self.subtract_black {
            eprintln!("note: these figures are of the dump, before correction");
        }
        if matches!(bus.colors, Colors::Unknown) && !bus.part.sequences.is_empty() {
            eprintln!("note: {}", Colors::UNKNOWN_ADVICE);
        }
    }
}

fn print_size(width: usize, height: usize, lines: usize, mosaic: Option<&str>) {
    let size = format!("{width} x {height} pixels from {lines} lines");
    match mosaic {
        Some(pattern) => eprintln!("{size}, a mosaic of {pattern}"),
        None => eprintln!("{size}"),
    }
}

fn print_figures(summary: &Summary<'_>, channel_names: &[&str]) {
    eprintln!(
        "{:<10} {:>7} {:>9} {:>7} {:>8}",
        "channel", "min", "mean", "max", "clipped"
    );
    for (channel, figures) in summary.channels() {
        let name = channel.map_or("all", |channel| channel_names[channel]);
        eprintln!(
            "{name:<10} {:>7} {:>9.1} {:>7} {:>7.2}%",
            figures.min,
            figures.mean(),
            figures.max,
            figures.clipped_percent()
        );
    }
}

fn warn_of_unmerged(lines: usize) {
    if lines > 0 {
        eprintln!(
            "warning: the last {lines} lines lack the other colours of their row, \
             and were not written"
        );
    }
}
