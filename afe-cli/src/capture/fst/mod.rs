//! GTKWave's FST.
//!
//! `fst-reader` gives the `header` and the signals. It would hold all times of a block in memory,
//! which for a long run is hundreds of megabytes. So `block` finds the times and each wanted
//! signal's values, `unpack` puts those in temporary files, and `changes` goes through them together.

mod numbers;
mod unpack;

mod block;
mod header;

mod changes;

pub use changes::open;
pub use header::is_fst;
