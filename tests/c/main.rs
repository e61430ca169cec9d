//! Generated C, under other people's compilers and simulators, and beside the Rust drivers.
//!
//! The tests that need more than Rust are ignored; `cargo xtask ci` runs them.

#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "../suite/dice.rs"]
mod dice;
#[path = "../suite/project.rs"]
mod project;
#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "../suite/run.rs"]
mod run;

mod arguments;
mod calls;
mod subjects;
mod tools;

mod programs;
mod text;
mod twins;
mod warnings;
