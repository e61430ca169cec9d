// @generated from `mod asynch` in ../verify.rs. Edit that, and run `cargo xtask gen`.

use super::{Differences, VerifyError, checked};
use crate::driver::shadow::Slots;
use crate::driver::state::Driver;
use crate::part::Part;
use crate::transport::traits::Blocking;
use crate::transport::traits::blocking::Readable;

impl<P: Part, T: Readable<P>> Driver<P, T, Blocking> {
    /// Reads every register that can be read, and compares it with its wanted value.
    pub fn verify(&mut self) -> Result<(), VerifyError<P, T::Error>> {
        let wanted = self.shadow.wanted;
        let mut found = wanted;
        let note = |slot: usize, value: u32| P::CHIP.set(found.as_mut(), slot, value);
        self.read_each(checked::<P>(&wanted), note)?;

        let mut slots = Slots::NONE;
        for slot in checked::<P>(&wanted) {
            let value = P::CHIP.get(found.as_ref(), slot);
            let is_same = self.shadow.record_read(slot, value);
            slots.set(slot, !is_same);
        }
        if slots == Slots::NONE {
            return Ok(());
        }
        Err(VerifyError::Differs(Differences {
            slots,
            wanted,
            found,
        }))
    }
}
