//! The terms of a quantity fit together, and a search through them is short.

use std::slice;

use afe_runtime::describe::{Bits, Law, Quantity, Switch, Term, Unit};

use super::conversion::converted;
use super::law::TOO_LARGE;
use super::term::{self, NamedTerm};
use crate::check::checker::Checker;
use crate::check::references;
use crate::diagnostic::{At, Span};
use crate::syntax::{self, Description, entries};
use crate::{limits, model, names};

/// The checked `quantities` section.
pub struct Quantities<'a> {
    /// Runs beside `descriptors`.
    pub named: Vec<model::Quantity>,
    pub descriptors: Vec<Quantity<'a>>,
}

/// The quantities that are sound, in the order written.
pub fn quantities<'a>(cx: &mut Checker<'a>, description: &Description) -> Quantities<'a> {
    let given = entries(&description.quantities);
    let given = cx.limited(given, limits::QUANTITIES, "quantities");
    let checked = cx.keep_valid(given, |cx, (name, given)| {
        let named = cx.named(name, |name| names::prefixed("set", name), &given.doc);
        let (descriptor, terms) = quantity(cx, name, given)?;
        let named = named?;
        let getter = names::prefixed("actual", name);
        let free = cx.claim_methods(&[&named.ident, &getter], name);
        free.then_some((model::Quantity { named, terms }, descriptor))
    });
    let (named, descriptors) = checked.into_iter().unzip();
    Quantities { named, descriptors }
}

/// The descriptor of a quantity, and the names of its terms.
fn quantity<'a>(
    cx: &mut Checker<'a>,
    name: &At<String>,
    given: &syntax::Quantity,
) -> Option<(Quantity<'a>, Vec<String>)> {
    // Ten to the power `exponent` turns the amounts that are given into millionths of `unit`.
    let (unit, exponent) = match given.unit.value {
        syntax::Unit::Ratio => (Unit::Ratio, 6),
        syntax::Unit::Decibels => (Unit::Decibels, 6),
        syntax::Unit::Volts => (Unit::Volts, 6),
        syntax::Unit::Millivolts => (Unit::Volts, 3),
    };
    let terms = given_terms(cx, name.span, given)?;
    let mut terms = cx.all(terms, |cx, of_term| {
        let mut named = term::term(cx, of_term, exponent)?;
        if let Some(own) = &of_term.unit {
            named.term = converted(cx, named.term, own, given)?;
        }
        Some(named)
    })?;
    // The finest law goes last, where a search can bisect it and need not try each code.
    terms.sort_by_key(|NamedTerm { term, .. }| {
        let is_rational = matches!(term.law, Law::Rational { .. });
        (is_rational, term.steps())
    });

    let switch = add_switch(cx, &mut terms, given, name.span)?;
    check_serve_same_channels(cx, &terms, name.span)?;

    let descriptors: Vec<Term<'a>> = terms.iter().map(|named| named.term).collect();
    let quantity = Quantity {
        name: cx.text(name),
        unit,
        product: given.product.is_some(),
        terms: cx.slice(&descriptors),
        switch,
    };
    if uses_bits_twice(&quantity) {
        return cx.fail(name.span, "this quantity uses the same bits twice");
    }
    check_size(cx, &quantity, name.span)?;
    let term_names = terms.into_iter().map(|named| named.name).collect();
    Some((quantity, term_names))
}

/// If the last term has cases, puts the one that chooses among them first.
fn add_switch<'a>(
    cx: &mut Checker<'a>,
    terms: &mut Vec<NamedTerm<'a>>,
    given: &syntax::Quantity,
    span: Span,
) -> Option<Option<Switch<'a>>> {
    let switch = terms.last_mut()?.switch.take();
    let are_plain = terms.iter().all(|term| term.switch.is_none());
    cx.require(
        are_plain,
        span,
        "only the term with the most codes can have `cases`",
    )?;
    let Some(switch) = switch else {
        return Some(None);
    };
    let limit = Quantity::MAX_TERMS;
    let message = format!("with its `by`, this quantity has more than {limit} terms");
    cx.require(terms.len() < limit, span, message)?;
    let (mut chooser, laws) = *switch;
    if given.product.is_some() {
        let steps = 0..chooser.term.steps();
        let ones = steps.map(|step| (chooser.term.number(step) as i32, 1_000_000));
        chooser.term.law = Law::Table(cx.slice(&ones.collect::<Vec<_>>()));
    }
    terms.insert(0, chooser);
    let laws = cx.slice(&laws);
    Some(Some(Switch { laws }))
}

/// The terms under `term`, `sum` or `product`. `span` is the place of the quantity's name.
fn given_terms<'s>(
    cx: &mut Checker<'_>,
    span: Span,
    given: &'s syntax::Quantity,
) -> Option<&'s [At<syntax::Term>]> {
    let terms = match (&given.term, &given.sum, &given.product) {
        (Some(term), None, None) => slice::from_ref(term),
        (None, Some(terms), None) | (None, None, Some(terms)) => terms,
        _ => return cx.fail(span, "give one of `term`, `sum` and `product`"),
    };
    if given.product.is_some() && given.unit.value != syntax::Unit::Ratio {
        return cx.fail(given.unit.span, "only gains in `V/V` can be multiplied");
    }
    let limit = Quantity::MAX_TERMS;
    if !(1..=limit).contains(&terms.len()) {
        return cx.fail(span, format!("a quantity has 1 to {limit} terms"));
    }
    Some(terms)
}

fn check_serve_same_channels(
    cx: &mut Checker<'_>,
    terms: &[NamedTerm<'_>],
    span: Span,
) -> Option<()> {
    let count = terms[0].term.fields.len();
    if terms.iter().all(|named| named.term.fields.len() == count) {
        return Some(());
    }
    let message = "one field here is shared by the channels and another is not, so setting one channel \
                   would move the rest";
    let help = "give the shared field a quantity of its own, and a stage of its own in the chain";
    cx.fail_if_complete(span, message, help)
}

fn uses_bits_twice(quantity: &Quantity<'_>) -> bool {
    let fields = quantity.terms.iter().flat_map(|term| term.fields);
    let mut seen: Vec<Bits> = Vec::new();
    for &piece in fields.flat_map(|field| field.pieces) {
        if seen.iter().any(|other| references::overlap(*other, piece)) {
            return true;
        }
        seen.push(piece);
    }
    false
}

/// A search has few combinations to try, and every amount fits in 32 bits.
fn check_size(cx: &mut Checker<'_>, quantity: &Quantity<'_>, span: Span) -> Option<()> {
    let coarse = &quantity.terms[..quantity.coarse_terms()];
    let combinations = coarse.iter().map(Term::steps).fold(1, i64::saturating_mul);
    let limit = limits::COMBINATIONS;
    if combinations > limit {
        let message =
            format!("the terms but the finest are past the limit of {limit} combinations");
        return cx.fail(span, message);
    }
    let (low, high) = quantity.range();
    let fits = i32::try_from(low).is_ok() && i32::try_from(high).is_ok();
    cx.require(fits, span, TOO_LARGE)
}
