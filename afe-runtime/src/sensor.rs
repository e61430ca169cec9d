//! A line sensor, as a program holds it.

use core::ops::Range;

use crate::describe::pixel;

/// A line sensor: the constant `SENSOR` of the code that is generated from its description.
///
/// An *element* is what one output gives in one pixel period. A line has dummy and shielded
/// elements around the active ones.
#[derive(Clone, Copy, Debug)]
pub struct Sensor(pub(crate) &'static pixel::Sensor<'static>);

impl Sensor {
    #[doc(hidden)]
    pub const fn new(description: &'static pixel::Sensor<'static>) -> Self {
        Self(description)
    }

    /// The elements in a line, on each output.
    #[must_use]
    pub fn elements(self) -> usize {
        self.0.elements()
    }

    /// The elements that make the picture.
    #[must_use]
    pub fn active(self) -> Range<usize> {
        self.0.active()
    }

    /// The elements that are shielded from light, if there are any.
    #[must_use]
    pub fn shielded(self) -> Option<Range<usize>> {
        self.0.shielded()
    }
}
