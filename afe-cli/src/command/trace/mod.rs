//! `afe trace`.

mod args;
mod decoded;
mod margins;
mod pixels;
mod report;
mod run;

pub use args::Args;
