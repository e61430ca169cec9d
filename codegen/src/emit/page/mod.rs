//! A part's reference page.

mod analog;
mod markdown;
mod output;
mod phrase;
mod registers;
mod rules;
mod serial;

use crate::emit::prose::{escape, inline};
use crate::model::Part;
use markdown::Page;

fn introduction(page: &mut Page, part: &Part<'_>) {
    page.text(&format!("# {}", inline(&part.title())));
    if let Some(doc) = &part.named.doc {
        page.text(&escape(doc));
    }
    let name = &part.named.name;
    let mut summary = format!("`afe-{name}` is a `no_std` driver with pixel decoders.");
    if let Some(datasheet) = &part.datasheet {
        summary += &format!(" The facts come from: {}.", inline(datasheet));
    }
    page.text(&summary);
}

fn assumptions(page: &mut Page, part: &Part<'_>) {
    let rows = part.assumptions.iter().map(|assumption| {
        let fact = assumption.path.join(".");
        [inline(&fact), inline(&assumption.why)]
    });
    page.section("What is assumed", ["Fact", "Why"], rows);
}

pub fn page(part: &Part<'_>) -> String {
    let mut page = Page::default();
    introduction(&mut page, part);
    serial::port(&mut page, part);
    serial::timing(&mut page, part);
    serial::clocks(&mut page, part);
    registers::overview(&mut page, part);
    registers::fields(&mut page, part);
    registers::joined(&mut page, part);
    output::modes(&mut page, part);
    output::sequences(&mut page, part);
    analog::quantities(&mut page, part);
    rules::rules(&mut page, part);
    rules::power_down(&mut page, part);
    assumptions(&mut page, part);
    page.finish()
}
