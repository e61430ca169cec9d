//! One capture of the pixel bus.

use core::fmt;

mod sealed {
    pub trait Sealed {}
    impl Sealed for u8 {}
    impl Sealed for u16 {}
}

/// One capture of the bus: `u8` or `u16`.
pub trait Word: Copy + Default + fmt::Debug + sealed::Sealed + 'static {
    #[doc(hidden)]
    const BITS: u8;
    #[doc(hidden)]
    fn widen(self) -> u16;
    #[doc(hidden)]
    fn narrow(word: u16) -> Self;
    /// The low byte of each.
    #[doc(hidden)]
    fn low_bytes(words: &[Self; 4]) -> [u8; 4];
}

impl Word for u8 {
    const BITS: u8 = 8;

    #[inline(always)]
    fn widen(self) -> u16 {
        self.into()
    }

    fn narrow(word: u16) -> Self {
        word as u8
    }

    #[inline(always)]
    fn low_bytes(words: &[Self; 4]) -> [u8; 4] {
        *words
    }
}

impl Word for u16 {
    const BITS: u8 = 16;

    #[inline(always)]
    fn widen(self) -> u16 {
        self
    }

    fn narrow(word: u16) -> Self {
        word
    }

    #[inline(always)]
    fn low_bytes(words: &[Self; 4]) -> [u8; 4] {
        words.map(|word| word as u8)
    }
}
