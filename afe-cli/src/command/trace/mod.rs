//! `afe trace`.

mod args;
mod report;

pub use args::Args;
