//! Finding a part, and giving its registers values.
//!
//! `assign` reads what the user typed and `wishes` turns it into frames to send. `wording` has the
//! sentences for values that a part refuses.

pub mod amount;
mod assign;
pub mod parts;
mod wishes;
pub mod wording;

pub use wishes::{Settings, Wish};
