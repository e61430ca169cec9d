//! Fields lie inside their register, overlap only where declared, and have codes that fit.

use std::collections::HashMap;

use afe_runtime::describe::{Coding, ones};

use super::{Checker, is_set, text};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::model::{Fault, Field, Kind, Named, Role, Variant};
use crate::names::{self, Scope};
use crate::syntax::{self, At, Effect, Either, Many, Map};

/// A field, with what only the checks of its register need.
pub struct Checked {
    pub field: Field,
    pub name: At<String>,
    pub volatile: bool,
    pub resets: bool,
}

/// A number that must fit in `width` bits of `what`.
pub fn code(cx: &mut Checker<'_, '_>, number: &At<u64>, width: u8, what: &str) -> Option<u32> {
    if number.value <= ones(width).into() {
        return Some(number.value as u32);
    }
    let bits = if width == 1 {
        "1 bit".to_owned()
    } else {
        format!("{width} bits")
    };
    let error = Diagnostic::error(
        number.span,
        format!("{} does not fit in the {bits} of {what}", number.value),
    );
    cx.report(error.help(format!("the largest value is {0} ({0:#X})", ones(width))))
}

pub fn coding(coding: &Option<At<syntax::Coding>>) -> Coding {
    match coding.as_ref().map(|coding| coding.value) {
        None | Some(syntax::Coding::Unsigned) => Coding::Unsigned,
        Some(syntax::Coding::TwosComplement) => Coding::TwosComplement,
        Some(syntax::Coding::SignMagnitude) => Coding::SignMagnitude,
        Some(syntax::Coding::OffsetBinary) => Coding::OffsetBinary,
    }
}

fn variants(
    cx: &mut Checker<'_, '_>,
    values: &At<Map<Either<Many<u64>, syntax::Value>>>,
    width: u8,
) -> Option<Vec<Variant>> {
    if values.0.is_empty() {
        return if cx.whole {
            cx.error(
                values.span,
                "name at least one value, or leave `values` out",
            )
        } else {
            None
        };
    }
    let (mut scope, mut taken) = (Scope::default(), HashMap::<u32, Span>::new());
    let values = cx.limited(&values.0, limits::LIST, "values", |(name, _)| name.span);
    let variants = cx.all(values, |cx, (name, value)| {
        let (codes, doc) = match &value.value {
            Either::Short(codes) => (codes, None),
            Either::Long(value) => (&value.code.value, text(&value.doc)),
        };
        let codes = cx.all(&codes.0, |cx, number| {
            let code = code(cx, number, width, "the field")?;
            let Some(first) = taken.insert(code, name.span) else {
                return Some(code);
            };
            let twice = Diagnostic::error(number.span, format!("code {code} has two names"));
            cx.report(
                twice
                    .also(first, "the other name")
                    .help("give each code one name"),
            )
        });
        if let Some(fault) = names::fault(name, true) {
            return cx.report(fault);
        }
        let ident = names::variant(name);
        let free = scope.claim_all(&[&ident, &format!("{} ", names::key(name))], name, cx.found);
        Some(Variant {
            named: Named {
                name: name.value.clone(),
                ident,
                doc,
            },
            codes: codes.filter(|_| free)?,
        })
    });
    variants.filter(|variants| !variants.is_empty())
}

fn field(
    cx: &mut Checker<'_, '_>,
    name: &At<String>,
    given: &syntax::Field,
    register_width: u8,
) -> Option<Checked> {
    let bits = &given.bits;
    if bits.high >= register_width {
        let error = Diagnostic::error(
            bits.span,
            format!("bit {} is outside the register", bits.high),
        );
        return cx.report(error.help(format!("its bits are {}..0", register_width - 1)));
    }
    let width = bits.high - bits.low + 1;
    let effect = given.effect.as_ref();
    let trigger = is_set(&given.self_clearing) || effect.is_some();
    let natures = [
        given.values.is_some(),
        given.coding.is_some(),
        given.fixed.is_some(),
        trigger,
    ];
    let message = "a field has one of `values`, `coding`, `fixed` and `self_clearing` at most";
    cx.require(
        natures.iter().filter(|given| **given).count() <= 1,
        name.span,
        message,
    )?;
    cx.require(
        !trigger || width == 1,
        bits.span,
        "a self-clearing field is one bit",
    )?;
    if let Some(effect) = effect {
        cx.require(
            effect.value == Effect::Reset,
            effect.span,
            "the effect of a field can only be `reset`",
        )?;
    }
    let kind = match (&given.values, coding(&given.coding)) {
        (Some(values), _) => variants(cx, values, width).map(|variants| Kind::Enum {
            type_name: String::new(),
            variants,
        }),
        (None, Coding::Unsigned) if width == 1 && given.coding.is_none() => Some(Kind::Flag),
        (None, coding) if width > 1 || coding == Coding::Unsigned => Some(Kind::Number(coding)),
        _ => cx.error(bits.span, "a signed field needs two bits or more"),
    };
    let role = match &given.fixed {
        Some(fixed) => Role::Fixed(code(cx, fixed, width, "the field")?),
        None if names::is_reserved(name) => Role::Reserved,
        None if trigger => Role::Trigger,
        None => Role::Value,
    };
    let named = cx.named(
        name,
        if trigger {
            names::function
        } else {
            names::getter
        },
        &given.doc,
    )?;
    Some(Checked {
        field: Field {
            named,
            shift: bits.low,
            width,
            role,
            kind: kind?,
        },
        name: name.clone(),
        volatile: is_set(&given.volatile),
        resets: effect.is_some(),
    })
}

fn check_overlaps(cx: &mut Checker<'_, '_>, fields: &[(Checked, &syntax::Field)]) {
    let names = fields.iter().map(|(one, _)| one.name.as_str());
    let declared: Vec<Vec<usize>> = (fields.iter())
        .map(|(_, given)| {
            let others = given.overlaps.iter().flat_map(|others| &others.0);
            others
                .filter_map(|other| {
                    cx.found(other.span, Fault::find("field", other, names.clone()))
                })
                .collect()
        })
        .collect();
    for (index, (later, given)) in fields.iter().enumerate() {
        let clashing = fields[..index]
            .iter()
            .enumerate()
            .filter(|(_, (one, _))| one.field.mask() & later.field.mask() != 0);
        for (other, (earlier, earlier_given)) in clashing {
            // Setting one field must not be able to put a reserved or a wrong code in the other.
            let free = |field: &Field| field.role == Role::Value && !field.has_reserved_codes();
            let help = if !free(&earlier.field) || !free(&later.field) {
                "a field that is fixed, reserved or self-clearing, or has reserved codes, cannot share bits"
                    .to_owned()
            } else if declared[index].contains(&other) || declared[other].contains(&index) {
                continue;
            } else {
                format!(
                    "if that is meant, add `overlaps: {}` to `{}`",
                    earlier.name.value, later.name.value
                )
            };
            let message = format!("`{}` overlaps `{}`", later.name.value, earlier.name.value);
            let other = format!("the bits of `{}`", earlier.name.value);
            cx.report::<()>(
                Diagnostic::error(given.bits.span, message)
                    .also(earlier_given.bits.span, other)
                    .help(help),
            );
            break;
        }
    }
}

/// The fields of a register, from the highest bits down.
pub fn fields(cx: &mut Checker<'_, '_>, given: &Map<syntax::Field>, width: u8) -> Vec<Checked> {
    let mut scope = Scope::default();
    let given = cx.limited(&given.0, limits::FIELDS, "fields", |(name, _)| name.span);
    let fields = cx.some(given, |cx, (name, given)| {
        let checked = field(cx, name, given, width)?;
        let idents = [names::getter(name), names::setter(name)];
        let free =
            names::is_reserved(name) || scope.claim_all(&[&idents[0], &idents[1]], name, cx.found);
        free.then_some((checked, &given.value))
    });
    check_overlaps(cx, &fields);
    let mut fields: Vec<Checked> = fields.into_iter().map(|(checked, _)| checked).collect();
    fields.sort_by_key(|checked| std::cmp::Reverse(checked.field.shift + checked.field.width));
    fields
}
