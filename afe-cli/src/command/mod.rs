//! Arguments in, messages out. `cli` is the way in, and each subcommand has a file of its name.
//!
//! The doc comments on the structs and fields that clap derives from are the text of `--help`.

// The subcommands.
mod calibrate;
mod capacitor;
mod check;
mod chips;
mod completions;
mod decode;
mod encode;
mod explain;
mod generate;
mod new;
mod simulate;
mod timing;
mod trace;

// What several of them share.
mod board_file;
mod capture_args;
mod dump_args;
mod exit;
mod frames;
mod json;
mod part;
mod rig;
mod sheet;
mod table;
mod table_args;
mod values;

mod cli;

pub use cli::main;
