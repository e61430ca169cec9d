//! Finding each channel's gain and offset, as the datasheets say to: the lowest offset that keeps
//! every dark pixel at or above a black level, and the highest gain that keeps the brightest white
//! pixel at or under a target.
//!
//! A driver's `calibrate` does this. It solves the part's signal chain for the settings, and so
//! needs about six lines, wherever the settings were before.

// In the order in which they build on each other.
mod error;
mod goal;
mod levels;

mod channel;
mod ladder;

mod fit;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod solver;

mod search;

mod run;

pub use error::{CalibrationError, Problem};
pub use goal::{Goal, Light};
pub use levels::Levels;
#[doc(hidden)]
pub use levels::Tally;
