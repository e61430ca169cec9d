//! Tables, as instruments export them: a row for each change with its time in front, or a row for
//! each sample.
//!
//! No two agree on the layout. So `ila`, `signaltap`, `scope` or `analyser` first works one out
//! from the `head` of the file. Then `table` reads rows of levels, or `volts` those of an oscilloscope.

pub mod cell;
pub mod head;
pub mod rows;
pub mod times;

mod bus;
mod layout;
mod threshold;

mod analyser;
mod ila;
mod scope;
mod signaltap;

mod table;
mod volts;

mod open;

pub use open::open;
