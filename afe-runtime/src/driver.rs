//! The driver's state, and what it can answer without touching the chip.

use core::marker::PhantomData;

use crate::Error;
use crate::describe::Field;
use crate::part::access::Stored;
use crate::part::{Part, Register};
use crate::shadow::Shadow;

/// Marks a driver whose calls return when they are done.
#[derive(Debug)]
pub enum Blocking {}

/// Marks a driver whose calls are `async`.
#[derive(Debug)]
pub enum Async {}

/// What a generated driver wraps.
#[derive(Debug)]
pub struct Driver<P: Part, T, M> {
    pub(crate) transport: T,
    pub(crate) shadow: Shadow<P>,
    io: PhantomData<M>,
}

#[allow(missing_docs)]
impl<P: Part, T, M> Driver<P, T, M> {
    pub const fn new(transport: T) -> Self {
        Self {
            transport,
            shadow: Shadow::NEW,
            io: PhantomData,
        }
    }

    pub fn release(self) -> T {
        self.transport
    }

    #[inline(always)]
    pub fn handle<R: Register<Part = P>, A>(&mut self, slot: usize) -> Handle<'_, T, M, R, A> {
        Handle {
            driver: self,
            slot,
            access: PhantomData,
        }
    }

    pub fn wanted(&self) -> P::Image {
        self.shadow.wanted
    }

    pub fn is_synced(&self) -> bool {
        (0..P::CHIP.stored).all(|slot| self.shadow.known.has(slot) || self.shadow.is_locked(slot))
    }

    pub(crate) fn with_field(&self, field: &Field<'_>, number: i64) -> P::Image {
        let mut next = self.shadow.wanted;
        P::CHIP.set_field(next.as_mut(), field, number);
        next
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
        self.driver
            .shadow
            .value::<()>(self.slot)
            .ok()
            .map(R::from_raw)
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
        let cleaned = value & kept | slot.init & !kept;
        match slot.validate(cleaned, R::FIELDS) {
            Ok(()) => Ok(R::from_raw(cleaned)),
            Err(_) => Err(invalid),
        }
    }
}
