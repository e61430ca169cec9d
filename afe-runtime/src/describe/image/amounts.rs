//! Gains and offsets in an image.

use crate::describe::chip::Chip;
use crate::describe::quantity::{Quantity, Steps, Term};
use crate::describe::slices::{at, each};
use crate::error::OutOfRange;
use crate::units::Unit;

impl Term<'_> {
    /// The amount that an image sets; `None` if the field holds a reserved code.
    pub const fn read(&self, chip: &Chip<'_>, image: &[u8], channel: usize) -> Option<i64> {
        match self.field(channel) {
            Some(field) => self.amount(chip.get_field(image, field)),
            None => None,
        }
    }
}

impl Quantity<'_> {
    /// The amount that an image sets; `None` if a field holds a reserved code.
    pub const fn read(&self, chip: &Chip<'_>, image: &[u8], channel: usize) -> Option<i64> {
        let mut steps = [0; Quantity::MAX_TERMS];
        let mut index = 0;
        each!(term in self.terms => {
            let Some(field) = term.field(channel) else {
                return None;
            };
            let Some(step) = term.step(chip.get_field(image, field)) else {
                return None;
            };
            if index < steps.len() {
                steps[index] = step;
            }
            index += 1;
        });
        Some(self.amount(&steps))
    }

    /// Sets the fields of a channel to some steps.
    pub const fn write(&self, chip: &Chip<'_>, image: &mut [u8], channel: usize, steps: &Steps) {
        let mut index = 0;
        each!(term in self.terms => {
            if let Some(field) = term.field(channel)
                && let Some(step) = at(steps, index)
            {
                chip.set_field(image, field, term.number(*step));
            }
            index += 1;
        });
    }
}

impl Chip<'_> {
    /// The amount of a quantity in an image that holds no reserved code.
    pub const fn quantity(&self, image: &[u8], quantity: usize, channel: usize) -> i64 {
        if let Some(quantity) = at(self.quantities, quantity)
            && let Some(amount) = quantity.read(self, image, channel)
        {
            amount
        } else {
            0
        }
    }

    /// Sets the codes nearest to `target`, and returns their amount.
    pub const fn set_quantity(
        &self,
        image: &mut [u8],
        quantity: usize,
        channel: usize,
        target: i64,
    ) -> Result<i64, OutOfRange> {
        let Some(quantity) = at(self.quantities, quantity) else {
            return Err(OutOfRange::new(0, 0, Unit::Code));
        };
        match quantity.nearest(target) {
            Ok(steps) => {
                quantity.write(self, image, channel, &steps);
                Ok(quantity.amount(&steps))
            }
            Err(error) => Err(error),
        }
    }
}
