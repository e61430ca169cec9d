//! A term is a step, a law or a table, and gives no amount to a reserved code.

use std::collections::BTreeMap;

use afe_runtime::describe::{Law, Term};

use super::law::{self, Coefficients, TOO_LARGE};
use super::source::{self, Source};
use super::table;
use crate::check::amounts;
use crate::check::checker::Checker;
use crate::diagnostic::At;
use crate::model::Field;
use crate::number::{Amount, Fraction};
use crate::syntax::{self, Opt, span_of};

/// A term, and the name by which the chain refers to it.
pub struct NamedTerm<'a> {
    pub name: String,
    pub term: Term<'a>,
    /// The term that chooses its law, and the law at each step of that.
    pub switch: Option<Box<(Self, Vec<Law<'a>>)>>,
}

/// Ten to the power `exponent` turns the term's amounts into millionths.
pub fn term<'a>(
    cx: &mut Checker<'a>,
    given: &At<syntax::Term>,
    exponent: i32,
) -> Option<NamedTerm<'a>> {
    let source = source::source(cx, &given.field)?;
    let fields = cx.slice(&source.fields);
    if let Some(span) = span_of(&given.by).or(span_of(&given.cases)) {
        return switched(cx, At::new(&given.value, span), source, exponent);
    }
    let coefficients = match (&given.step, &given.offset, &given.law, &given.table) {
        (Some(step), offset, None, None) => straight_line(cx, step, offset)?,
        (None, None, Some(law), None) => coefficients(cx, law)?,
        (None, None, None, Some(table)) => {
            let law = table::table(cx, table, &source, exponent)?;
            return Some(NamedTerm {
                name: source.name,
                term: Term::new(fields, law),
                switch: None,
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
        switch: None,
    })
}

/// A term with `by` and `cases`. The switch's amounts are left at 0.
fn switched<'a>(
    cx: &mut Checker<'a>,
    given: At<&syntax::Term>,
    source: Source<'a>,
    exponent: i32,
) -> Option<NamedTerm<'a>> {
    let has_own_law = given.step.is_some() || given.offset.is_some() || given.law.is_some();
    let has_others = has_own_law || given.table.is_some() || given.unit.is_some();
    let message = "`by` and `cases` go together, with only `field` beside them";
    cx.require(!has_others, given.span, message)?;
    let (Some(by), Some(cases)) = (&given.by, &given.cases) else {
        return cx.fail(given.span, message);
    };
    let switch = source::source(cx, by)?;
    let Some(chooser) = switch.plain.as_ref().filter(|field| field.width <= 6) else {
        return cx.fail(by.span, "name one field of 6 bits at most");
    };
    if source.plain.as_ref().is_some_and(Field::has_reserved_codes) {
        return cx.fail(
            given.field.span,
            "a field with reserved codes cannot have cases",
        );
    }
    let mut laws = BTreeMap::new();
    cx.all(&cases.entries, |cx, (name, case)| {
        let codes = cx.found(name.span, chooser.codes(name));
        let coefficients = match (&case.step, &case.offset, &case.law) {
            (Some(step), offset, None) => straight_line(cx, step, offset)?,
            (None, None, Some(law)) => coefficients(cx, law)?,
            _ => {
                return cx.fail(
                    case.span,
                    "give one of `step` (perhaps with `offset`) and `law`",
                );
            }
        };
        let law = law::rational(cx, coefficients, case.span, source.fields[0], exponent)?;
        let is_new = codes?
            .into_iter()
            .all(|code| laws.insert(code, law).is_none());
        cx.require(is_new, name.span, "this value has a case already")
    })?;
    let lacks_case = |code: &u32| !switch.is_reserved_code(*code) && !laws.contains_key(code);
    if let Some(code) = (0..1 << chooser.width).find(lacks_case) {
        return cx.fail(cases.span, format!("code {code} needs a case"));
    }

    let number = |code: &u32| chooser.coding().decode(*code, chooser.width) as i32;
    let table: Vec<(i32, i32)> = laws.keys().map(|code| (number(code), 0)).collect();
    let laws: Vec<Law<'a>> = laws.into_values().collect();
    let term = Term::new(cx.slice(&source.fields), *laws.first()?);
    let chooser = NamedTerm {
        name: switch.name,
        term: Term::new(cx.slice(&switch.fields), Law::Table(cx.slice(&table))),
        switch: None,
    };
    Some(NamedTerm {
        name: source.name,
        term,
        switch: Some(Box::new((chooser, laws))),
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
