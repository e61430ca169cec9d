//! How long the input clamp closes in a pixel.

use afe_codegen::model::{ClampMode, ClampTime, Part};
use afe_runtime::describe::Test;

use crate::assign::Settings;
use crate::narrate;

/// A time as a share of a pixel and some seconds more.
pub struct Width {
    share: f64,
    seconds: f64,
    /// What it rests on that the user has not said.
    pub assumed: Vec<String>,
}

impl Width {
    fn half_a_pixel(advice: &str) -> Self {
        Self {
            share: 0.5,
            seconds: 0.0,
            assumed: vec![format!("the clamp closes for half a pixel; {advice}")],
        }
    }

    /// A time that the user gave.
    pub fn given(seconds: f64) -> Self {
        Self {
            share: 0.0,
            seconds,
            assumed: Vec::new(),
        }
    }

    /// By the description, with these settings in the output mode that they have, if any.
    pub fn described(part: &Part<'_>, clamp: &ClampMode<'_>, settings: &Settings<'_>) -> Self {
        let chip = part.chip;
        let Some(chosen) = clamp
            .widths
            .iter()
            .position(|width| chip.holds(&settings.image, width.when))
        else {
            return Self::half_a_pixel("give the board's pulse with --clamp-width");
        };
        let width = clamp.widths[chosen];
        let (share, seconds) = match (width.time, chip.mode(&settings.image)) {
            (ClampTime::Seconds(seconds), _) => (0.0, seconds),
            (ClampTime::Pixels(share), _) => (share, 0.0),
            (ClampTime::Cycles(cycles), Some(mode)) => {
                let words = cycles * part.modes[mode].words_per_cycle.to_f64();
                (words / f64::from(chip.modes[mode].layout.words), 0.0)
            }
            (ClampTime::Cycles(_), None) => {
                return Self::half_a_pixel(
                    "the mode and the settings decide that, so give --mode and --set",
                );
            }
        };
        let looked_at = clamp.widths[..=chosen].iter().flat_map(|width| width.when);
        let assumed = defaults(part, settings, looked_at);
        if width.is_open {
            Self {
                share: 1.0 - share,
                seconds: -seconds,
                assumed,
            }
        } else {
            Self {
                share,
                seconds,
                assumed,
            }
        }
    }

    /// `None` if it needs the pixel rate, and that is not known.
    pub fn seconds(&self, pixel_rate: Option<f64>) -> Option<f64> {
        let in_pixel = if self.share == 0.0 {
            0.0
        } else {
            self.share / pixel_rate?
        };
        Some(in_pixel + self.seconds)
    }
}

/// The fields that some tests look at and that were not assigned, with the values that they have.
fn defaults<'a>(
    part: &Part<'_>,
    settings: &Settings<'_>,
    tests: impl Iterator<Item = &'a Test<'a>>,
) -> Vec<String> {
    let assigned = settings.assigned();
    let mut notes = Vec::new();
    for test in tests.filter(|test| part.chip.get_bits(&assigned, test.bits) == 0) {
        let note = format!(
            "{}, as `init` writes it; --set changes that",
            narrate::setting(part, &settings.image, test.bits)
        );
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    notes
}
