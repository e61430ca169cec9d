//! Names, times, rates and conditions, as the cells of tables show them.

use afe_runtime::describe::{Bits, Test, Time};

use crate::emit::prose::inline;
use crate::model::{Named, Part};

pub fn name(named: &Named) -> String {
    format!("`{}`", named.name)
}

/// What the user says of an item, on one line.
pub fn about(named: &Named) -> String {
    named.doc.as_deref().map(inline).unwrap_or_default()
}

pub fn field_list(part: &Part<'_>, fields: &[Bits]) -> String {
    let path = |bits: &Bits| format!("`{}`", part.field_path(*bits));
    let paths: Vec<String> = fields.iter().map(path).collect();
    paths.join(", ")
}

pub fn time(part: &Part<'_>, time: Time) -> String {
    match time {
        Time::Picos(picos) => format!("{} ns", picos as f64 / 1e3),
        Time::Cycles { count, clock } => {
            format!("{count} {}", name(&part.clocks[usize::from(clock)]))
        }
    }
}

pub fn megahertz(hz: u32) -> String {
    format!("{} MHz", f64::from(hz / 1_000) / 1e3)
}

fn condition(part: &Part<'_>, test: &Test<'_>) -> String {
    /// The most codes of a range that are listed one by one.
    const LISTED: u32 = 4;

    let field = part.field_at(test.bits);
    let show = |code: u32| {
        let value = field.and_then(|field| field.show(code));
        value.unwrap_or_else(|| code.to_string())
    };
    let mut values = Vec::new();
    for &(lowest, highest) in test.codes {
        if highest - lowest < LISTED {
            values.extend((lowest..=highest).map(show));
        } else {
            values.push(format!("{} to {}", show(lowest), show(highest)));
        }
    }
    // Several codes may have one name.
    values.dedup();
    let path = part.field_path(test.bits);
    format!("`{path}` = {}", inline(&values.join(" or ")))
}

/// The settings under which all of some tests hold.
pub fn conditions(part: &Part<'_>, tests: &[Test<'_>]) -> String {
    let conditions: Vec<String> = tests.iter().map(|test| condition(part, test)).collect();
    conditions.join(", ")
}
