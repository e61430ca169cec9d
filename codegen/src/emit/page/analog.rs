//! The gains, offsets and other quantities that fields set.

use super::markdown::Page;
use super::phrase::{about, name};
use crate::emit::prose;
use crate::model::Part;

pub fn quantities(page: &mut Page, part: &Part<'_>) {
    let quantities = part.chip.quantities.iter().zip(&part.quantities);
    let rows = quantities.map(|(descriptor, quantity)| {
        let operator = if descriptor.product { "times" } else { "plus" };
        let terms = quantity.terms.join(&format!("` {operator} `"));
        [
            name(&quantity.named),
            prose::range(descriptor),
            format!("`{terms}`"),
            about(&quantity.named),
        ]
    });
    page.section("Quantities", ["Quantity", "Range", "From", "Meaning"], rows);
}
