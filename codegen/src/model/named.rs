//! The name of an item, for people and for Rust.

/// A name from the description, its identifier, and what is said of it.
#[derive(Clone, Debug, Default)]
pub struct Named {
    /// As the description writes it.
    pub name: String,
    /// As generated code writes it.
    pub ident: String,
    /// The item's `doc` key.
    pub doc: Option<String>,
}
