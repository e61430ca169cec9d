use std::io::{BufWriter, Write};
use std::iter::repeat_n;
use std::path::PathBuf;

use afe_runtime::describe::Layout;
use afe_runtime::sim::vcd;
use anyhow::{Context, Result};

use crate::dump::{Bus, Colors};
use crate::files::{self, Output};
use crate::image::read::Picture;
use crate::parts;

/// Turns a picture into what the chip would put on its bus
///
/// The picture's full range becomes the ADC's. Channels see the colour of their first letter if each
/// has r, g or b; or else three see red, green and blue in order, and any other number sees grey.
///
/// A VCD has the bus as D0 and up, STROBE rising once in each word, and LINE high while a line is sampled.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  afe simulate my-afe.yaml --mode color chart.png -o chart.bin")]
pub struct Args {
    /// A built-in part or a YAML file
    part: String,
    /// A PNG or TIFF picture
    image: PathBuf,
    /// The output mode, if the part has more than one; `afe chips PART` lists them
    #[arg(long, short)]
    mode: Option<String>,
    /// The file to write: a VCD if its name ends in .vcd, and else a bus dump
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// Delays the pixels by the part's latency, as `afe decode --skip latency` expects
    #[arg(long)]
    latency: bool,
    /// The words after each line. A VCD has one at least, so that LINE can fall
    #[arg(long, value_name = "WORDS", default_value_t = 0)]
    blanking: u32,
    /// A register setting, as `afe encode` takes it, that the colour sequence or latency depends on
    #[arg(long = "set", short = 's', value_name = "ASSIGNMENT")]
    assignments: Vec<String>,
}

/// Which of a picture's red, green and blue a channel sees.
fn color(names: &[&str], channel: usize) -> Option<usize> {
    let by_name = |name: &&str| "rgb".find(name.chars().next()?.to_ascii_lowercase());
    if names.iter().all(|name| by_name(name).is_some()) {
        by_name(&names[channel])
    } else {
        (names.len() == 3).then_some(channel)
    }
}

/// The words of one line of the sensor.
fn line(bus: &Bus<'_>, picture: &Picture, number: usize) -> Vec<u16> {
    let (layout, chip, channels) = (&bus.mode.layout, bus.part.chip, bus.colors.along(number));
    let y = if let Colors::Lines(order) = &bus.colors {
        number / order.len()
    } else {
        number
    };
    let pixel = |x: usize| {
        let mut samples = [0; Layout::MAX_CHANNELS];
        for (place, sample) in samples.iter_mut().enumerate().take(layout.starts.len()) {
            let channel = channels.get((x * layout.starts.len() + place) % channels.len().max(1));
            let level = picture.sample(
                x,
                y,
                channel.and_then(|channel| color(chip.channels, *channel)),
            );
            *sample = ((u32::from(level) * u32::from(chip.max_code()) + 0x7FFF) / 0xFFFF) as u16;
        }
        (0..layout.words.into()).map(move |index| layout.word(&samples, index))
    };
    (0..picture.width).flat_map(pixel).collect()
}

/// `marks` says for each word whether a line is being sampled then.
fn waveform(
    bus: &Bus<'_>,
    words: impl Iterator<Item = u16>,
    marks: impl Iterator<Item = bool>,
    out: &mut impl Write,
) -> Result<()> {
    let part = bus.part;
    let per_cycle = part
        .modes
        .iter()
        .find(|mode| mode.named.name == bus.mode.name)
        .map_or(1.0, |mode| mode.words_per_cycle.to_f64());
    let hz = bus
        .mode
        .max_clock
        .map(|(_, hz)| hz)
        .or(part.bus_clock.map(|clock| part.chip.clocks[clock].max_hz));
    let half = (5e8 / (f64::from(hz.filter(|hz| *hz != u32::MAX).unwrap_or(1_000_000)) * per_cycle))
        .ceil() as u64;
    let pins: Vec<String> = (0..bus.mode.layout.pins)
        .map(|pin| format!("D{pin}"))
        .collect();
    let (mut text, mut time) = (String::new(), 0);
    let mut writer = vcd::Writer::new(
        &mut text,
        part.chip.name,
        ["STROBE", "LINE"]
            .into_iter()
            .chain(pins.iter().map(String::as_str))
            .map(Some),
    );
    for (word, mark) in words.zip(marks) {
        for strobe in 0..2 {
            writer.levels(
                &mut text,
                time,
                u32::from(word) << 2 | u32::from(mark) << 1 | strobe,
            );
            time += half;
        }
        out.write_all(text.as_bytes())?;
        text.clear();
    }
    writer.end(&mut text, time);
    Ok(out.write_all(text.as_bytes())?)
}

impl Args {
    pub fn run(self) -> Result<()> {
        let part = &parts::one(&self.part)?;
        let (bus, picture) = (
            &Bus::new(part, self.mode.as_deref(), &self.assignments)?,
            &Picture::open(&self.image)?,
        );
        let is_vcd = files::extension(&self.output) == "vcd";
        let (latency, blanking) = (
            if self.latency {
                bus.known_latency()?
            } else {
                0
            },
            self.blanking.max(is_vcd.into()) as usize,
        );
        let lines = picture.height()
            * if let Colors::Lines(order) = &bus.colors {
                order.len()
            } else {
                1
            };
        let words = (0..lines).flat_map(|number| {
            line(bus, picture, number)
                .into_iter()
                .chain(repeat_n(0, blanking))
        });
        let mut words = repeat_n(0, latency).chain(words);

        let mut output = Output::create(&self.output, &[&self.image])?;
        let write = || {
            let mut out = BufWriter::new(output.writer());
            if is_vcd {
                let active = picture.width * usize::from(bus.mode.layout.words);
                let marks = (0..lines)
                    .flat_map(|_| repeat_n(true, active).chain(repeat_n(false, blanking)));
                waveform(bus, words, marks.chain(repeat_n(false, latency)), &mut out)?;
            } else {
                let bytes = if bus.mode.layout.pins > 8 { 2 } else { 1 };
                words.try_for_each(|word| out.write_all(&word.to_le_bytes()[..bytes]))?;
            }
            out.flush()?;
            drop(out);
            output.commit()
        };
        write().with_context(|| format!("cannot write {}", self.output.display()))?;
        eprintln!("{lines} lines of {} pixels", picture.width);
        if part.chip.channels.len() > 1 && color(part.chip.channels, 0).is_none() {
            eprintln!("note: the channels' names give no colours, so each saw the picture in grey");
        }
        Ok(())
    }
}
