//! The driver: its shadow of the registers, and the calls that keep it true.

pub mod config;
mod read;
mod settings;
pub mod shadow;
pub mod state;
pub mod verify;
mod write;
