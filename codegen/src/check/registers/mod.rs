//! Registers have addresses of their own that the frame can carry, and a value for `init` that is
//! never a guess.
//!
//! Each is first checked by itself, as a `Draft`. `slots` then checks them together and lays them
//! out.

mod addresses;
mod broadcast;
mod draft;
mod fields;
mod initial;
mod naming;
mod overlaps;
mod pages;
mod slots;
mod variants;

pub use fields::coding;
pub use slots::declare;
