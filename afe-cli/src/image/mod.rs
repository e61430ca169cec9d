//! Pictures and tables of samples.
//!
//! On the way out, `shape` makes rows of a dump's lines and `write` puts them in a file, with
//! `encode` for PNG and TIFF. On the way in, `read` loads a picture and `scan` makes words of it.

mod background;
mod crop;
mod encode;
mod read;
mod scan;
mod shape;
mod sheet;
mod write;

pub use background::write_in_background;
pub use crop::Crop;
pub use read::Picture;
pub use scan::Scan;
pub use shape::Shaper;
pub use sheet::Sheet;
pub use write::{Format, Writer};
