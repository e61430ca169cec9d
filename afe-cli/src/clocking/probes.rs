//! Which channel of a capture each pixel signal is on.

use afe_codegen::model::{Fault, Part, Sensor};
use afe_codegen::timing::{Owner, wire_name};
use afe_runtime::sim::watch::SENSOR_BIT;
use anyhow::{Context, Result};

use crate::capture::{Capture, Channel, Gather};

/// The value of one `--signal`.
#[derive(Clone)]
pub struct Naming {
    pub signal: String,
    pub channel: String,
    /// Whether the probe is on the other side of an inverting driver.
    pub inverts: bool,
}

struct Probe {
    /// The signal's bit for the checker.
    bit: u32,
    channel: Channel,
    inverts: bool,
}

/// The pixel signals that a capture has.
#[derive(Default)]
pub struct Probes {
    all: Vec<Probe>,
    /// From the levels of a change to those for the checker, before any is inverted.
    gather: Gather,
    inverted: u32,
}

/// A signal's bit for the checker.
pub fn bit_of(owner: Owner, signal: u8) -> u32 {
    match owner {
        Owner::Part => signal.into(),
        Owner::Sensor => SENSOR_BIT + u32::from(signal),
    }
}

/// The name and the bit of each signal.
fn signals(part: &Part<'_>, sensor: Option<&Sensor<'_>>) -> Vec<(String, u32)> {
    let of_part = part
        .pixel_side
        .as_ref()
        .map(|side| (Owner::Part, &side.signals));
    let of_sensor = sensor.map(|sensor| (Owner::Sensor, &sensor.signals));
    let mut all = Vec::new();
    for (owner, signals) in of_part.into_iter().chain(of_sensor) {
        for (index, signal) in (0..).zip(signals) {
            all.push((wire_name(part, owner, &signal.name), bit_of(owner, index)));
        }
    }
    all
}

impl Probes {
    /// Each signal is on the channel that is given for it, or else on one of its name that is not
    /// given for another or `taken`.
    pub fn find(
        capture: &Capture,
        part: &Part<'_>,
        sensor: Option<&Sensor<'_>>,
        given: &[Naming],
        taken: &[Channel],
    ) -> Result<Self> {
        let signals = signals(part, sensor);
        let mut probes = Self::default();
        for naming in given {
            let names = signals.iter().map(|(name, _)| name.as_str());
            let index = Fault::find("signal", &naming.signal, names).context("--signal")?;
            probes.add(
                signals[index].1,
                capture.channel(&naming.channel)?,
                naming.inverts,
            );
        }
        let mut taken = taken.to_vec();
        taken.extend(probes.all.iter().map(|probe| probe.channel));
        for (name, bit) in signals {
            if probes.present() >> bit & 1 == 0
                && let Some(channel) = capture.channel_if_any(&name, "--signal")?
                && !taken.contains(&channel)
            {
                probes.add(bit, channel, false);
            }
        }
        Ok(probes)
    }

    fn add(&mut self, bit: u32, channel: Channel, inverts: bool) {
        self.all.retain(|probe| probe.bit != bit);
        self.all.push(Probe {
            bit,
            channel,
            inverts,
        });
    }

    /// The names of all signals, for a message.
    pub fn names(part: &Part<'_>, sensor: Option<&Sensor<'_>>) -> Vec<String> {
        signals(part, sensor)
            .into_iter()
            .map(|(name, _)| name)
            .collect()
    }

    /// A bit for each signal that is captured.
    pub fn present(&self) -> u32 {
        self.all.iter().fold(0, |bits, probe| bits | 1 << probe.bit)
    }

    /// Adds its channels to those that are followed, unless they are there.
    pub fn join(&mut self, wanted: &mut Vec<Channel>) {
        for probe in &self.all {
            let known = wanted.iter().position(|channel| *channel == probe.channel);
            self.gather.add(known.unwrap_or(wanted.len()), probe.bit);
            self.inverted |= u32::from(probe.inverts) << probe.bit;
            wanted.extend(known.is_none().then_some(probe.channel));
        }
    }

    /// The levels for the checker, from those of a change.
    pub fn levels(&self, captured: u32) -> u32 {
        self.gather.of(&captured.to_le_bytes()) ^ self.inverted
    }
}
