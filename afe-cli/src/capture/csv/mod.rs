//! Tables of levels, as analysers export them: a row for each change with its time in front, or a
//! row for each sample.
//!
//! No two analysers agree on the layout, so `header` works it out before `table` reads the rows.

mod cell;
mod header;
mod table;

pub use table::open;
