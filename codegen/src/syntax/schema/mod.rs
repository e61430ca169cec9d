//! The JSON Schema of a description, from the same declarations as the reader.
//!
//! Any key may be given by a part or by its family, so the schema requires almost none. The
//! checker does that.

pub mod document;
pub mod values;
