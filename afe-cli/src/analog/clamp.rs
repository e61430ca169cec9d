//! Which mode the input clamp is in, and how long it closes in a pixel.

use afe_codegen::list;
use afe_codegen::model::{ClampMode, ClampTime, Coupling, Fault, Part};
use afe_runtime::describe::Test;
use anyhow::{Result, ensure};

use afe_codegen::settings::{Settings, wording};

/// The clamp mode that is named, or else each that the assignments do not rule out.
pub fn clamp_modes<'c>(
    part: &Part<'_>,
    coupling: &'c Coupling<'c>,
    settings: &Settings<'_>,
    name: Option<&str>,
) -> Result<Vec<&'c ClampMode<'c>>> {
    let mut modes: Vec<&ClampMode<'_>> = coupling.modes.iter().collect();
    if let Some(name) = name {
        let names = modes.iter().map(|mode| mode.name.as_str());
        let index = Fault::find("clamp mode", name, names)?;
        modes = vec![modes[index]];
    }
    let considered = list(modes.iter().map(|mode| mode.name.as_str()));

    let chip = part.chip;
    let assigned = settings.assigned();
    let may_hold = |test: &Test<'_>| {
        let is_assigned = chip.get_bits(&assigned, test.bits) != 0;
        !is_assigned || test.admits(chip.get_bits(&settings.image, test.bits))
    };
    modes.retain(|mode| mode.when.iter().all(may_hold));
    ensure!(
        !modes.is_empty(),
        "these settings select none of the clamp modes {considered}"
    );
    Ok(modes)
}

/// How long the clamp closes: a share of a pixel, and some seconds more.
pub struct ClampWidth {
    share: f64,
    seconds: f64,
    /// What it rests on that the user has not said.
    pub assumed: Vec<String>,
}

impl ClampWidth {
    /// A time that the user or the description gave.
    pub fn given(seconds: f64) -> Self {
        Self {
            share: 0.0,
            seconds,
            assumed: Vec::new(),
        }
    }

    fn share_of_pixel(share: f64) -> Self {
        Self {
            share,
            seconds: 0.0,
            assumed: Vec::new(),
        }
    }

    /// The guess where nothing better is known, with `advice` on how to do better.
    fn half_a_pixel(advice: &str) -> Self {
        Self {
            assumed: vec![format!("the clamp closes for half a pixel; {advice}")],
            ..Self::share_of_pixel(0.5)
        }
    }

    /// By the description, with these settings in the output mode that they have, if any.
    pub fn described(part: &Part<'_>, clamp: &ClampMode<'_>, settings: &Settings<'_>) -> Self {
        let chip = part.chip;
        let mut options = clamp.widths.iter();
        let Some(chosen) = options.position(|option| chip.holds(&settings.image, option.when))
        else {
            return Self::half_a_pixel("give the board's pulse with --clamp-width");
        };
        let option = clamp.widths[chosen];
        let mut width = match option.time {
            ClampTime::Seconds(seconds) => Self::given(seconds),
            ClampTime::Pixels(share) => Self::share_of_pixel(share),
            ClampTime::Cycles(cycles) => {
                let Some(mode) = chip.mode(&settings.image) else {
                    return Self::half_a_pixel(
                        "the mode and the settings decide that, so give --mode and --set",
                    );
                };
                let words = cycles * part.modes[mode].words_per_cycle.to_f64();
                Self::share_of_pixel(words / f64::from(chip.modes[mode].layout.words))
            }
        };
        // The description may give the time for which the clamp is open, and not closed.
        if option.is_open {
            width.share = 1.0 - width.share;
            width.seconds = -width.seconds;
        }
        let looked_at = clamp.widths[..=chosen]
            .iter()
            .flat_map(|option| option.when);
        width.assumed = unassigned(part, settings, looked_at);
        width
    }

    /// `None` if it needs the pixel rate, and that is not known.
    pub fn seconds(&self, pixel_rate: Option<f64>) -> Option<f64> {
        if self.share == 0.0 {
            return Some(self.seconds);
        }
        Some(self.share / pixel_rate? + self.seconds)
    }
}

/// A note for each field that some tests look at and that was not assigned, with its value.
fn unassigned<'a>(
    part: &Part<'_>,
    settings: &Settings<'_>,
    tests: impl Iterator<Item = &'a Test<'a>>,
) -> Vec<String> {
    let assigned = settings.assigned();
    let mut notes = Vec::new();
    for test in tests.filter(|test| part.chip.get_bits(&assigned, test.bits) == 0) {
        let assignment = wording::assignment(part, &settings.image, test.bits);
        let note = format!("{assignment}, as `init` writes it; --set changes that");
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    notes
}
