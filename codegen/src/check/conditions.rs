//! Conditions such as `{ setup.mode: [cds, sha] }` name settings, and values that those take.

use afe_runtime::describe::Test;

use super::checker::Checker;
use super::references;
use crate::diagnostic::At;
use crate::model::{Fault, Field, Kind};
use crate::syntax::{Opt, Tests};

/// The lowest and the highest of some neighbouring codes.
type CodeRange = (u32, u32);

/// Joins ranges that follow one another. The first code stays first, since it is the one to write.
fn join_neighbours(ranges: impl IntoIterator<Item = CodeRange>) -> Vec<CodeRange> {
    let mut joined: Vec<CodeRange> = Vec::new();
    for (low, high) in ranges {
        match joined.last_mut() {
            Some((_, end)) if end.checked_add(1) == Some(low) => *end = high,
            _ => joined.push((low, high)),
        }
    }
    joined
}

/// The codes of a value, or of a range of numbers such as `-3..12`.
fn code_ranges(field: &Field, text: &str) -> Result<Vec<CodeRange>, Fault> {
    if let Kind::Number(_) = field.kind
        && let Some((first, last)) = text.split_once("..")
    {
        let first = number(field, first)?;
        let last = number(field, last)?;
        return Ok(codes_between(field, first.min(last), first.max(last)));
    }
    let codes = field.codes(text)?;
    Ok(codes.into_iter().map(|code| (code, code)).collect())
}

fn number(field: &Field, text: &str) -> Result<i64, Fault> {
    let code = field.codes(text)?[0];
    Ok(field.coding().decode(code, field.width))
}

/// The codes of the numbers from `lowest` to `highest`.
fn codes_between(field: &Field, lowest: i64, highest: i64) -> Vec<CodeRange> {
    // Within either sign, codes run the same way as numbers or the opposite way.
    let from_zero_up = (lowest.max(0), highest);
    let below_zero = (lowest, highest.min(-1));
    let mut ranges = Vec::new();
    for (low, high) in [from_zero_up, below_zero] {
        if low <= high {
            let first = field.coding().encode(low, field.width);
            let last = field.coding().encode(high, field.width);
            ranges.push((first.min(last), first.max(last)));
        }
    }
    ranges
}

/// A test for each field of a condition.
pub fn tests<'a>(cx: &mut Checker<'a>, given: &At<Tests>) -> Option<&'a [Test<'a>]> {
    let tests = cx.all(&given.entries, |cx, (path, values)| {
        let (bits, field) = references::setting(cx, path)?;
        let ranges = cx.all(&values.items, |cx, value| {
            cx.found(value.span, code_ranges(&field, value))
        })?;
        let ranges = join_neighbours(ranges.concat());
        Some(Test::new(bits, cx.slice(&ranges)))
    })?;
    if tests.is_empty() {
        let help = "write `{ register.field: value }`";
        return cx.fail_if_complete(given.span, "this names no field", help);
    }
    Some(cx.slice(&tests))
}

/// As [`tests`]. A condition that is absent has none.
pub fn optional_tests<'a>(cx: &mut Checker<'a>, given: &Opt<Tests>) -> Option<&'a [Test<'a>]> {
    match given {
        Some(given) => tests(cx, given),
        None => Some(&[]),
    }
}

/// The test that a field, in whichever slot, holds a code that has a name.
pub fn holds_named_code<'a>(cx: &Checker<'a>, field: &Field) -> Test<'a> {
    let mut codes: Vec<u32> = field.named_codes().collect();
    codes.sort_unstable();
    let ranges = join_neighbours(codes.into_iter().map(|code| (code, code)));
    Test::new(field.bits(0), cx.slice(&ranges))
}
