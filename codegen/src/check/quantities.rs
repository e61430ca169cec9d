//! Laws can be worked in 64-bit integers, have no pole, and can be searched quickly.

use afe_runtime::describe::{self, Law, Quantity, Term, Unit};

use super::{Checker, references};
use crate::diagnostic::Span;
use crate::model::{self, Elements, Fault, Field, Role};
use crate::number::{Amount, Fraction, gcd};
use crate::syntax::{self, At, Description, Either, entries};
use crate::{limits, names};

const TOO_LARGE: &str =
    "these numbers are too large, or have too many digits: amounts go up to 2147 V, V/V or dB";

/// The numbers that a term reads, and the field that names their values if it is a plain one.
struct Source<'a> {
    fields: Vec<describe::Field<'a>>,
    plain: Option<Field>,
    name: String,
}

fn one_source<'a>(cx: &mut Checker<'a, '_>, path: &At<String>, arrays: bool) -> Option<Source<'a>> {
    if let Some(joined) = cx.registers.joined(path) {
        return Some(Source {
            fields: vec![joined.field],
            plain: None,
            name: joined.named.name.clone(),
        });
    }
    let (bits, field, elements) = references::fields(cx, path)?;
    let fits = elements == Elements::One || (arrays && matches!(elements, Elements::Channels(_)));
    cx.require(
        fits && field.role == Role::Value,
        path.span,
        "name one setting, or one in a register for each channel",
    )?;
    let fields = bits
        .iter()
        .map(|bits| describe::Field::new(cx.slice(&[*bits]), field.coding()))
        .collect();
    Some(Source {
        fields,
        name: field.named.name.clone(),
        plain: Some(field),
    })
}

fn source<'a>(cx: &mut Checker<'a, '_>, given: &syntax::Term) -> Option<Source<'a>> {
    let span = given.field.span;
    let paths = match &given.field.value {
        Either::Short(path) => {
            return one_source(
                cx,
                &At {
                    value: path.clone(),
                    span,
                },
                true,
            );
        }
        Either::Long(map) => references::by_channel(cx, map, span)?,
    };
    let sources = cx.all(paths, |cx, path| one_source(cx, path, false))?;
    let shape = |source: &Source<'_>| {
        let codes: Vec<_> = source
            .plain
            .iter()
            .flat_map(Field::variants)
            .map(|variant| variant.codes.clone())
            .collect();
        (source.fields[0].width(), source.fields[0].coding, codes)
    };
    let alike = sources
        .iter()
        .all(|source| shape(source) == shape(&sources[0]));
    cx.require(
        alike,
        span,
        "these fields must have the same width, coding and codes",
    )?;
    let fields = sources.iter().map(|source| source.fields[0]).collect();
    Some(Source {
        fields,
        ..sources.into_iter().next()?
    })
}

/// Scales the four numbers of a law to integers, and checks them over the numbers `low..=high`.
fn rational<'a>(
    cx: &mut Checker<'a, '_>,
    span: Span,
    numbers: [Fraction; 4],
    exponent: i32,
    (low, high): (i64, i64),
) -> Option<Law<'a>> {
    let scaled = (|| {
        let [a, b, c, d] = numbers;
        let numbers = [a.shifted(exponent)?, b.shifted(exponent)?, c, d];
        let common = numbers.iter().try_fold(1, |common, n| {
            (common / gcd(common, n.bottom)).checked_mul(n.bottom)
        })?;
        let whole = numbers.map(|number| number.top.checked_mul(common / number.bottom));
        let whole = [whole[0]?, whole[1]?, whole[2]?, whole[3]?];
        let divisor = whole.into_iter().fold(0, gcd).max(1);
        let [a, b, c, d] = whole.map(|number| i64::try_from(number / divisor).ok());
        let reach = low.abs().max(high.abs());
        let fits = |slope: i64, base: i64| {
            slope
                .checked_abs()?
                .checked_mul(reach)?
                .checked_add(base.checked_abs()?)
        };
        fits(a?, b?).and(fits(c?, d?)).and(Some([a?, b?, c?, d?]))
    })();
    let [a, b, c, d] = scaled.or_else(|| cx.error(span, TOO_LARGE))?;
    let same_sign = (c * low + d).signum() * (c * high + d).signum() == 1;
    cx.require(
        same_sign,
        span,
        format!("this law divides by zero between {low} and {high}"),
    )?;
    let small = [low, high]
        .iter()
        .all(|n| ((a * n + b) / (c * n + d)).unsigned_abs() < i32::MAX as u64);
    cx.require(small, span, TOO_LARGE)
        .map(|()| Law::Rational { a, b, c, d })
}

fn table(
    cx: &mut Checker<'_, '_>,
    given: &At<Either<syntax::List<Amount>, syntax::Map<Amount>>>,
    source: &Source<'_>,
    exponent: i32,
) -> Option<Vec<(i32, i32)>> {
    let (field, span) = (source.fields[0], given.span);
    cx.require(
        field.width() <= 12,
        span,
        "a table serves a field of 12 bits at most",
    )?;
    let amount = |cx: &mut Checker<'_, '_>, amount: &At<Amount>| {
        let micro = cx
            .plain_number(amount)?
            .shifted(exponent)
            .and_then(|micro| i32::try_from(micro.round()).ok());
        micro.or_else(|| cx.error(amount.span, TOO_LARGE))
    };
    let entries: Vec<(u32, i32)> = match (&given.value, &source.plain) {
        (Either::Short(amounts), _) => cx.all((0..).zip(amounts), |cx, (code, given)| {
            Some((code, amount(cx, given)?))
        })?,
        (Either::Long(map), Some(plain)) => {
            let each = cx.all(&map.0, |cx, (name, given)| {
                let (codes, amount) = (cx.found(name.span, plain.codes(name)), amount(cx, given)?);
                Some(
                    codes?
                        .into_iter()
                        .map(|code| (code, amount))
                        .collect::<Vec<_>>(),
                )
            });
            each?.concat()
        }
        (Either::Long(_), None) => return cx.error(span, "the table of a joined value is a list"),
    };
    let usable = |code: &u32| {
        source
            .plain
            .as_ref()
            .is_none_or(|plain| plain.show(*code).is_some())
    };
    let mut codes = (0..1u32 << field.width()).filter(usable);
    let missing = codes.find(|code| entries.iter().filter(|(entry, _)| entry == code).count() != 1);
    let fault = missing.map(|code| {
        Fault::new(
            format!("code {code} needs one amount"),
            "give one for every code that is not reserved",
        )
    });
    cx.found(span, fault.map_or(Ok(()), Err))?;
    cx.require(
        entries.len() <= 1 << field.width(),
        span,
        format!("the field has only {} codes", 1 << field.width()),
    )?;
    let entries = entries.into_iter().filter(|(code, _)| usable(code));
    Some(
        entries
            .map(|(code, amount)| (field.coding.decode(code, field.width()) as i32, amount))
            .collect(),
    )
}

fn term<'a>(
    cx: &mut Checker<'a, '_>,
    given: &At<syntax::Term>,
    exponent: i32,
) -> Option<(Term<'a>, String)> {
    let source = source(cx, given)?;
    let mut number = |amount: &Option<At<Amount>>, default| {
        cx.optional(amount, Checker::plain_number)
            .map(|number| number.unwrap_or(Fraction::whole(default)))
    };
    let numbers = match (&given.step, &given.law, &given.table, &given.offset) {
        (Some(_), None, None, _) => [
            number(&given.step, 0),
            number(&given.offset, 0),
            number(&None, 0),
            number(&None, 1),
        ],
        (None, Some(law), None, None) => [
            number(&law.a, 0),
            number(&law.b, 0),
            number(&law.c, 0),
            number(&law.d, 1),
        ],
        (None, None, Some(given), None) => {
            let table = table(cx, given, &source, exponent)?;
            return Some((
                Term::new(cx.slice(&source.fields), Law::Table(cx.slice(&table))),
                source.name,
            ));
        }
        _ => {
            return cx.error(
                given.span,
                "give one of `step` (perhaps with `offset`), `law` and `table`",
            );
        }
    };
    let field = source.fields[0];
    let numbers = [numbers[0]?, numbers[1]?, numbers[2]?, numbers[3]?];
    let law = rational(
        cx,
        given.span,
        numbers,
        exponent,
        field.coding.range(field.width()),
    )?;
    let mut term = Term::new(cx.slice(&source.fields), law);
    // A search must not land on a reserved code, so such a field's law becomes a table.
    if let Some(plain) = source
        .plain
        .as_ref()
        .filter(|plain| plain.has_reserved_codes())
    {
        let codes = plain.variants().iter().flat_map(|variant| &variant.codes);
        let table = codes.map(|code| {
            Some((
                i32::try_from(*code).ok()?,
                term.amount((*code).into())? as i32,
            ))
        });
        let table = table
            .collect::<Option<Vec<_>>>()
            .or_else(|| cx.error(given.span, TOO_LARGE))?;
        term.law = Law::Table(cx.slice(&table));
    }
    Some((term, source.name))
}

fn quantity<'a>(
    cx: &mut Checker<'a, '_>,
    name: &At<String>,
    given: &syntax::Quantity,
) -> Option<(Vec<String>, Quantity<'a>)> {
    let (unit, exponent) = match given.unit.value {
        syntax::Unit::Ratio => (Unit::Ratio, 6),
        syntax::Unit::Decibels => (Unit::Decibels, 6),
        syntax::Unit::Volts => (Unit::Volts, 6),
        syntax::Unit::Millivolts => (Unit::Volts, 3),
    };
    let terms = match (&given.term, &given.sum, &given.product) {
        (Some(term), None, None) => std::slice::from_ref(term),
        (None, Some(terms), None) | (None, None, Some(terms)) => terms,
        _ => return cx.error(name.span, "give one of `term`, `sum` and `product`"),
    };
    let (product, limit) = (given.product.is_some(), Quantity::MAX_TERMS);
    cx.require(
        !product || unit == Unit::Ratio,
        given.unit.span,
        "only gains in `V/V` can be multiplied",
    )?;
    cx.require(
        (1..=limit).contains(&terms.len()),
        name.span,
        format!("a quantity has 1 to {limit} terms"),
    )?;
    let mut terms = cx.all(terms, |cx, given| term(cx, given, exponent))?;
    if terms
        .iter()
        .any(|(term, _)| term.fields.len() != terms[0].0.fields.len())
    {
        let fault = Fault::new(
            "one term is shared by the channels and another is not, so setting one channel would move the rest",
            "give the shared field a quantity of its own, and a stage of its own in the chain",
        );
        return cx.found(name.span, Err(fault));
    }
    terms.sort_by_key(|(term, _)| (matches!(term.law, Law::Rational { .. }), term.steps()));
    let (terms, names): (Vec<Term<'a>>, _) = terms.into_iter().unzip();
    let quantity = Quantity {
        name: cx.text(name),
        unit,
        product,
        terms: cx.slice(&terms),
    };
    let pieces = |term: &Term<'a>| {
        term.fields
            .iter()
            .flat_map(|field| field.pieces)
            .copied()
            .collect::<Vec<_>>()
    };
    let pieces: Vec<_> = terms.iter().flat_map(pieces).collect();
    let apart = pieces.iter().enumerate().all(|(index, a)| {
        pieces[..index]
            .iter()
            .all(|b| a.slot != b.slot || a.mask() & b.mask() == 0)
    });
    cx.require(apart, name.span, "this quantity uses the same bits twice")?;
    let combinations = terms[..quantity.coarse_terms()]
        .iter()
        .fold(1i64, |count, term| count.saturating_mul(term.steps()));
    let message = format!(
        "the terms but the finest are past the limit of {} combinations",
        limits::COMBINATIONS
    );
    cx.require(combinations <= limits::COMBINATIONS, name.span, message)?;
    let (low, high) = quantity.range();
    cx.require(
        i32::try_from(low).is_ok() && i32::try_from(high).is_ok(),
        name.span,
        TOO_LARGE,
    )?;
    Some((names, quantity))
}

pub fn quantities<'a>(
    cx: &mut Checker<'a, '_>,
    description: &Description,
) -> (Vec<model::Quantity>, Vec<Quantity<'a>>) {
    let given = cx.limited(
        entries(&description.quantities),
        limits::QUANTITIES,
        "quantities",
        |(name, _)| name.span,
    );
    let quantities = cx.some(given, |cx, (name, given)| {
        let (named, checked) = (
            cx.named(name, |name| names::prefixed("set", name), &given.doc),
            quantity(cx, name, given),
        );
        let (named, (terms, quantity)) = (named?, checked?);
        let free = cx.methods.claim_all(
            &[&named.ident, &names::prefixed("actual", name)],
            name,
            cx.found,
        );
        free.then_some((model::Quantity { named, terms }, quantity))
    });
    quantities.into_iter().unzip()
}
