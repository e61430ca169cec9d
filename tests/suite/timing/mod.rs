//! The pixel side: the solver, the checker, the model's pins, and the commands that take a sensor.

mod bench;
pub mod waves;

mod brute;
mod command;
mod faults;
mod model;
mod pairings;
mod pictures;
mod traces;
