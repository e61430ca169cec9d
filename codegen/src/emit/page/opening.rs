//! How every page begins and ends.

use super::markdown::Page;
use crate::emit::prose::{escape, inline};
use crate::model::{Assumption, Named};

/// The title, the user's words, and a sentence of ours with the source of the facts.
pub fn introduction(page: &mut Page, title: &str, named: &Named, ours: &str, source: Option<&str>) {
    page.text(&format!("# {}", inline(title)));
    if let Some(doc) = &named.doc {
        page.text(&escape(doc));
    }
    match source {
        Some(source) => page.text(&format!("{ours} The facts come from: {}.", inline(source))),
        None => page.text(ours),
    }
}

pub fn assumptions(page: &mut Page, assumptions: &[Assumption]) {
    let rows = assumptions.iter().map(|assumption| {
        let fact = assumption.path.join(".");
        [inline(&fact), inline(&assumption.why)]
    });
    page.section("What is assumed", ["Fact", "Why"], rows);
}
