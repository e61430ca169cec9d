//! The signals that clock pixels: writing a schedule as a waveform, and checking a capture's.
//!
//! `probes` finds the signals in a capture, `follower` gives their levels to the runtime's checker,
//! and `findings` puts what that measured in words.

mod findings;
mod follower;
mod probes;
mod vcd;

pub use findings::{Finding, Findings};
pub use follower::Follower;
pub use probes::{Naming, Probes};
pub use vcd::write_vcd;
