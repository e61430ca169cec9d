//! Laws can be worked in 64-bit integers, have no pole, and can be searched quickly.

mod conversion;
mod law;
mod quantity;
mod source;
mod table;
mod term;

pub use quantity::{Quantities, quantities};
