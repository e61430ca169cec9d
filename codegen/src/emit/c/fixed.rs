//! The C that is the same for every part and board.

macro_rules! files {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("fixed/", $name)))),*]
    };
}

/// What a part's files include. No part can have one of these names.
pub const OF_PARTS: &[(&str, &str)] = files![
    "afe_runtime.h",
    "afe-tables.h",
    "afe-wires.h",
    "afe-frames.h",
    "afe-settings.h",
    "afe-shadow.h",
    "afe-send.h",
    "afe-bursts.h",
    "afe-write.h",
    "afe-apply.h",
    "afe-modes.h",
    "afe-read.h",
    "afe-amounts.h"
];

/// What a board's files include besides.
pub const OF_BOARDS: &[(&str, &str)] = files!["afe-board.h", "afe-pico.h"];

/// In these, `part_` stands for the prefix of a part or a board.
pub const PART_HEADER: &str = include_str!("templates/part.h");
pub const PART_SOURCE: &str = include_str!("templates/part.c");
pub const BOARD_HEADER: &str = include_str!("templates/board.h");
pub const BOARD_SOURCE: &str = include_str!("templates/board.c");

/// All of it.
pub fn texts() -> impl Iterator<Item = &'static str> {
    let files = OF_PARTS.iter().chain(OF_BOARDS).map(|(_, text)| *text);
    files.chain([PART_HEADER, PART_SOURCE, BOARD_HEADER, BOARD_SOURCE])
}
