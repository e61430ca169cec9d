//! A part in one mode with its settings, its sensor, and the board between them.

use std::sync::LazyLock;

use afe_runtime::describe::pixel::{Polarity, Situation};
use afe_runtime::describe::{Chip, Mode, ones};

use super::unfit::{About, Unfit};
use crate::model::{Part, Sensor, Wiring};

/// The widest field whose codes are tried when a setting is looked for.
const TRIED_BITS: u8 = 3;

/// What is to be clocked or decoded.
#[derive(Clone, Copy, Debug)]
pub struct Hookup<'a> {
    pub part: &'a Part<'a>,
    /// The index of its output mode.
    pub mode: usize,
    /// Its settings.
    pub image: &'a [u8],
    pub sensor: Option<&'a Sensor<'a>>,
    pub wiring: &'a Wiring,
}

impl<'a> Hookup<'a> {
    /// What to tell one whose part's latency is unknown.
    pub const MEASURING_LATENCY: &'static str = "step the input from dark to light between two \
        pixels, count the words from that sample until the step is on the bus, and give the count \
        as `bus.latency` in a board";

    /// A part with no sensor, on a board that says nothing.
    pub fn alone(part: &'a Part<'a>, mode: usize, image: &'a [u8]) -> Self {
        static PLAIN: LazyLock<Wiring> = LazyLock::new(Wiring::default);
        Self {
            part,
            mode,
            image,
            sensor: None,
            wiring: &PLAIN,
        }
    }

    pub fn situation(&self) -> Situation<'a> {
        Situation {
            chip: self.part.chip,
            mode: self.mode,
            image: self.image,
        }
    }

    /// The part, its mode and the sensor, in a few words.
    pub fn title(&self) -> String {
        let part = format!("{} in {}", self.part.title(), self.output_mode().name);
        match self.sensor {
            Some(sensor) => format!("{part}, with the {}", sensor.title()),
            None => part,
        }
    }

    pub fn output_mode(&self) -> &'a Mode<'a> {
        &self.part.chip.modes[self.mode]
    }

    /// In words; `None` if neither the board nor the part gives it.
    pub fn latency(&self) -> Option<usize> {
        let of_board = self.wiring.bus.latency.map(|words| words as usize);
        of_board.or_else(|| self.part.chip.latency(self.image, self.mode))
    }

    /// Whether the part samples a level that the sensor does not have.
    fn lacks_reference(&self) -> bool {
        let (Some(side), Some(sensor)) = (&self.part.pixel_side, self.sensor) else {
            return false;
        };
        let takes_reference = self.situation().first(side.timing.reference).is_some();
        takes_reference && sensor.sensor.reference.is_none()
    }

    /// Whether more light gives lower codes.
    pub fn is_negative(&self) -> bool {
        let (Some(side), Some(sensor)) = (&self.part.pixel_side, self.sensor) else {
            return false;
        };
        let wanted = self.situation().first(side.timing.polarity);
        let differs = wanted.unwrap_or(Polarity::Positive) != sensor.sensor.polarity;
        let transfer = self.part.chip.typical_transfer(self.image, 0);
        let chain_inverts = transfer.is_some_and(|transfer| transfer.slope < 0);
        differs ^ chain_inverts ^ self.wiring.inverts_video
    }

    /// An assignment to one field that keeps the mode and its rules, and makes `suits` true.
    pub(super) fn setting_for(&self, suits: impl Fn(&Hookup<'_>) -> bool) -> Option<String> {
        let chip: &Chip<'_> = self.part.chip;
        for slot in 0..chip.stored {
            let fields = self.part.registers.of_slot(slot).values();
            for field in fields.filter(|field| field.width <= TRIED_BITS) {
                let bits = field.bits(slot);
                for code in 0..=ones(field.width) {
                    let mut image = self.image.to_vec();
                    chip.set_bits(&mut image, bits, code);
                    let trial = Hookup {
                        image: &image,
                        ..*self
                    };
                    if let Some(value) = field.show(code)
                        && chip.broken_rule_in(&image, Some(self.mode)).is_none()
                        && suits(&trial)
                    {
                        return Some(format!("{}={value}", self.part.field_path(bits)));
                    }
                }
            }
        }
        None
    }

    /// Refuses correlated double sampling of a sensor that has no reference level.
    pub fn check_sampling(&self) -> Result<(), Unfit> {
        let Some(sensor) = self.sensor.filter(|_| self.lacks_reference()) else {
            return Ok(());
        };
        let message = format!(
            "the {} has no reference level, but the {} is set for correlated double sampling (CDS)",
            sensor.title(),
            self.part.title()
        );
        let help = match self.setting_for(|trial| !trial.lacks_reference()) {
            Some(setting) => format!("set {setting}"),
            None => "choose another mode or part, which samples only the video level".to_owned(),
        };
        Err(Unfit::new(About::Sensor, message, help))
    }

    /// What to tell the user if the picture would be a negative.
    pub fn polarity_warning(&self) -> Option<String> {
        let sensor = self.sensor.filter(|_| self.is_negative())?;
        let is_right = |trial: &Hookup<'_>| !trial.is_negative() && !trial.lacks_reference();
        let help = match self.setting_for(is_right) {
            Some(setting) => format!("set {setting}"),
            None => "shift the signal into the input's range, or invert it on the board and say \
                     so with `inverts_video`"
                .to_owned(),
        };
        Some(format!(
            "light on the {} lowers the {}'s codes, so the picture will be a negative or clipped; \
             {help}",
            sensor.title(),
            self.part.title()
        ))
    }
}
