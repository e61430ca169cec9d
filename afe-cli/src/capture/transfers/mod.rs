//! Tables of SPI words, as analysers export them after decoding.
//!
//! `layout` tells whose table it is, `word` reads a cell, and `table` makes transfers of the rows.

mod layout;
mod table;
mod word;

pub use table::{Transfer, Transfers, Wanted};
