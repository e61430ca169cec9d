// @generated from `mod asynch` in ../settings.rs. Edit that, and run `cargo xtask gen`.

use crate::describe::bits::Field;
use crate::driver::config::Config;
use crate::driver::state::Driver;
use crate::error::Error;
use crate::part::{Mode, Part};
use crate::transport::traits::Blocking;
use crate::transport::traits::blocking::Transport;

impl<P: Part, T: Transport<P>> Driver<P, T, Blocking> {
    /// Sends what differs between these settings and those that the chip is known to have.
    pub fn apply(&mut self, config: &Config<P>) -> Result<(), Error<T::Error>> {
        if let Some(mode) = P::CHIP.mode(config.0.as_ref()) {
            self.transport.clocks().check_mode(mode)?;
        }
        self.shadow.want(config.0);
        self.flush(None)
    }

    /// Sets the fields that an output mode needs.
    pub fn set_mode<D: Mode<P>>(&mut self) -> Result<(), Error<T::Error>> {
        self.transport.clocks().check_mode(D::INDEX)?;
        let before = self.shadow.wanted;
        let mut next = before;
        P::CHIP.select_mode(next.as_mut(), D::INDEX);
        let touched = |slot: usize| {
            let changed = P::CHIP.get(before.as_ref(), slot) ^ P::CHIP.get(next.as_ref(), slot);
            P::CHIP.mode_mask(D::INDEX, slot) | changed
        };
        let slots = self.shadow.edit(next, touched)?;
        self.flush(Some(slots))
    }

    /// Sets a number that is spread over several fields.
    pub fn set_field(
        &mut self,
        field: &Field<'_>,
        number: i64,
    ) -> Result<(), Error<T::Error>> {
        let mut next = self.shadow.wanted;
        P::CHIP.set_field(next.as_mut(), field, number);
        let slots = self.shadow.edit(next, |slot| field.mask_in(slot))?;
        // A chip may act on the whole value when one piece is written, so all are, in order.
        for piece in field.pieces {
            let slot = usize::from(piece.slot);
            if slots.has(slot) {
                self.send_wanted(slot)?;
            }
        }
        Ok(())
    }

    /// Sets the codes nearest to `target`, and returns their amount.
    pub fn set_quantity(
        &mut self,
        index: usize,
        channel: usize,
        target: i64,
    ) -> Result<i64, Error<T::Error>> {
        let mut next = self.shadow.wanted;
        let amount = P::CHIP.set_quantity(next.as_mut(), index, channel, target)?;
        let quantity = P::CHIP.quantities.get(index);
        let touched = |slot| quantity.map_or(0, |quantity| quantity.mask_in(channel, slot));
        let slots = self.shadow.edit(next, touched)?;
        self.flush(Some(slots))?;
        Ok(amount)
    }
}
