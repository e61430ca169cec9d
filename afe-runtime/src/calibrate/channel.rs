//! One channel's signal chain, as a function of its gain and offset.

use super::ladder::same_range;
use crate::describe::quantity::Steps;
use crate::describe::{Chip, Quantity, Transfer};

/// Codes for a gain and an offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setting {
    /// The steps of the gain.
    pub gain: Steps,
    /// The steps of the offset.
    pub offset: Steps,
}

impl Setting {
    pub(super) fn with_gain(self, gain: Steps) -> Self {
        Self { gain, ..self }
    }

    pub(super) fn with_offset(self, offset: Steps) -> Self {
        Self { offset, ..self }
    }
}

/// A typical chip. Settings are tried out in `image`, which holds all other registers.
#[derive(Debug)]
pub struct Channel<'a> {
    chip: &'a Chip<'a>,
    image: &'a mut [u8],
    index: usize,
    pub(super) gain: &'a Quantity<'a>,
    pub(super) offset: &'a Quantity<'a>,
}

impl<'a> Channel<'a> {
    /// `None` if the part has no chain.
    pub fn new(chip: &'a Chip<'a>, image: &'a mut [u8], index: usize) -> Option<Self> {
        let chain = chip.chain.as_ref()?;
        let gain = chip.calibrated(chain.gain);
        let offset = chip.calibrated(chain.offset);
        Some(Self {
            chip,
            image,
            index,
            gain,
            offset,
        })
    }

    /// The steps at which the image has a quantity.
    fn steps(&self, quantity: &Quantity<'_>) -> Steps {
        let mut steps = Steps::default();
        for (step, term) in steps.iter_mut().zip(quantity.terms) {
            let field = term.field(self.index);
            let number = field.map(|field| self.chip.get_field(self.image, field));
            *step = number.and_then(|number| term.step(number)).unwrap_or(0);
        }
        steps
    }

    /// The setting that the image holds.
    pub fn setting(&self) -> Setting {
        Setting {
            gain: self.steps(self.gain),
            offset: self.steps(self.offset),
        }
    }

    /// Puts a setting into the image.
    pub fn set(&mut self, Setting { gain, offset }: Setting) {
        self.gain.write(self.chip, self.image, self.index, &gain);
        self.offset
            .write(self.chip, self.image, self.index, &offset);
    }

    /// The chain at a setting, which the image is left with.
    pub(super) fn transfer(&mut self, setting: Setting) -> Transfer {
        self.set(setting);
        let transfer = self.chip.typical_transfer(self.image, self.index);
        transfer.unwrap_or(Transfer { slope: 0, zero: 0 })
    }

    /// Whether two gains are so alike that what holds at one holds at the other.
    pub(super) fn near(&mut self, one: Setting, other: Setting) -> bool {
        let slope = self.transfer(one).slope.unsigned_abs();
        let other_slope = self.transfer(other).slope.unsigned_abs();
        same_range(self.gain, one.gain, other.gain) && slope.abs_diff(other_slope) <= slope / 8
    }

    /// As [`Self::near`], with the offsets in one range too.
    pub(super) fn alike(&mut self, one: Setting, other: Setting) -> bool {
        self.near(one, other) && same_range(self.offset, one.offset, other.offset)
    }

    /// The steps of the least gain.
    pub(super) fn least_gain(&self) -> Steps {
        let (least, _) = self.gain.range();
        self.gain.nearest(least).unwrap_or_default()
    }

    /// The steps of the most gain.
    pub(super) fn most_gain(&self) -> Steps {
        let (_, most) = self.gain.range();
        self.gain.nearest(most).unwrap_or_default()
    }

    pub(super) fn has_gain(&self) -> bool {
        !self.gain.terms.is_empty()
    }

    pub(super) fn has_offset(&self) -> bool {
        !self.offset.terms.is_empty()
    }

    pub(super) fn max_code(&self) -> u16 {
        self.chip.max_code()
    }

    /// The whole range, in fractions of a code.
    pub(super) fn full_scale(&self) -> i64 {
        i64::from(self.max_code()) * Transfer::SCALE
    }
}
