//! A part's reference page.

use super::markdown::Page;
use super::{analog, opening, output, registers, rules, serial, timing};
use crate::model::Part;

/// `has_diagram` is whether there is a file with the diagram beside it.
pub fn page(part: &Part<'_>, has_diagram: bool) -> String {
    let mut page = Page::default();
    let name = &part.named.name;
    let ours = format!("`afe-{name}` is a `no_std` driver with pixel decoders.");
    let source = part.datasheet.as_deref();
    opening::introduction(&mut page, &part.title(), &part.named, &ours, source);
    serial::port(&mut page, part);
    serial::timing(&mut page, part);
    serial::clocks(&mut page, part);
    registers::overview(&mut page, part);
    registers::fields(&mut page, part);
    registers::joined(&mut page, part);
    output::modes(&mut page, part);
    output::sequences(&mut page, part);
    timing::pixel_side(&mut page, part, has_diagram);
    analog::quantities(&mut page, part);
    rules::rules(&mut page, part);
    rules::power_down(&mut page, part);
    opening::assumptions(&mut page, &part.assumptions);
    page.finish()
}
