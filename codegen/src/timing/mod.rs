//! From the limits of a part, a sensor and a board to a schedule.
//!
//! ```text
//! part, sensor, board --pairing--> wires --rules--> network --pixel, line--> pulses --> schedule
//! ```
//!
//! A *tick* is one cycle of the clock that makes the signals. Each edge is a whole number of ticks,
//! and each limit bounds the difference of two. The checker is `afe_runtime::sim::watch`, which
//! shares no code with this.

mod unfit;
pub mod words;

// Which signals there are, and whether the chips suit each other.
mod hookup;
mod inputs;
mod pairing;
mod pins;
mod wires;

// Differences of whole numbers, with no thought of signals.
mod network;
mod spread;

// Limits as such differences.
mod builder;
mod margin;
mod outcome;
mod rules;
mod train;

// The edges of a pixel, and then those of a line.
mod draft;
mod line;
mod pixel;

mod arrivals;
mod lengths;
mod rehearsal;
mod schedule;
mod solution;
mod solve;

mod blame;
mod solved;

pub use blame::{FINE_TICK_HZ, solve};
pub use hookup::Hookup;
pub use inputs::{Input, Inputs, WORD_PINS};
pub use line::Layout;
pub use margin::{Arrow, Margin};
pub use pairing::Pairing;
pub use pins::{Connection, STEP};
pub use rehearsal::rehearse;
pub use schedule::{Pattern, Schedule, Segment, Step};
pub use solution::{Landmarks, Solution};
pub use solve::Rates;
pub use solved::Solved;
pub use unfit::{About, Unfit};
pub use wires::{Made, Owner, Wire, on_board, wire_name};
