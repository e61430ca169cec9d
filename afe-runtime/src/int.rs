//! Integers exactly as wide as a field.
//!
//! Unsigned, two's complement and offset-binary fields use the types of [`arbitrary_int`], such as
//! [`u5`] and [`i9`]. For a value known only at run time use `try_new`, which returns an `Err` if
//! it does not fit. For a literal use [`fit!`](crate::fit), which refuses to compile if it does
//! not. (`u5::new` refuses too in a `const`, but anywhere else it panics.)

pub use arbitrary_int::TryNewError;
pub use arbitrary_int::prelude::*;

use crate::coding::{Coding, ones};
use crate::error::OutOfRange;
use crate::units::Unit;

/// Makes a field value from a constant, and does not compile if the constant does not fit.
///
/// ```
/// use afe_runtime::{fit, int::{SignMagnitude, u5}};
///
/// assert_eq!(fit!(u5, 12).value(), 12);
/// assert_eq!(fit!(SignMagnitude<9>, -19).value(), -19);
/// ```
///
/// ```compile_fail
/// afe_runtime::fit!(afe_runtime::int::u6, 70);
/// ```
#[macro_export]
macro_rules! fit {
    ($type:ty, $value:expr) => {
        const {
            match <$type>::try_new($value) {
                ::core::result::Result::Ok(value) => value,
                ::core::result::Result::Err(_) => ::core::panic!(
                    "{}",
                    ::core::concat!(
                        ::core::stringify!($value),
                        " does not fit ",
                        ::core::stringify!($type)
                    )
                ),
            }
        }
    };
}

/// A number that a chip stores as a sign bit and a magnitude, in `BITS` bits together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SignMagnitude<const BITS: u8>(i32);

impl<const BITS: u8> SignMagnitude<BITS> {
    /// The highest value.
    pub const MAX: Self = Self(ones(BITS - 1) as i32);
    /// The lowest value, which is minus the highest.
    pub const MIN: Self = Self(-Self::MAX.0);

    /// Checks a value.
    ///
    /// # Errors
    /// If it lies outside [`Self::MIN`] to [`Self::MAX`].
    pub const fn try_new(value: i32) -> Result<Self, OutOfRange> {
        if value < Self::MIN.0 || value > Self::MAX.0 {
            return Err(OutOfRange::new(Self::MIN.0, Self::MAX.0, Unit::Code));
        }
        Ok(Self(value))
    }

    /// The number.
    #[must_use]
    pub const fn value(self) -> i32 {
        self.0
    }

    /// From the lowest `BITS` bits of a code. Negative zero is zero.
    #[doc(hidden)]
    #[must_use]
    pub const fn from_code(code: u32) -> Self {
        Self(Coding::SignMagnitude.decode(code, BITS) as i32)
    }

    #[doc(hidden)]
    #[must_use]
    pub const fn code(self) -> u32 {
        Coding::SignMagnitude.encode(self.0 as i64, BITS)
    }
}

impl<const BITS: u8> TryFrom<i32> for SignMagnitude<BITS> {
    type Error = OutOfRange;

    fn try_from(value: i32) -> Result<Self, OutOfRange> {
        Self::try_new(value)
    }
}

impl<const BITS: u8> From<SignMagnitude<BITS>> for i32 {
    fn from(number: SignMagnitude<BITS>) -> Self {
        number.0
    }
}

/// A place in an array of `COUNT` registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Index<const COUNT: usize>(usize);

impl<const COUNT: usize> Index<COUNT> {
    /// Checks an index.
    ///
    /// # Errors
    /// If it is `COUNT` or more.
    pub const fn try_new(index: usize) -> Result<Self, OutOfRange> {
        if index >= COUNT {
            return Err(OutOfRange::new(0, COUNT as i32 - 1, Unit::Code));
        }
        Ok(Self(index))
    }

    /// The index.
    #[must_use]
    pub const fn value(self) -> usize {
        self.0
    }

    /// Every index, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..COUNT).map(Self)
    }
}
