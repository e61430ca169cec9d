//! A term in dB joins a product in V/V, or one in V/V a sum in dB, as a table.

use afe_runtime::describe::{Law, Term};

use super::law::TOO_LARGE;
use crate::check::checker::Checker;
use crate::diagnostic::At;
use crate::syntax::{self, Unit};

const MICRO: f64 = 1e6;

/// A search tries every line of a table, so the finest term must keep its law.
const MOST_CODES: i64 = 64;

/// A term whose amounts are in `own`, with them in the unit of its quantity.
pub fn converted<'a>(
    cx: &mut Checker<'a>,
    term: Term<'a>,
    own: &At<Unit>,
    quantity: &syntax::Quantity,
) -> Option<Term<'a>> {
    let convert: fn(f64) -> f64 = match (own.value, quantity.unit.value) {
        (one, other) if one == other => return Some(term),
        (Unit::Ratio, Unit::Decibels) => |ratio| 20.0 * ratio.log10(),
        (Unit::Decibels, Unit::Ratio) if quantity.sum.is_none() => |db| 10f64.powf(db / 20.0),
        _ => {
            let message = "only a term in `V/V` can join gains in `dB`, or one in `dB` a `product`";
            return cx.fail(own.span, message);
        }
    };
    if term.steps() > MOST_CODES {
        let message = format!("a term in another unit has {MOST_CODES} codes at most");
        let help = "give the quantity the unit of its finest term";
        return cx.fail_with_help(own.span, message, help);
    }
    let mut table = Vec::new();
    for number in (0..term.steps()).map(|step| term.number(step)) {
        let amount = convert(term.amount(number)? as f64 / MICRO) * MICRO;
        if !amount.is_finite() {
            return cx.fail(own.span, "a gain of 0 or less has no figure in dB");
        }
        cx.require(amount.abs() < f64::from(i32::MAX), own.span, TOO_LARGE)?;
        table.push((number as i32, amount.round() as i32));
    }
    Some(Term::new(term.fields, Law::Table(cx.slice(&table))))
}
