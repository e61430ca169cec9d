//! Drawings of a schedule: as text, as SVG and for WaveDrom.

mod columns;
mod figure;
mod line_start;
mod pixel;
mod svg;
mod table;
mod text;
mod wavedrom;

pub use svg::svg;
pub use table::{MARGIN_HEADS, WIRING_HEADS, margin_rows, summary, wiring_rows};
pub use text::drawing;
pub use wavedrom::wavedrom;
