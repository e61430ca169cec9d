//! Pictures and tables of samples.

pub mod read;
pub mod shape;
pub mod write;
