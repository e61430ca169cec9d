//! From the words on the pixel bus to samples.
//!
//! A *word* is one capture of the bus, with the lowest pin at bit 0; bits above the bus are
//! ignored. A *sample* is one ADC code, unscaled, in straight binary however the bus carries it.
//! A *pixel* has one sample for each channel of the
//! mode, which come out in the part's channel order whatever their order on the bus.
//!
//! - A [`Decoder`] decodes whole lines. A generated crate has one for each mode.
//! - A [`Stream`] takes words in pieces of any size, such as DMA half-buffers.
//! - A [`Plan`] is a decoder for a bus that is wired in another order, or shared by several chips.
//! - A [`Pattern`] gives each pixel's colour where a pixel is one sample.
//!
//! All of them use AVX2, AVX-512 VBMI or NEON where there is one. With the `std` feature that is
//! found out at run time, and without it from the target features of the build.

// In the order in which they build on each other.
pub(crate) mod error;
mod steps;

pub(crate) mod correction;
mod two_bytes;

mod scalar;
mod vector;

mod plan;

mod correcting;
mod stream;

mod decoder;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod reference;

pub use decoder::Decoder;
pub use error::{LengthError, PinMapError};
pub use plan::Plan;
pub use steps::NOT_WIRED;
pub use stream::{Line, Output, Stream, Unpack};
#[doc(hidden)]
pub use vector::kernel::Kernel;

pub use crate::pattern::Pattern;
pub use crate::word::Word;
