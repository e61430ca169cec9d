//! Reading every register back, and what that reports.

use core::fmt;

use super::shadow::Slots;
use crate::error::Error;
use crate::part::Part;

/// One register that does not hold what was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Difference {
    /// Its name in the part's description, such as `gain.red`.
    pub register: &'static str,
    /// Its address.
    pub address: u32,
    /// What the driver wrote.
    pub wanted: u32,
    /// What the chip answered.
    pub found: u32,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} is {:#x}, not {:#x}",
            self.register, self.found, self.wanted
        )
    }
}

/// Every register that does not hold what was written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Differences<P: Part> {
    slots: Slots<P>,
    wanted: P::Image,
    found: P::Image,
}

impl<P: Part> Differences<P> {
    /// Goes through them in the order in which `init` writes them.
    pub fn iter(&self) -> impl Iterator<Item = Difference> {
        let differing = P::CHIP
            .slots_in_order()
            .filter(|index| self.slots.has(*index));
        let slots = differing.filter_map(|index| Some((index, P::CHIP.slots.get(index)?)));
        slots.map(|(index, slot)| Difference {
            register: slot.name,
            address: slot.address,
            wanted: P::CHIP.get(self.wanted.as_ref(), index),
            found: P::CHIP.get(self.found.as_ref(), index),
        })
    }
}

impl<P: Part> fmt::Debug for Differences<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl<P: Part> fmt::Display for Differences<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, difference) in self.iter().enumerate() {
            let separator = if index == 0 { "" } else { "; " };
            write!(f, "{separator}{difference}")?;
        }
        Ok(())
    }
}

#[cfg(feature = "defmt")]
impl<P: Part> defmt::Format for Differences<P> {
    fn format(&self, f: defmt::Formatter<'_>) {
        for difference in self.iter() {
            defmt::write!(f, "{} ", difference);
        }
    }
}

/// Why `verify` failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VerifyError<P: Part, E> {
    /// The registers could not be read.
    Driver(Error<E>),
    /// Some registers differ. The shadow now counts them as unknown, and `resync` mends them.
    Differs(Differences<P>),
}

impl<P: Part, E> From<Error<E>> for VerifyError<P, E> {
    fn from(error: Error<E>) -> Self {
        Self::Driver(error)
    }
}

impl<P: Part, E: fmt::Debug> fmt::Display for VerifyError<P, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Driver(error) => error.fmt(f),
            Self::Differs(differences) => differences.fmt(f),
        }
    }
}

impl<P: Part, E: fmt::Debug> core::error::Error for VerifyError<P, E> {}

#[cfg(feature = "defmt")]
impl<P: Part, E: defmt::Format> defmt::Format for VerifyError<P, E> {
    fn format(&self, f: defmt::Formatter<'_>) {
        match self {
            Self::Driver(error) => error.format(f),
            Self::Differs(differences) => differences.format(f),
        }
    }
}

/// The stored slots that can be read, and that the chip does not own under these settings.
fn checked<P: Part>(wanted: &P::Image) -> impl Iterator<Item = usize> {
    (0..P::CHIP.stored).filter(|slot| {
        let is_readable = P::CHIP
            .slots
            .get(*slot)
            .is_some_and(|slot| slot.is_readable());
        is_readable && P::CHIP.lock_on(wanted.as_ref(), *slot).is_none()
    })
}

#[rustfmt::skip]
#[path = "blocking/verify.rs"]
mod blocking;

mod asynch {
    use super::{Differences, VerifyError, checked};
    use crate::driver::shadow::Slots;
    use crate::driver::state::Driver;
    use crate::part::Part;
    use crate::transport::traits::Async;
    use crate::transport::traits::asynch::Readable;

    impl<P: Part, T: Readable<P>> Driver<P, T, Async> {
        /// Reads every register that can be read, and compares it with its wanted value.
        pub async fn verify(&mut self) -> Result<(), VerifyError<P, T::Error>> {
            let wanted = self.shadow.wanted;
            let mut found = wanted;
            let note = |slot: usize, value: u32| P::CHIP.set(found.as_mut(), slot, value);
            self.read_each(checked::<P>(&wanted), note).await?;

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
}
