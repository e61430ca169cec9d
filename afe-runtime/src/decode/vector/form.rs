//! The shapes of recipe that have kernels of their own.

/// The shape of a recipe, so that a kernel's loops have constant lengths.
pub trait Form {
    /// Whether nibbles are packed into bytes first.
    const PACKS: bool = false;
    /// The most terms in a gather; 0 for one term with no shift.
    const TERMS: usize = 0;
    /// How many gathers a sample takes.
    const GATHERS: usize = 1;
}

/// Whole bytes, and perhaps a mask.
pub struct Bytes;
impl Form for Bytes {}

/// As [`Bytes`], after nibbles are packed.
pub struct Nibbles;
impl Form for Nibbles {
    const PACKS: bool = true;
}

/// One term, with a shift.
pub struct Shifted;
impl Form for Shifted {
    const TERMS: usize = 1;
}

/// Two terms.
pub struct Halves;
impl Form for Halves {
    const TERMS: usize = 2;
}

/// Any number of terms, from so many gathers.
pub struct Any<const GATHERS: usize>;
impl<const GATHERS: usize> Form for Any<GATHERS> {
    const TERMS: usize = 16;
    const GATHERS: usize = GATHERS;
}
