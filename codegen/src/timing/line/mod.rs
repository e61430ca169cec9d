//! The edges that come once in a line.
//!
//! A line is a whole number of patterns. The sensor's pulses come first, in as few patterns as
//! they allow; then the elements; then what is left of the latency, and of the exposure.

mod layout;
mod planner;

mod head;

mod body;

mod exposure;

pub use body::Line;
pub use layout::Layout;
pub use planner::Planner;
