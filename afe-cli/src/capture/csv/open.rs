//! Telling whose table a file is.

use std::io::{Cursor, Read};

use anyhow::Result;

use super::head::Head;
use super::{analyser, ila, scope, signaltap, table, volts};
use crate::capture::options::Options;
use crate::capture::source::Source;

/// `start` is that of the file, with all of its header.
pub fn open(start: Vec<u8>, rest: Box<dyn Read>, options: &Options) -> Result<Box<dyn Source>> {
    let head = Head::new(&start);
    let whole = Box::new(Cursor::new(start.clone()).chain(rest));
    let layout = if let Some(line) = ila::find(&head) {
        ila::layout(&head, line, options)?
    } else if let Some(line) = signaltap::find(&head) {
        signaltap::layout(&head, line, options)?
    } else if let Some(found) = scope::find(&head, options) {
        return volts::open(found.layout(&head, options)?, whole, options);
    } else {
        analyser::layout(&head, options)?
    };
    table::open(layout, &head, whole)
}
