//! A table has one amount for every code that is not reserved.

use afe_runtime::describe::Law;

use super::law::TOO_LARGE;
use super::source::Source;
use crate::check::amounts;
use crate::check::checker::Checker;
use crate::diagnostic::{At, Span};
use crate::model::Field;
use crate::number::Amount;
use crate::syntax::{Either, List, Map};

/// One line of a table.
#[derive(Clone, Copy)]
struct Row {
    code: u32,
    /// In millionths of the quantity's unit.
    amount: i32,
}

/// A table as a law. Ten to the power `exponent` turns its amounts into millionths.
pub fn table<'a>(
    cx: &mut Checker<'a>,
    given: &At<Either<List<Amount>, Map<Amount>>>,
    source: &Source<'_>,
    exponent: i32,
) -> Option<Law<'a>> {
    let field = source.fields[0];
    if field.width() > 12 {
        return cx.fail(given.span, "a table serves a field of 12 bits at most");
    }
    let rows = match (&given.value, &source.plain) {
        (Either::Short(amounts), _) => rows_in_order(cx, amounts, exponent)?,
        (Either::Long(amounts), Some(plain)) => rows_by_name(cx, amounts, plain, exponent)?,
        (Either::Long(_), None) => {
            return cx.fail(given.span, "the table of a joined value is a list");
        }
    };
    check_one_row_each(cx, &rows, source, given.span)?;

    let mut table = Vec::new();
    for row in rows {
        if !source.is_reserved_code(row.code) {
            let number = field.coding.decode(row.code, field.width());
            table.push((number as i32, row.amount));
        }
    }
    Some(Law::Table(cx.slice(&table)))
}

fn millionths(cx: &mut Checker<'_>, given: &At<Amount>, exponent: i32) -> Option<i32> {
    let number = amounts::plain_number(cx, given)?;
    amounts::scaled(number, exponent).or_else(|| cx.fail(given.span, TOO_LARGE))
}

/// From a list, which starts at code 0.
fn rows_in_order(cx: &mut Checker<'_>, given: &[At<Amount>], exponent: i32) -> Option<Vec<Row>> {
    cx.all((0..).zip(given), |cx, (code, given)| {
        let amount = millionths(cx, given, exponent)?;
        Some(Row { code, amount })
    })
}

/// From a map of the field's values, each of which may have several codes.
fn rows_by_name(
    cx: &mut Checker<'_>,
    given: &Map<Amount>,
    field: &Field,
    exponent: i32,
) -> Option<Vec<Row>> {
    let mut rows = Vec::new();
    cx.all(&given.entries, |cx, (name, given)| {
        let codes = cx.found(name.span, field.codes(name));
        let amount = millionths(cx, given, exponent)?;
        rows.extend(codes?.into_iter().map(|code| Row { code, amount }));
        Some(())
    })?;
    Some(rows)
}

fn check_one_row_each(
    cx: &mut Checker<'_>,
    rows: &[Row],
    source: &Source<'_>,
    span: Span,
) -> Option<()> {
    let code_count = 1u32 << source.fields[0].width();
    for code in (0..code_count).filter(|code| !source.is_reserved_code(*code)) {
        if rows.iter().filter(|row| row.code == code).count() != 1 {
            let help = "give one for every code that is not reserved";
            return cx.fail_if_complete(span, format!("code {code} needs one amount"), help);
        }
    }
    let message = format!("the field has only {code_count} codes");
    cx.require(rows.len() <= code_count as usize, span, message)
}
