//! What the reader of each format provides.

use anyhow::Result;

use super::catalog::{Catalog, Channel};
use super::levels::Tracker;

/// A capture whose header has been read.
pub trait Source {
    /// Its signals.
    fn catalog(&self) -> &Catalog;

    /// Tells `tracker` the levels of the `wanted` channels, each by its place among them.
    fn run(&mut self, wanted: &[Channel], tracker: &mut Tracker<'_>) -> Result<()>;
}
