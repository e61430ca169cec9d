//! `afe trace`.

mod args;
mod margins;
mod pixels;
mod report;

pub use args::Args;
