//! Printing a list of frames, as `afe encode` and `afe explain` do.

use std::io::{self, Write};

use serde_json::Value;

use crate::traffic::Explained;

pub fn print(frames: &[Explained<'_>], as_json: bool) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if as_json {
        let list: Value = frames.iter().map(Explained::json).collect();
        return writeln!(out, "{list:#}");
    }
    for frame in frames {
        writeln!(out, "{frame}")?;
    }
    Ok(())
}
