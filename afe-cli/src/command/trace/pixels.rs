//! The flags of `afe trace` for the pixel signals.

use afe_codegen::list;
use anyhow::{Result, ensure};

use crate::capture::Capture;
use crate::clocking::{Naming, Probes};
use crate::command::rig::Rig;
use crate::traffic::Wiring;
use afe_codegen::settings::Settings;

#[derive(clap::Args)]
#[group(skip)]
pub struct PixelArgs {
    /// A built-in sensor or a YAML file, whose signals are checked too
    #[arg(long)]
    sensor: Option<String>,
    /// The channel of a pixel signal. NAME=~CH is for a probe before an inverting driver
    #[arg(long, value_name = "NAME=CH", value_parser = naming)]
    signal: Vec<Naming>,
    /// A register setting that the pixel signals depend on, if the capture does not show it
    #[arg(long = "set", short = 's', value_name = "ASSIGNMENT")]
    assignments: Vec<String>,
}

fn naming(text: &str) -> Result<Naming, &'static str> {
    let (signal, channel) = text.split_once('=').ok_or("write it as `SH=D0`")?;
    let inverted = channel.strip_prefix('~');
    Ok(Naming {
        signal: signal.to_owned(),
        channel: inverted.unwrap_or(channel).to_owned(),
        inverts: inverted.is_some(),
    })
}

impl PixelArgs {
    pub fn are_given(&self) -> bool {
        self.sensor.is_some() || !self.signal.is_empty() || !self.assignments.is_empty()
    }

    pub fn sensor(&self) -> Option<&str> {
        self.sensor.as_deref()
    }

    pub fn settings<'r>(&self, rig: &'r Rig, mode: Option<usize>) -> Result<Settings<'r>> {
        rig.settings(mode, &self.assignments)
    }

    /// The pixel signals on channels that are not those of the `serial` port.
    pub fn probes(&self, rig: &Rig, capture: &Capture, serial: Option<&Wiring>) -> Result<Probes> {
        let part = rig.part();
        if part.pixel_side.is_none() {
            let title = part.title();
            ensure!(
                !self.are_given(),
                "the {title} has no `timing` in its description"
            );
            return Ok(Probes::default());
        }
        let sensor = rig.sensor.as_ref().map(|sensor| &sensor.value);
        let taken = serial.map(|wiring| [wiring.clock, wiring.data, wiring.latch]);
        let taken = taken.as_ref().map_or(&[][..], |channels| channels);
        let probes = Probes::find(capture, part, sensor, &self.signal, taken)?;
        let must_have_some = self.sensor.is_some() || (rig.board.is_some() && serial.is_none());
        ensure!(
            probes.present() != 0 || !must_have_some,
            "no channel is named like a pixel signal; give --signal NAME=CHANNEL for some of {}. \
             The channels are {}",
            list(Probes::names(part, sensor).iter().map(String::as_str)),
            capture.listed()
        );
        Ok(probes)
    }
}
