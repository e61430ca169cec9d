//! The flags of every subcommand that reads a logic capture.

use afe_codegen::number::Amount;

use super::values;
use crate::capture::{Options, Radix, Threshold};

#[derive(Clone, Copy, clap::ValueEnum)]
enum RadixArg {
    Binary,
    Octal,
    Decimal,
    Hex,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct CaptureArgs {
    /// The capture's sample rate, where the file gives none or a wrong one
    #[arg(long, value_name = "RATE", value_parser = values::amount_in("Hz"))]
    sample_rate: Option<f64>,
    /// What the file's times count, as in 1ns, where it gives no unit or a wrong one
    #[arg(long, value_name = "TIME", value_parser = time_unit)]
    time_unit: Option<f64>,
    /// The radix of the buses in a table, where the file does not show it
    #[arg(long)]
    radix: Option<RadixArg>,
    /// For volts: the level between low and high, as in 1.4V, or CH2=2.5V for one channel
    /// [default: halfway between the levels of each]
    #[arg(long, value_name = "[CH=]VOLTS", value_parser = threshold, allow_hyphen_values = true)]
    threshold: Vec<Threshold>,
    /// For volts: from the level at which a signal falls to that at which it rises [default: a fifth
    /// of its swing]
    #[arg(long, value_name = "VOLTS", value_parser = hysteresis)]
    hysteresis: Option<f64>,
    /// Refuses a .sr, .dsl or .fst file that unpacks to more than this
    #[arg(long, value_name = "MIB", default_value_t = 8192)]
    max_unpacked: u64,
}

fn time_unit(text: &str) -> Result<f64, String> {
    let count = if text.starts_with(char::is_alphabetic) {
        "1"
    } else {
        ""
    };
    values::amount_in("s")(&format!("{count}{text}"))
}

fn volts(text: &str) -> Result<f64, String> {
    let amount = Amount::parse(text)?;
    if amount.unit.is_empty() {
        return Ok(amount.number.to_f64());
    }
    Ok(amount.expect_unit("V")?.to_f64())
}

fn threshold(text: &str) -> Result<Threshold, String> {
    let named = text.rsplit_once('=');
    Ok(Threshold {
        channel: named.map(|(channel, _)| channel.to_owned()),
        volts: volts(named.map_or(text, |(_, level)| level))?,
    })
}

fn hysteresis(text: &str) -> Result<f64, String> {
    let found = Some(volts(text)?).filter(|volts| *volts >= 0.0);
    found.ok_or("this cannot be below zero".to_owned())
}

impl CaptureArgs {
    pub fn options(&self) -> Options {
        let radix = self.radix.map(|radix| match radix {
            RadixArg::Binary => Radix::Binary,
            RadixArg::Octal => Radix::Octal,
            RadixArg::Decimal => Radix::Decimal,
            RadixArg::Hex => Radix::Hex,
        });
        Options {
            sample_rate: self.sample_rate,
            time_unit: self.time_unit,
            ignores_time: false,
            max_unpacked: self.max_unpacked,
            radix,
            thresholds: self.threshold.clone(),
            hysteresis: self.hysteresis,
        }
    }
}
