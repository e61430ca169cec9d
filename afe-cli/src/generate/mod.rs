//! Writing crates, and the copy of the runtime that they depend on.
//!
//! `crates` has the files as they should be, and `update` brings a folder into line with them.

mod crates;
mod runtime_copy;
mod runtime_source;
mod update;

pub use crates::Crates;
pub use runtime_source::RuntimeSource;
pub use update::Update;
