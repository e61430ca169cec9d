//! The reference pages of a part, a sensor and a board.

mod markdown;
mod opening;
mod phrase;

mod analog;
mod output;
mod registers;
mod rules;
mod serial;
pub mod timing;
mod waves;

pub mod board;
pub mod part;
pub mod sensor;
