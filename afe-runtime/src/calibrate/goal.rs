//! What calibration aims for, and what it asks to see.

/// The codes that calibration aims for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Goal {
    /// The lowest code that a dark pixel may have.
    pub black: u16,
    /// The highest code that a white pixel may have.
    pub white: u16,
}

impl Goal {
    /// With `black` at 1 every dark pixel is just above zero.
    #[must_use]
    pub const fn new(black: u16, white: u16) -> Self {
        Self { black, white }
    }

    /// Whether both codes are clear of the ends of the range, where clipping would hide them.
    #[doc(hidden)]
    #[must_use]
    pub const fn suits(self, max_code: u16) -> bool {
        0 < self.black && self.black < self.white && self.white < max_code
    }
}

/// What the sensor is to see for a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Light {
    /// Nothing: the lamp is off, or the target is black.
    Dark,
    /// The white reference.
    White,
}
