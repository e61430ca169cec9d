//! Holding pixel signals to their limits, edge by edge and in constant memory.
//!
//! The model and `afe trace` both use it. It shares nothing with the solver but the descriptors.
//! Times are in picoseconds. In a set of levels, the part's signals begin at bit 0 and the
//! sensor's at [`SENSOR_BIT`].

mod events;
mod tally;

mod pulses;

mod distance;
mod habits;
mod listeners;
mod window;

mod checker;

pub use checker::{Happening, Setup, Watch};
pub use events::SENSOR_BIT;
pub use tally::{End, Owner, Reading, Subject, Tally};
pub use window::{Element, Taken};
