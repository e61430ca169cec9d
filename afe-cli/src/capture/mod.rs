//! Logic captures, read as a stream of level changes.
//!
//! `open` tells the format from the contents. Each of `csv`, `sigrok` and `vcd` reads one, behind
//! the trait in `source`. `channels` finds a channel by its name.

mod channels;
mod csv;
mod open;
mod rate;
mod sigrok;
mod source;
mod vcd;

pub(crate) use open::is_named;
pub use open::{Capture, Options};
pub use source::Change;
