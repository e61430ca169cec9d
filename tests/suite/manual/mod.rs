//! The examples in the README and docs/. A block's first line says what is done with it:
//!
//! - `rust`: a page's blocks are one function, which is run;
//! - `toml`: the dependencies of that program;
//! - `c`: run by `tests/c`;
//! - `console`: each command is run, and must print what follows it;
//! - `sh`: each command is run, and must succeed;
//! - `yaml file=NAME`: added to that file, for the other blocks;
//! - `LANGUAGE excerpt=PATH`: must be in that file, which other checks build or read;
//! - `text`: a drawing.

mod commands;
mod listings;
mod pages;
