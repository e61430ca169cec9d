//! `afe capacitor`.

use std::io::{self, Write};

use afe_codegen::model::{ClampMode, Part};
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::{part, values};
use crate::analog::{Circuit, ClampWidth, Sizes, clamp_modes};
use afe_codegen::settings::Settings;

const EXAMPLE: &str = "Example:
  afe capacitor my-afe.yaml --pixels 2700 --pixel-rate 2MHz --black-pixels 18 \\
    --source-resistance 1.5k --capacitor 10nF";

const NEEDED_FLAGS: &str = "the smallest needs --pixels and --pixel-rate; \
    the largest --pixel-rate, --black-pixels and --source-resistance";

/// Sizes the input coupling capacitors
///
/// The smallest capacitor keeps the droop along a line within bounds. The largest can still be
/// charged through the clamp in the lines allowed. Each figure is printed if its inputs are given.
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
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
    #[arg(long, value_name = "N", value_parser = values::count())]
    pixels: Option<u32>,
    /// The pixel rate, such as 2MHz
    #[arg(long, value_name = "RATE", value_parser = values::amount_in("Hz"))]
    pixel_rate: Option<f64>,
    /// The pixels of a line in which the clamp closes; for a pixel clamp, those allowed for
    /// settling
    #[arg(long, value_name = "N", value_parser = values::count())]
    black_pixels: Option<u32>,
    /// How long the clamp closes in a pixel [default: the description's, or else half a pixel]
    #[arg(long, value_name = "TIME", value_parser = values::amount_in("s"))]
    clamp_width: Option<f64>,
    /// The sensor's output resistance
    #[arg(long, value_name = "OHMS", value_parser = values::amount_in("ohm"))]
    source_resistance: Option<f64>,
    /// The lines allowed for settling
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = values::count())]
    lines: u32,
    /// How far from its final voltage the capacitor starts
    #[arg(long, value_name = "VOLTS", default_value = "5V", value_parser = values::amount_in("V"))]
    step: f64,
    /// How close to it the capacitor must come [default: the description's, or else the droop]
    #[arg(long, value_name = "VOLTS", value_parser = values::amount_in("V"))]
    error: Option<f64>,
    /// For a pixel clamp: how much the black level differs from pixel to pixel
    #[arg(long, value_name = "VOLTS", default_value = "1mV", value_parser = values::amount_in("V"))]
    black_variation: f64,
    /// How far the input may drift along a line [default: the description's]
    #[arg(long, value_name = "VOLTS", value_parser = values::amount_in("V"))]
    droop: Option<f64>,
    /// The input's leakage current [default: the description's]
    #[arg(long, value_name = "CURRENT", value_parser = values::amount_in("A"))]
    leakage: Option<f64>,
    /// The clamp switch's resistance [default: the description's]
    #[arg(long, value_name = "OHMS", value_parser = values::amount_in("ohm"))]
    clamp_resistance: Option<f64>,
    /// The capacitor for which to work out the settling [default: the smallest]
    #[arg(long, value_name = "FARADS", value_parser = values::amount_in("F"))]
    capacitor: Option<f64>,
    /// Prints JSON, in farads and seconds
    #[arg(long)]
    json: bool,
}

/// One line of the result.
struct Figure {
    json_key: &'static str,
    label: &'static str,
    value: f64,
    unit: &'static str,
}

/// The result for one clamp mode.
struct Outcome<'p> {
    mode: &'p ClampMode<'p>,
    sizes: Sizes,
    /// What the clamp's width rests on that the user has not said.
    assumed: Vec<String>,
}

impl Outcome<'_> {
    /// Those that could be worked out, less any that would only repeat another.
    fn figures(&self) -> Vec<Figure> {
        let sizes = &self.sizes;
        let for_droop = sizes.min_for_droop.filter(|_| self.mode.min.is_some());
        let for_charging = sizes.max_for_charging.filter(|_| self.mode.every_pixel);
        let for_variation = sizes.max_for_variation;
        let time = sizes.settling_time;
        let width = sizes.clamp_width;

        let mut figures = Vec::new();
        let mut add = |json_key, label, value: Option<f64>, unit| {
            if let Some(value) = value {
                figures.push(Figure {
                    json_key,
                    label,
                    value,
                    unit,
                });
            }
        };
        add("min", "smallest capacitor", sizes.min, "F");
        add("min_for_droop", "  for the droop alone", for_droop, "F");
        add("max", "largest capacitor", sizes.max, "F");
        add(
            "max_for_charging",
            "  for the first charging",
            for_charging,
            "F",
        );
        add(
            "max_for_variation",
            "  for the black variation",
            for_variation,
            "F",
        );
        add("settling_time", "clamping time to settle", time, "s");
        add(
            "settling_lines",
            "lines to settle",
            sizes.settling_lines,
            "",
        );
        add("clamp_width", "clamping time in a pixel", width, "s");
        figures
    }

    fn json(&self) -> Value {
        let mut object = json!({ "clamp": self.mode.name });
        for figure in self.figures() {
            object[figure.json_key] = json!(figure.value);
        }
        object
    }

    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}", self.mode.name)?;
        for figure in self.figures() {
            let value = with_prefix(figure.value, figure.unit);
            writeln!(out, "  {:<27}{value}", figure.label)?;
        }
        let (Some(min), Some(max)) = (self.sizes.min, self.sizes.max) else {
            eprintln!("note: {NEEDED_FLAGS}");
            return Ok(());
        };
        if min > max {
            writeln!(
                out,
                "  no capacitor meets both: allow more lines for settling"
            )?;
        }
        Ok(())
    }
}

/// The logarithm of a value as it will be once rounded to three digits: 999.7 counts as 1000.
fn rounded_log10(value: f64) -> f64 {
    (value * 1.0005).log10()
}

fn three_digits(value: f64) -> String {
    let places = (2.0 - rounded_log10(value).floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.places$}")
}

/// Three digits, and an SI prefix if there is a unit.
fn with_prefix(value: f64, unit: &str) -> String {
    const PREFIXES: [&str; 5] = ["p", "n", "u", "m", ""];
    if unit.is_empty() {
        return three_digits(value);
    }
    let thousands_above_pico = (rounded_log10(value) / 3.0 + 4.0).floor();
    let index = thousands_above_pico.clamp(0.0, 4.0) as usize;
    let scaled = value * 1e3f64.powi(4 - index as i32);
    format!("{} {}{unit}", three_digits(scaled), PREFIXES[index])
}

impl Args {
    pub fn run(self) -> Result<()> {
        let part = &part::one(&self.part)?;
        let outcomes = self.outcomes(part)?;
        ensure!(
            outcomes.iter().any(|outcome| !outcome.figures().is_empty()),
            "nothing can be worked out: {NEEDED_FLAGS}"
        );
        for outcome in &outcomes {
            if outcome.sizes.clamp_width.is_some() {
                for assumption in &outcome.assumed {
                    eprintln!("note: assumed for {}: {assumption}", outcome.mode.name);
                }
            }
        }
        let mut out = io::stdout().lock();
        if self.json {
            let list: Value = outcomes.iter().map(Outcome::json).collect();
            writeln!(out, "{list:#}")?;
        } else {
            for outcome in &outcomes {
                outcome.print(&mut out)?;
            }
        }
        Ok(())
    }

    /// One for each clamp mode that the arguments allow.
    fn outcomes<'p>(&self, part: &'p Part<'p>) -> Result<Vec<Outcome<'p>>> {
        let coupling = part.coupling.as_ref().with_context(|| {
            format!("the description of the {} has no `coupling`", part.title())
        })?;
        let output_mode = part::mode_if_named(part, self.mode.as_deref())?;
        let settings = Settings::new(part, output_mode, &self.assignments)?;
        // A rule on the analog side, such as a buffer that the clamp needs, changes no figure here.
        settings.check_rules(|rule| part.chip.rules[rule].modes != 0)?;

        let circuit = self.circuit(coupling.clamp_resistance);
        let mut outcomes = Vec::new();
        for mode in clamp_modes(part, coupling, &settings, self.clamp.as_deref())? {
            let width = match self.clamp_width {
                Some(seconds) => ClampWidth::given(seconds),
                None => ClampWidth::described(part, mode, &settings),
            };
            let sizes = circuit.sizes(mode, width.seconds(self.pixel_rate))?;
            outcomes.push(Outcome {
                mode,
                sizes,
                assumed: width.assumed,
            });
        }
        Ok(outcomes)
    }

    fn circuit(&self, described_clamp_resistance: f64) -> Circuit {
        Circuit {
            pixels: self.pixels,
            pixel_rate: self.pixel_rate,
            black_pixels: self.black_pixels,
            source_resistance: self.source_resistance,
            clamp_resistance: self.clamp_resistance.unwrap_or(described_clamp_resistance),
            lines: self.lines,
            step: self.step,
            error: self.error,
            black_variation: self.black_variation,
            droop: self.droop,
            leakage: self.leakage,
            capacitor: self.capacitor,
        }
    }
}
