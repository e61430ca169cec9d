use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;

use anyhow::{Context, Result, anyhow};

use crate::calibration::Calibration;
use crate::dump::summary::Summary;
use crate::dump::{self, Bus, Colors};
use crate::files::Output;
use crate::image::shape::{Crop, Shaper};
use crate::image::write::{Format, Sheet, Writer};
use crate::parts;

/// Turns a bus dump into a picture or a table
///
/// A dump has no header: a byte for each word on a bus of up to 8 pins, or else 16 bits, with the
/// lowest pin at bit 0. A summary of each channel goes to standard error.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  afe decode my-afe.yaml --mode color --width 2700 --skip latency scan.bin -o scan.tiff"
)]
pub struct Args {
    /// A built-in part or a YAML file
    part: String,
    /// The dump, or a logic capture of the bus
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Register settings, as with --set
    #[arg(value_name = "ASSIGNMENT")]
    settings: Vec<String>,
    /// The file to write: .tiff, .png, .npy, .csv or .raw
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// The format, if not that of the file's name. For standard output the default is raw
    #[arg(long)]
    format: Option<Format>,
    /// Keeps only WIDTHxHEIGHT+LEFT+TOP. A size that is left out runs to the edge
    #[arg(long, value_name = "AREA", value_parser = Crop::parse)]
    crop: Option<Crop>,
    /// For a sensor with three rows: the lines by which green comes after red, and blue after green
    #[arg(
        long,
        value_name = "LINES",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    row_distance: i32,
    /// A file from `afe calibrate`, with which to correct each pixel
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// Prints only warnings
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    dump: dump::Options,
}

fn sheet(bus: &Bus<'_>, crop: Crop, mosaic: Option<&str>) -> Sheet {
    let chip = bus.part.chip;
    let mut channels = match &bus.colors {
        Colors::Pixels(channels) | Colors::Lines(channels) => channels.clone(),
        _ => Vec::new(),
    };
    channels.sort_unstable();
    let mut names: Vec<String> = channels
        .iter()
        .map(|channel| chip.channels[*channel].to_owned())
        .collect();
    if channels.len() <= 1 {
        (names, channels) = (vec!["code".to_owned()], vec![0]);
    } else if channels.len() == 3 {
        channels = vec![0, 1, 2];
    }
    let mosaic = mosaic
        .map(|pattern| format!(", mosaic {pattern}"))
        .unwrap_or_default();
    let description = format!(
        "{}, mode {}, {} bits{mosaic}",
        bus.part.title(),
        bus.mode.name,
        chip.adc_bits
    );
    Sheet {
        width: crop.width,
        names,
        places: channels,
        max_code: chip.max_code(),
        description,
    }
}

impl Args {
    pub fn run(mut self) -> Result<()> {
        self.dump.assignments.append(&mut self.settings);
        let part = &parts::one(&self.part)?;
        let (bus, format) = (
            &self.dump.bus(part)?,
            self.format.map_or_else(|| Format::of(&self.output), Ok)?,
        );
        let dump = self.dump.open(bus, &self.input)?;
        let calibration = self
            .calibration
            .as_ref()
            .map(|path| Calibration::open(path, bus, dump.width))
            .transpose()?;
        let mut shaper = Shaper::new(&bus.colors, dump.width, self.row_distance, self.crop)?;
        let mut summary = Summary::new(
            &bus.colors,
            dump.width * bus.mode.layout.starts.len(),
            bus.top_code(),
        );
        let mosaic = bus
            .colors
            .mosaic(part.chip.channels, shaper.crop.left, shaper.crop.top);
        let unwritable = || format!("cannot write {}", self.output.display());
        let output = Output::create(&self.output, &[&self.input])?;
        let mut writer = Writer::new(format, sheet(bus, shaper.crop, mosaic.as_deref()), output)
            .with_context(unwritable)?;

        // Writing takes as long as all the rest, so it has a thread. Buffers go round between the two.
        let ((full, to_write), (written, empty)) = (mpsc::channel::<Vec<u16>>(), mpsc::channel());
        (0..3).try_for_each(|_| written.send(Vec::new()))?;
        let (read, writing) = thread::scope(|scope| {
            let writing = scope.spawn(|| {
                let (to_write, written) = (to_write, written);
                to_write
                    .iter()
                    .try_for_each(|rows| writer.rows(&rows).map(|()| drop(written.send(rows))))
            });
            let read = dump.lines(|lines| {
                let first = summary.lines;
                summary.add(lines);
                calibration
                    .iter()
                    .try_for_each(|tables| tables.apply(lines, first, part.chip.max_code()))?;
                let mut rows = empty.recv()?;
                rows.clear();
                shaper.add(lines, &mut rows);
                Ok(full.send(rows)?)
            });
            drop(full);
            (
                read,
                writing
                    .join()
                    .unwrap_or_else(|_| Err(anyhow!("the writer stopped"))),
            )
        });
        writing.with_context(unwritable)?;
        let (warnings, (height, more)) = (read?, shaper.finish()?);
        writer
            .finish()
            .and_then(Output::commit)
            .with_context(unwritable)?;

        if !self.quiet {
            let mosaic = mosaic
                .map(|pattern| format!(", a mosaic of {pattern}"))
                .unwrap_or_default();
            eprintln!(
                "{} x {height} pixels from {} lines{mosaic}",
                shaper.crop.width, summary.lines
            );
            summary.print(part.chip.channels);
            if calibration.is_some() {
                eprintln!("note: these figures are of the dump, before correction");
            }
            if matches!(bus.colors, Colors::Unknown) && !part.sequences.is_empty() {
                eprintln!(
                    "note: the colours are not known; give the register that sets their sequence with --set"
                );
            }
        }
        warnings
            .iter()
            .map(ToString::to_string)
            .chain(more)
            .for_each(|warning| eprintln!("warning: {warning}"));
        Ok(())
    }
}
