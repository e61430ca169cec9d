//! The signal chain, with the gains and offsets of an image.

use crate::describe::chain::{Source, Spread, Stage, Transfer, scale};
use crate::describe::chip::Chip;
use crate::describe::quantity::Quantity;
use crate::units::{Decibels, MICRO, Unit, divide};

impl Chip<'_> {
    /// The bits of `slot` that hold a channel's gain or offset, which calibration sets.
    pub fn analog_mask(&self, channel: usize, slot: usize) -> u32 {
        let Some(chain) = &self.chain else {
            return 0;
        };
        let mask_of = |index| self.calibrated(index).mask_in(channel, slot);
        mask_of(chain.gain) | mask_of(chain.offset)
    }

    /// The chain's gain or its offset, by its index. With none, it is a quantity of no terms, which
    /// has only one setting.
    pub fn calibrated(&self, index: Option<u8>) -> &Quantity<'_> {
        let found = index.and_then(|index| self.quantities.get(usize::from(index)));
        found.unwrap_or(&Quantity::BASE)
    }

    /// A source's amount in volts or as a plain ratio.
    pub fn source(&self, image: &[u8], channel: usize, source: Source) -> Option<i64> {
        let (index, term) = match source {
            Source::One => return Some(MICRO),
            Source::Quantity(index) => (index, None),
            Source::Term(index, term) => (index, Some(term)),
        };
        let quantity = self.quantities.get(usize::from(index))?;
        let amount = match term {
            Some(term) => {
                let term = quantity.terms.get(usize::from(term))?;
                term.read(self, image, channel)?
            }
            None => quantity.read(self, image, channel)?,
        };
        Some(match quantity.unit {
            Unit::Decibels => Decibels::from_micro(amount).to_ratio().micro(),
            _ => amount,
        })
    }

    /// The chain with these settings, for a chip whose figure at each stage `pick` gives.
    pub fn transfer(
        &self,
        image: &[u8],
        channel: usize,
        pick: impl Fn(usize, Spread) -> i32,
    ) -> Option<Transfer> {
        let mut gain = MICRO;
        let mut offset = 0i64;
        for (index, stage) in self.chain.as_ref()?.stages.iter().enumerate() {
            let nominal = self.source(image, channel, stage.source())?;
            let amount = stage.amount(nominal, pick(index, stage.spread()));
            match stage {
                Stage::Add(..) => offset = offset.saturating_add(amount),
                Stage::Multiply(..) | Stage::Stretch { .. } => {
                    gain = scale(gain, amount);
                    offset = scale(offset, amount);
                }
                Stage::Convert(..) => {
                    let codes = (i64::from(self.max_code()) + 1) * Transfer::SCALE;
                    let convert = |value: i64| divide(value.saturating_mul(codes), amount);
                    return Some(Transfer {
                        slope: convert(gain),
                        zero: convert(offset),
                    });
                }
            }
        }
        None
    }

    /// The chain with these settings, for a typical chip.
    pub fn typical_transfer(&self, image: &[u8], channel: usize) -> Option<Transfer> {
        self.transfer(image, channel, |_, spread| spread.typical)
    }
}
