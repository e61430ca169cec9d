//! The bounds on an input coupling capacitor. All figures are in volts, amperes, ohms, farads,
//! hertz and seconds.

use afe_codegen::model::ClampMode;
use anyhow::{Result, ensure};

/// What the user has said of the board. `error`, `droop` and `leakage` replace the description's.
pub struct Circuit {
    /// The pixels in a line.
    pub pixels: Option<u32>,
    pub pixel_rate: Option<f64>,
    /// The pixels of a line in which the clamp closes.
    pub black_pixels: Option<u32>,
    pub source_resistance: Option<f64>,
    pub clamp_resistance: f64,
    /// The lines allowed for settling.
    pub lines: u32,
    /// How far from its final voltage the capacitor starts.
    pub step: f64,
    /// How close to that it must come.
    pub error: Option<f64>,
    /// How much the black level differs from pixel to pixel.
    pub black_variation: f64,
    /// How far the input may drift along a line.
    pub droop: Option<f64>,
    pub leakage: Option<f64>,
    /// The one for which to work out the settling, if not the smallest.
    pub capacitor: Option<f64>,
}

/// The figures for one clamp mode. Each is `None` if it does not apply, or lacks an input.
pub struct Sizes {
    pub min: Option<f64>,
    pub min_for_droop: Option<f64>,
    pub max: Option<f64>,
    pub max_for_charging: Option<f64>,
    pub max_for_variation: Option<f64>,
    /// The time for which the clamp must be closed in all.
    pub settling_time: Option<f64>,
    pub settling_lines: Option<f64>,
    /// The time for which the clamp closes in a pixel, where `max` rests on it.
    pub clamp_width: Option<f64>,
}

/// A circuit with its clamp in one mode.
struct Clamped<'a> {
    circuit: &'a Circuit,
    mode: &'a ClampMode<'a>,
    /// The time for which the clamp closes in a pixel.
    width: Option<f64>,
}

impl Circuit {
    /// `width` is the time for which the clamp closes in a pixel.
    pub fn sizes(&self, mode: &ClampMode<'_>, width: Option<f64>) -> Result<Sizes> {
        let clamped = Clamped {
            circuit: self,
            mode,
            width,
        };
        if let Some(error) = clamped.error() {
            ensure!(error < self.step, "the error must be smaller than --step");
        }
        if let Some(width) = width {
            ensure!(
                width > 0.0,
                "at this rate, these settings leave the clamp no time"
            );
        }
        let max = clamped.max();
        Ok(Sizes {
            min: clamped.min(),
            min_for_droop: clamped.min_for_droop(),
            max,
            max_for_charging: clamped.max_for_charging(),
            max_for_variation: clamped.max_for_variation(),
            settling_time: clamped.settling_time(),
            settling_lines: clamped.settling_lines(),
            clamp_width: max.and(width),
        })
    }
}

impl Clamped<'_> {
    fn droop(&self) -> Option<f64> {
        self.circuit.droop.or(self.mode.droop)
    }

    fn error(&self) -> Option<f64> {
        self.circuit.error.or(self.mode.error).or(self.droop())
    }

    /// What the input takes from the capacitor in a pixel.
    fn charge_in_pixel(&self) -> Option<f64> {
        if let Some(leakage) = self.circuit.leakage.or(self.mode.leakage) {
            return Some(leakage / self.circuit.pixel_rate?);
        }
        let (sampling_capacitor, swing) = self.mode.sampling?;
        Some(sampling_capacitor * swing)
    }

    /// A clamp that closes in every pixel leaves no time to droop.
    fn min_for_droop(&self) -> Option<f64> {
        if self.mode.every_pixel {
            return None;
        }
        let pixels = f64::from(self.circuit.pixels?);
        Some(self.charge_in_pixel()? * pixels / self.droop()?)
    }

    fn min(&self) -> Option<f64> {
        if self.mode.every_pixel {
            return self.mode.min;
        }
        Some(self.min_for_droop()?.max(self.mode.min.unwrap_or(0.0)))
    }

    /// The seconds of clamping that each farad needs in order to settle from `volts` away.
    fn seconds_a_farad(&self, volts: f64) -> Option<f64> {
        let resistance = self.circuit.source_resistance? + self.circuit.clamp_resistance;
        let seconds = resistance * (volts / self.error()?).ln();
        (seconds > 0.0).then_some(seconds)
    }

    /// The time for which the clamp closes in a line.
    fn time_in_line(&self) -> Option<f64> {
        Some(self.width? * f64::from(self.circuit.black_pixels?))
    }

    fn max_for_charging(&self) -> Option<f64> {
        let allowed = self.time_in_line()? * f64::from(self.circuit.lines);
        Some(allowed / self.seconds_a_farad(self.circuit.step)?)
    }

    /// A clamp that closes in every pixel has only that pixel in which to follow the black level.
    fn max_for_variation(&self) -> Option<f64> {
        if !self.mode.every_pixel {
            return None;
        }
        Some(self.width? / self.seconds_a_farad(self.circuit.black_variation)?)
    }

    fn max(&self) -> Option<f64> {
        let limits = [self.max_for_charging(), self.max_for_variation()];
        limits.into_iter().flatten().reduce(f64::min)
    }

    fn settling_time(&self) -> Option<f64> {
        let capacitor = self.circuit.capacitor.or(self.min())?;
        Some(capacitor * self.seconds_a_farad(self.circuit.step)?)
    }

    fn settling_lines(&self) -> Option<f64> {
        if self.mode.every_pixel {
            return None;
        }
        Some(self.settling_time()? / self.time_in_line()?)
    }
}
