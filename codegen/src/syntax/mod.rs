//! From the bytes of a file to typed syntax. Nothing here is checked beyond its form.
//!
//! ```text
//! bytes --text--> string --yaml--> nodes --merge, family--> nodes of a part --part--> language
//! ```

mod collections;
mod family;
mod file;
mod language;
mod merge;
mod node;
mod notation;
mod optional;
mod part;
mod reader;
mod scalar;
#[cfg(feature = "schema")]
mod schema;
pub mod text;
mod yaml;

pub use collections::{Either, List, Many, Map, Tests};
pub use family::{FORMAT, members};
pub use file::{FileKind, Whole, read_whole};
pub use language::*;
pub use node::Node;
pub use notation::{Notation, Symbol};
pub use optional::{Opt, entries, is_set, items, span_of, text_of};
pub use part::{Parsed, read};
pub use reader::Assumption;
pub use scalar::Reset;
#[cfg(feature = "schema")]
pub use schema::document::json_schema;
pub use yaml::parse as parse_yaml;
