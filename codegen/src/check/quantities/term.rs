//! A term is a step, a law or a table, and gives no amount to a reserved code.

use afe_runtime::describe::{Law, Term};

use super::law::{self, Coefficients, TOO_LARGE};
use super::{source, table};
use crate::check::amounts;
use crate::check::checker::Checker;
use crate::diagnostic::At;
use crate::model::Field;
use crate::number::{Amount, Fraction};
use crate::syntax::{self, Opt};

/// A term, and the name by which the chain refers to it.
pub struct NamedTerm<'a> {
    pub name: String,
    pub term: Term<'a>,
}

/// Ten to the power `exponent` turns the term's amounts into millionths.
pub fn term<'a>(
    cx: &mut Checker<'a>,
    given: &At<syntax::Term>,
    exponent: i32,
) -> Option<NamedTerm<'a>> {
    let source = source::source(cx, given)?;
    let fields = cx.slice(&source.fields);
    let coefficients = match (&given.step, &given.offset, &given.law, &given.table) {
        (Some(step), offset, None, None) => straight_line(cx, step, offset)?,
        (None, None, Some(law), None) => coefficients(cx, law)?,
        (None, None, None, Some(table)) => {
            let law = table::table(cx, table, &source, exponent)?;
            return Some(NamedTerm {
                name: source.name,
                term: Term::new(fields, law),
            });
        }
        _ => {
            let message = "give one of `step` (perhaps with `offset`), `law` and `table`";
            return cx.fail(given.span, message);
        }
    };
    let law = law::rational(cx, coefficients, given.span, fields[0], exponent)?;
    let mut term = Term::new(fields, law);

    // A search must not land on a reserved code, so such a field's law becomes a table.
    if let Some(field) = &source.plain
        && field.has_reserved_codes()
    {
        let Some(table) = amounts_of_named_codes(&term, field) else {
            return cx.fail(given.span, TOO_LARGE);
        };
        term.law = Law::Table(cx.slice(&table));
    }
    Some(NamedTerm {
        name: source.name,
        term,
    })
}

fn number_or(cx: &mut Checker<'_>, given: &Opt<Amount>, default: i128) -> Option<Fraction> {
    cx.optional_or(given, Fraction::whole(default), amounts::plain_number)
}

/// The law `step * n + offset`.
fn straight_line(
    cx: &mut Checker<'_>,
    step: &At<Amount>,
    offset: &Opt<Amount>,
) -> Option<Coefficients<Fraction>> {
    let step = amounts::plain_number(cx, step);
    let offset = number_or(cx, offset, 0);
    Some(Coefficients {
        a: step?,
        b: offset?,
        c: Fraction::whole(0),
        d: Fraction::whole(1),
    })
}

fn coefficients(cx: &mut Checker<'_>, given: &syntax::Law) -> Option<Coefficients<Fraction>> {
    let checked = Coefficients {
        a: number_or(cx, &given.a, 0),
        b: number_or(cx, &given.b, 0),
        c: number_or(cx, &given.c, 0),
        d: number_or(cx, &given.d, 1),
    };
    Some(Coefficients {
        a: checked.a?,
        b: checked.b?,
        c: checked.c?,
        d: checked.d?,
    })
}

/// Each code that has a name, with its amount; `None` if a table cannot hold one.
fn amounts_of_named_codes(term: &Term<'_>, field: &Field) -> Option<Vec<(i32, i32)>> {
    let mut table = Vec::new();
    for code in field.named_codes() {
        let number = i32::try_from(code).ok()?;
        let amount = term.amount(code.into())?;
        table.push((number, amount as i32));
    }
    Some(table)
}
