//! From a schedule to what a host runs. All that can fail does so here, before any emitter.
//!
//! A [`Plan`] is what every host needs: the `score` of levels at its pins, the `startup` of the
//! part, and the `lanes` of the bus. [`Firmware`] adds a table of port values with its `pace`, and
//! the `pio` programs. A [`Circuit`] adds what logic needs.

mod lanes;
mod score;
mod startup;

mod plan;

mod circuit;
mod pace;
pub mod pio;

mod firmware;

pub use circuit::Circuit;
pub use firmware::Firmware;
pub use lanes::Lanes;
pub use pace::{Change, Pace};
pub use plan::Plan;
pub use score::{Output, Rhythm, Score};
pub use startup::{SerialPin, Startup};
