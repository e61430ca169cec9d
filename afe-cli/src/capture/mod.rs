//! Logic captures, read as a stream of level changes.
//!
//! `open` tells the format from the contents. Each format has a file that implements the trait in
//! `source`: it lists its signals in a `catalog`, and tells their `levels` to a tracker. `lookup`
//! finds a channel by its name. A table of decoded bytes has no levels, and is read by `transfers`.

// What every format builds on.
mod catalog;
mod gather;
mod grid;
mod levels;
mod lookup;
mod options;
mod rate;
mod source;
mod spool;
mod timescale;

// The formats.
mod archive;
mod closed;
mod csv;
mod dsview;
mod folder;
mod fst;
mod packed;
mod saleae;
mod sigrok;
mod transfers;
mod vcd;

mod open;
mod opened;

pub use catalog::Channel;
pub use gather::Gather;
pub use levels::{Change, Remark};
pub(crate) use open::is_named;
pub use open::{Contents, open, read};
pub use opened::Capture;
pub use options::{Options, Radix, Threshold};
pub use transfers::{Transfer, Transfers, Wanted};
