//! Finding the length of a line: the distance at which a dump is most like itself.
//!
//! Ripple and smooth shading are like themselves at many distances. So `whiten` first takes out all
//! that the pixels just before can predict. What is left repeats only from line to line: edges,
//! dummies, and the response of each pixel. `correlate` measures that at every distance, and
//! `period` takes one only if no other could be meant, and it is no `ripple`.

mod correlate;
mod find;
mod period;
mod ripple;
mod whiten;

pub use find::{LOOK_BYTES, find};
