//! What the frames on a serial port do to a chip, and what is wrong with them.
//!
//! `tap` turns the levels of a capture into the port's events, and `replay` does so for decoded
//! words. `follower` makes frames and problems of those, and keeps the chip's `state` and `page`;
//! `burst` takes a long frame apart. `explained` and `contents` put a frame in the datasheet's words.

pub mod burst;
mod contents;
mod explained;
mod follower;
mod page;
mod problem;
pub mod replay;
pub mod rust;
mod state;
mod tap;

pub use explained::{Explained, Sent, explain_all, reversed};
pub use follower::{Follower, Timeline};
pub use page::Page;
pub use problem::Problem;
pub use state::{SeenSlot, State};
pub use tap::{Tap, Wiring};
