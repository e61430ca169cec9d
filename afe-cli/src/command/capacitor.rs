use std::io::{self, Write};

use afe_codegen::list;
use afe_codegen::model::{ClampMode, Coupling, Fault, Part};
use afe_runtime::describe::Test;
use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use crate::assign::{Settings, positive};
use crate::clamp::Width;
use crate::parts;

fn unit(unit: &'static str) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| positive(text, unit)
}

/// Sizes the input coupling capacitors
///
/// The smallest capacitor keeps the droop along a line within bounds. The largest can still be charged
/// through the clamp in the lines allowed. Each figure is printed if its inputs are given.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  afe capacitor my-afe.yaml --pixels 2700 --pixel-rate 2MHz --black-pixels 18 \\\n    \
    --source-resistance 1.5k --capacitor 10nF"
)]
pub struct Args {
    /// A built-in part or a YAML file
    part: String,
    /// The output mode, where the clamp's time depends on it
    #[arg(long, short)]
    mode: Option<String>,
    /// A register setting, as `afe encode` takes it, that the clamp depends on
    #[arg(long = "set", short = 's', value_name = "ASSIGNMENT")]
    assignments: Vec<String>,
    /// The clamp mode [default: each that --set allows]
    #[arg(long, value_name = "MODE")]
    clamp: Option<String>,
    /// The pixels in a line
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pixels: Option<u32>,
    /// The pixel rate, such as 2MHz
    #[arg(long, value_name = "RATE", value_parser = unit("Hz"))]
    pixel_rate: Option<f64>,
    /// The pixels of a line in which the clamp closes; for a pixel clamp, those allowed for settling
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    black_pixels: Option<u32>,
    /// How long the clamp closes in a pixel [default: the description's, or else half a pixel]
    #[arg(long, value_name = "TIME", value_parser = unit("s"))]
    clamp_width: Option<f64>,
    /// The sensor's output resistance
    #[arg(long, value_name = "OHMS", value_parser = unit("ohm"))]
    source_resistance: Option<f64>,
    /// The lines allowed for settling
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    lines: u32,
    /// How far from its final voltage the capacitor starts
    #[arg(long, value_name = "VOLTS", default_value = "5V", value_parser = unit("V"))]
    step: f64,
    /// How close to it the capacitor must come [default: the description's, or else the droop]
    #[arg(long, value_name = "VOLTS", value_parser = unit("V"))]
    error: Option<f64>,
    /// For a pixel clamp: how much the black level differs from pixel to pixel
    #[arg(long, value_name = "VOLTS", default_value = "1mV", value_parser = unit("V"))]
    black_variation: f64,
    /// How far the input may drift along a line [default: the description's]
    #[arg(long, value_name = "VOLTS", value_parser = unit("V"))]
    droop: Option<f64>,
    /// The input's leakage current [default: the description's]
    #[arg(long, value_name = "CURRENT", value_parser = unit("A"))]
    leakage: Option<f64>,
    /// The clamp switch's resistance [default: the description's]
    #[arg(long, value_name = "OHMS", value_parser = unit("ohm"))]
    clamp_resistance: Option<f64>,
    /// The capacitor for which to work out the settling [default: the smallest]
    #[arg(long, value_name = "FARADS", value_parser = unit("F"))]
    capacitor: Option<f64>,
    /// Prints JSON, in farads and seconds
    #[arg(long)]
    json: bool,
}

/// A result: its key in JSON, its words, and its value and unit.
type Figure = (&'static str, &'static str, f64, &'static str);

/// Three digits and an SI prefix.
fn shown(value: f64, unit: &str) -> String {
    let prefixes = ["p", "n", "u", "m", ""];
    let index = if unit.is_empty() {
        4
    } else {
        ((value * 1.0005).log10() / 3.0 + 4.0)
            .floor()
            .clamp(0.0, 4.0) as usize
    };
    let scaled = value * 1e3f64.powi(4 - index as i32);
    let places = (2.0 - (scaled * 1.0005).log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{scaled:.places$} {}{unit}", prefixes[index])
        .trim_end()
        .to_owned()
}

impl Args {
    fn figures(
        &self,
        mode: &ClampMode<'_>,
        width: Option<f64>,
        clamp_resistance: f64,
    ) -> Result<Vec<Figure>> {
        let (pixels, droop) = (self.pixels.map(f64::from), self.droop.or(mode.droop));
        // The charge that the input takes in a pixel.
        let charge = match (self.leakage.or(mode.leakage), mode.sampling) {
            (Some(leakage), _) => self.pixel_rate.map(|rate| leakage / rate),
            (None, sampling) => sampling.map(|(capacitor, swing)| capacitor * swing),
        };
        let for_droop = (|| Some(charge? * pixels? / droop?))().filter(|_| !mode.every_pixel);
        let smallest = if mode.every_pixel {
            mode.min
        } else {
            for_droop.map(|least| least.max(mode.min.unwrap_or(0.0)))
        };

        let error = self.error.or(mode.error).or(droop);
        ensure!(
            error.is_none_or(|error| error < self.step),
            "the error must be smaller than --step"
        );
        let resistance = self
            .source_resistance
            .map(|source| source + self.clamp_resistance.unwrap_or(clamp_resistance));
        // The seconds of clamping that each farad needs in order to settle from `volts`.
        let settling =
            |volts: f64| Some(resistance? * (volts / error?).ln()).filter(|time| *time > 0.0);
        ensure!(
            width.is_none_or(|width| width > 0.0),
            "at this rate, these settings leave the clamp no time"
        );
        let line_time = (|| Some(width? * f64::from(self.black_pixels?)))();
        let for_charging = (|| Some(line_time? * f64::from(self.lines) / settling(self.step)?))();
        let for_variation =
            (|| Some(width? / settling(self.black_variation)?))().filter(|_| mode.every_pixel);
        let largest = [for_charging, for_variation]
            .into_iter()
            .flatten()
            .reduce(f64::min);
        let time = (|| Some(self.capacitor.or(smallest)? * settling(self.step)?))();
        let lines = (|| Some(time? / line_time?))().filter(|_| !mode.every_pixel);
        let figures = [
            ("min", "smallest capacitor", smallest, "F"),
            (
                "min_for_droop",
                "  for the droop alone",
                for_droop.filter(|_| mode.min.is_some()),
                "F",
            ),
            ("max", "largest capacitor", largest, "F"),
            (
                "max_for_charging",
                "  for the first charging",
                for_charging.filter(|_| mode.every_pixel),
                "F",
            ),
            (
                "max_for_variation",
                "  for the black variation",
                for_variation,
                "F",
            ),
            ("settling_time", "clamping time to settle", time, "s"),
            ("settling_lines", "lines to settle", lines, ""),
            (
                "clamp_width",
                "clamping time in a pixel",
                width.filter(|_| largest.is_some()),
                "s",
            ),
        ];
        Ok(figures
            .into_iter()
            .filter_map(|(key, words, value, unit)| Some((key, words, value?, unit)))
            .collect())
    }

    /// The clamp mode that is named, or else each that the assignments do not rule out.
    fn clamp_modes<'c>(
        &self,
        part: &Part<'_>,
        coupling: &'c Coupling<'c>,
        settings: &Settings<'_>,
    ) -> Result<Vec<&'c ClampMode<'c>>> {
        let assigned = settings.assigned();
        let allows = |test: &Test<'_>| {
            part.chip.get_bits(&assigned, test.bits) == 0
                || test.admits(part.chip.get_bits(&settings.image, test.bits))
        };
        let mut modes: Vec<&ClampMode<'_>> = coupling.modes.iter().collect();
        if let Some(name) = &self.clamp {
            let index = Fault::find(
                "clamp mode",
                name,
                coupling.modes.iter().map(|mode| mode.name.as_str()),
            )?;
            modes = vec![&coupling.modes[index]];
        }
        let names = list(modes.iter().map(|mode| mode.name.as_str()));
        modes.retain(|mode| mode.when.iter().all(allows));
        ensure!(
            !modes.is_empty(),
            "these settings select none of the clamp modes {names}"
        );
        Ok(modes)
    }

    pub fn run(self) -> Result<()> {
        let part = parts::one(&self.part)?;
        let coupling = part.coupling.as_ref().with_context(|| {
            format!("the description of the {} has no `coupling`", part.title())
        })?;
        let output_mode = self
            .mode
            .as_ref()
            .map(|name| parts::mode(&part, name))
            .transpose()?;
        let settings = Settings::new(&part, output_mode, &self.assignments)?;
        // A rule on the analog side, such as a buffer that the clamp needs, changes no figure here.
        let is_of_mode = |rule: usize| part.chip.rules[rule].modes != 0;
        if let Some((_, message)) = settings.broken_rules().find(|(rule, _)| is_of_mode(*rule)) {
            bail!(message);
        }
        let mut results = Vec::new();
        let mut assumed = Vec::new();
        for mode in self.clamp_modes(&part, coupling, &settings)? {
            let width = self
                .clamp_width
                .map_or_else(|| Width::described(&part, mode, &settings), Width::given);
            let figures = self.figures(
                mode,
                width.seconds(self.pixel_rate),
                coupling.clamp_resistance,
            )?;
            if figures.iter().any(|figure| figure.0 == "clamp_width") {
                assumed.extend(
                    width
                        .assumed
                        .iter()
                        .map(|what| format!("assumed for {}: {what}", mode.name)),
                );
            }
            results.push((mode, figures));
        }
        let help = "the smallest needs --pixels and --pixel-rate; the largest --pixel-rate, --black-pixels and --source-resistance";
        ensure!(
            results.iter().any(|(_, figures)| !figures.is_empty()),
            "nothing can be worked out: {help}"
        );
        for what in assumed {
            eprintln!("note: {what}");
        }
        let mut out = io::stdout().lock();
        if self.json {
            let each = results.iter().map(|(mode, figures)| {
                let pairs = figures
                    .iter()
                    .map(|(key, _, value, _)| (*key, json!(value)));
                [("clamp", json!(mode.name))]
                    .into_iter()
                    .chain(pairs)
                    .collect::<Value>()
            });
            return Ok(writeln!(out, "{:#}", each.collect::<Value>())?);
        }
        for (mode, figures) in &results {
            writeln!(out, "{}", mode.name)?;
            figures.iter().try_for_each(|(_, words, value, unit)| {
                writeln!(out, "  {words:<27}{}", shown(*value, unit))
            })?;
            match ["min", "max"].map(|key| {
                figures
                    .iter()
                    .find(|figure| figure.0 == key)
                    .map(|figure| figure.2)
            }) {
                [Some(min), Some(max)] if min > max => writeln!(
                    out,
                    "  no capacitor meets both: allow more lines for settling"
                )?,
                [Some(_), Some(_)] => {}
                _ => eprintln!("note: {help}"),
            }
        }
        Ok(())
    }
}
