//! From syntax to the model. Each file guarantees one section of it, and goes on after a fault.
//!
//! `part` lists the checks in their order. Each takes the shared `Checker` as `cx`, and the syntax
//! that it checks as `given`. It returns `None` for a fault, which has been reported by then. Where
//! a `?` comes well after its call, the checks between them still run and report their own faults.

mod amounts;
mod board;
mod bursts;
mod chain;
mod channels;
mod checker;
mod clocks;
mod conditions;
mod coupling;
mod frame;
mod joined;
mod locks;
mod magnitude;
mod order;
mod output;
mod part;
mod pitfalls;
mod pixel;
mod port;
mod power;
mod quantities;
mod read_path;
mod references;
mod registers;
mod rules;
mod sequences;
mod startup;

pub use board::board;
pub use part::part;
pub use pixel::sensor;
