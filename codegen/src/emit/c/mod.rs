//! A part or a board as C99.
//!
//! The logic is fixed, in the headers under `fixed/`, and follows the runtime's. A part's source
//! file defines constants and tables, and then includes those headers, so that a compiler drops
//! what the part has no use for.

mod fixed;
mod names;
mod text;

mod rows;
mod times;

mod emitter;

mod amounts;
mod modes;
mod port;
mod registers;
mod tables;

mod part;
mod pio;

mod board;
mod captured;

pub use captured::function as captured;
use emitter::Emitter;
use names::Names;
use text::Code;

use super::notice::{MARK, of_loose_file};
use crate::host::Firmware;
use crate::model::Part;

/// Each file's name, and its text.
type Files = Vec<(String, String)>;

fn files(names: &Names, code: Code, shared: &[(&str, &str)], source: &str) -> Files {
    let notice = of_loose_file(source);
    let own = [("h", code.header), ("c", code.source)].map(|(ending, text)| {
        let name = format!("{}.{ending}", names.file);
        (name, format!("/* {notice} */\n{text}"))
    });
    let shared = shared.iter().map(|(name, text)| {
        // A checkout on Windows may have changed the ends of the lines.
        let text = text.replace("\r\n", "\n");
        ((*name).to_owned(), format!("/* {MARK}. */\n{text}"))
    });
    own.into_iter().chain(shared).collect()
}

/// A part's files, and those that they include. `source` is the name of its description.
pub fn part_files(part: &Part<'_>, source: &str) -> Files {
    let emitter = Emitter::new(part);
    files(
        &emitter.names,
        part::code(&emitter),
        fixed::OF_PARTS,
        source,
    )
}

/// The same of a board. Those of its part must be beside them.
pub fn board_files(firmware: &Firmware<'_, '_>, source: &str) -> Files {
    let names = Names::new(&firmware.plan.board.named.name);
    files(
        &names,
        board::code(firmware, &names),
        fixed::OF_BOARDS,
        source,
    )
}
