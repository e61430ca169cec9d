//! `afe timing`.

mod args;
mod report;

pub use args::Args;
