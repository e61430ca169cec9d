//! The driver's state, and what it can answer without touching the chip.

use core::marker::PhantomData;

use super::config::Config;
use super::shadow::Shadow;
use crate::error::Error;
use crate::part::access::Stored;
use crate::part::{Part, Register};

/// What a generated driver wraps. `M` says how it waits: `Blocking` or `Async`.
#[derive(Debug)]
pub struct Driver<P: Part, T, M> {
    pub(crate) transport: T,
    pub(crate) shadow: Shadow<P>,
    waiting: PhantomData<M>,
}

impl<P: Part, T, M> Driver<P, T, M> {
    /// A driver that knows nothing of the chip yet.
    pub const fn new(transport: T) -> Self {
        Self {
            transport,
            shadow: Shadow::NEW,
            waiting: PhantomData,
        }
    }

    /// The same, whose `resync` will give the chip these settings and none before them.
    pub fn wanting(transport: T, config: &Config<P>) -> Self {
        let mut driver = Self::new(transport);
        driver.shadow.want(config.0);
        driver
    }

    /// Gives back the transport.
    pub fn release(self) -> T {
        self.transport
    }

    /// The register in a slot.
    #[inline(always)]
    pub fn handle<R: Register<Part = P>, A>(&mut self, slot: usize) -> Handle<'_, T, M, R, A> {
        Handle {
            driver: self,
            slot,
            access: PhantomData,
        }
    }

    /// The settings that the chip is to have.
    pub fn wanted(&self) -> P::Image {
        self.shadow.wanted
    }

    /// Whether the chip is known to have them.
    pub fn is_synced(&self) -> bool {
        (0..P::CHIP.stored).all(|slot| self.shadow.known.has(slot) || self.shadow.is_locked(slot))
    }
}

/// One register of a chip, from the driver's method of the same name.
///
/// `R` is the register's value and `A` says what can be done with it: see
/// [`access`](crate::part::access).
#[derive(Debug)]
#[must_use = "a handle does nothing until it is read or written"]
pub struct Handle<'a, T, M, R: Register, A> {
    pub(crate) driver: &'a mut Driver<R::Part, T, M>,
    pub(crate) slot: usize,
    access: PhantomData<A>,
}

impl<T, M, R: Register, A> Handle<'_, T, M, R, A> {
    /// The value that the chip holds, from the shadow. `None` if it is not known: before `init`,
    /// after a frame that failed, or while the chip itself sets the register.
    pub fn shadow(self) -> Option<R>
    where
        A: Stored,
    {
        let raw = self.driver.shadow.value::<()>(self.slot).ok()?;
        Some(R::from_raw(raw))
    }

    /// Types what the chip answered, or refuses it.
    pub(crate) fn typed<E>(slot: usize, value: u32) -> Result<R, Error<E>> {
        let chip = <R::Part as Part>::CHIP;
        let invalid = Error::Invalid {
            address: chip.address(slot),
            value,
        };
        let Some(slot) = chip.slots.get(slot) else {
            return Err(invalid);
        };
        let kept = R::FIELDS | slot.fixed;
        let cleaned = (value & kept) | (slot.init & !kept);
        match slot.validate(cleaned, R::FIELDS) {
            Ok(()) => Ok(R::from_raw(cleaned)),
            Err(_) => Err(invalid),
        }
    }
}
