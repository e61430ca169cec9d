//! What the descriptors mean for an image. Each file builds on `values`, and `select` on `rules`.

mod amounts;
mod pattern;
mod rules;
mod select;
mod transfer;
mod values;
