//! Value change dumps (IEEE 1364, section 18), with what simulators add: VHDL's levels, strings,
//! attributes, and times with fractions.
//!
//! The `vcd` crate refuses those, and `wellen` holds a whole file's changes in memory.

mod changes;
mod header;
mod tokens;

pub use changes::open;
pub use header::start_in;
