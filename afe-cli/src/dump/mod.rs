//! Bus dumps, read as lines of samples.
//!
//! `open` finds where the lines are, with `from_capture` for a logic capture and `width` for a
//! width that is not given. `formats` tells an `npy`, a `text` and a `link` of lines with headers
//! from plain words. `read` decodes them, while `alignment` and `stuck` watch for faults.
//! `elements` cuts a sensor's lines down to their active part, `view` says what they are in a
//! picture, and `summary` has the figures of the decoded samples.

mod alignment;
mod bus;
mod colors;
mod elements;
mod formats;
mod from_capture;
mod input;
mod lanes;
mod link;
pub mod npy;
mod open;
mod options;
mod port;
mod read;
mod stuck;
mod summary;
pub mod text;
mod view;
mod warning;
pub mod waveform;
mod width;
mod wiring;

pub use bus::Bus;
pub use colors::Colors;
pub use elements::Trimmer;
pub use from_capture::{Edges, Probes};
pub use options::{NoWidth, Options, Skip, Width};
pub use read::Dump;
pub use summary::{Figures, Summary};
pub use view::View;
pub use warning::Warning;
pub use wiring::ByteOrder;
