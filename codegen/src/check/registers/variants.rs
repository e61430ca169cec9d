//! The named values of a field have codes that fit it, and each code has one name.

use std::collections::HashMap;

use crate::check::amounts;
use crate::check::checker::Checker;
use crate::diagnostic::{At, Diagnostic, Span};
use crate::limits;
use crate::model::{Named, Variant};
use crate::names::{self, Dots, Scope};
use crate::syntax::{self, Either, Many, Map, text_of};

/// Some codes, or a map that says what they mean as well.
type GivenValue = Either<Many<u64>, syntax::Value>;

/// What the earlier values of a field have used.
#[derive(Default)]
struct Taken {
    idents: Scope,
    /// The place of each code's name.
    codes: HashMap<u32, Span>,
}

/// The values of a field of `width` bits: at least one.
pub fn variants(
    cx: &mut Checker<'_>,
    given: &At<Map<GivenValue>>,
    width: u8,
) -> Option<Vec<Variant>> {
    if cx.complete && given.entries.is_empty() {
        return cx.fail(given.span, "name at least one value, or leave `values` out");
    }
    let values = cx.limited(&given.entries, limits::LIST, "values");
    if values.is_empty() {
        return None;
    }
    let mut taken = Taken::default();
    cx.all(values, |cx, (name, given)| {
        variant(cx, name, given, width, &mut taken)
    })
}

fn variant(
    cx: &mut Checker<'_>,
    name: &At<String>,
    given: &GivenValue,
    width: u8,
    taken: &mut Taken,
) -> Option<Variant> {
    let (numbers, doc) = match given {
        Either::Short(numbers) => (&numbers.items, None),
        Either::Long(value) => (&value.code.items, text_of(&value.doc)),
    };
    let codes = cx.all(numbers, |cx, number| {
        let code = amounts::code(cx, number, width, "the field")?;
        if let Some(other_name) = taken.codes.insert(code, name.span) {
            let error = Diagnostic::error(number.span, format!("code {code} has two names"))
                .also(other_name, "the other name")
                .help("give each code one name");
            cx.report(error);
            return None;
        }
        Some(code)
    });

    if let Some(fault) = names::fault(name, Dots::Allowed) {
        cx.report(fault);
        return None;
    }
    let ident = names::variant(name);
    // Keys must differ too. The space keeps them apart from identifiers in the one scope.
    let key = format!("{} ", names::key(name));
    if !taken
        .idents
        .claim_all(&[&ident, &key], name, &mut cx.diagnostics)
    {
        return None;
    }
    let named = Named {
        name: name.value.clone(),
        ident,
        doc,
    };
    Some(Variant {
        named,
        codes: codes?,
    })
}
