//! Giving a part's registers values, as a board or the command line asks.
//!
//! `assign` reads what the user typed and `wishes` turns it into frames to send. `wording` has the
//! sentences for values that a part refuses.

pub mod amount;
pub mod wording;

mod assign;
mod wishes;

mod board;
pub mod modes;

pub use board::of_board;
pub use wishes::{Settings, Wish};
