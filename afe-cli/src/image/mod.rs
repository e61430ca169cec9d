//! Pictures and tables of samples.
//!
//! On the way out, `shape` makes rows of a dump's lines and `write` puts them in a file, with
//! `fits`, `png` and `tiff` for those formats. On the way in, `read` loads a picture and `scan` makes words of it.

mod background;
mod crop;
mod fits;
mod kept;
mod png;
mod read;
mod scan;
mod shade;
mod shape;
mod sheet;
mod tiff;
mod write;

pub use background::write_in_background;
pub use crop::Crop;
pub use read::Picture;
pub use scan::Scan;
pub use shape::Shaper;
pub use sheet::Sheet;
pub use write::{Format, Writer};
