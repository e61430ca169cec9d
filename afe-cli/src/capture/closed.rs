//! Formats that are not read, and how to export from each.

use std::path::Path;

use anyhow::{Result, bail};

use crate::files;

pub const LOGIC_2: &str = "this is a session of Saleae's Logic 2, whose format is closed; there, \
    choose File > Export Raw Data, as CSV or binary";
pub const ILA: &str = "this is Vivado's own file of ILA data; export it as CSV, as with \
    `write_hw_ila_data -csv_file`";

const SCOPE: &str = "this is an oscilloscope's own format; save the waveform as CSV";
const SIMULATOR: &str = "this is a simulator's own format; have it write VCD or FST";

/// The endings of names, with what to say of a file that is in no format that is read.
const ADVICE: [(&[&str], &str); 7] = [
    (&["sal"], LOGIC_2),
    (
        &["logicdata"],
        "this is a session of Saleae's Logic 1, whose format is closed; export its data as CSV or VCD",
    ),
    (
        &["kvdat"],
        "this is a session of Kingst's software; export its data as CSV",
    ),
    (
        &["stp"],
        "this is SignalTap's own file; in Quartus, export its data as CSV or VCD",
    ),
    (&["wfm", "isf", "trc", "h5", "tss"], SCOPE),
    (
        &["ghw", "wlf", "wdb", "fsdb", "vpd", "lxt", "lx2", "vzt"],
        SIMULATOR,
    ),
    (
        &["gz", "bz2", "xz", "zst"],
        "this is compressed; unpack it, or pipe it in and give `-` for its name",
    ),
];

fn advice(path: &Path) -> Option<&'static str> {
    let extension = files::extension(path);
    let is_own = |(endings, _): &&(&[&str], &str)| endings.contains(&extension.as_str());
    ADVICE.iter().find(is_own).map(|(_, advice)| *advice)
}

/// Whether a name is that of an instrument's or a simulator's own file.
pub fn is_named(path: &Path) -> bool {
    [
        "sal",
        "logicdata",
        "kvdat",
        "stp",
        "ila",
        "wfm",
        "isf",
        "ghw",
        "wlf",
        "wdb",
        "fsdb",
        "vpd",
    ]
    .contains(&files::extension(path).as_str())
}

/// Replaces the error for a file that could not be opened, if its name says why.
pub fn explain<T>(opened: Result<T>, path: Option<&Path>) -> Result<T> {
    match path.and_then(advice) {
        Some(advice) if opened.is_err() => bail!(advice),
        _ => opened,
    }
}
