//! Fields lie inside their register, and each is of one kind.

use std::cmp::Reverse;

use afe_runtime::describe::{Access, Coding};

use super::overlaps::{self, Claim};
use super::variants;
use crate::check::amounts;
use crate::check::checker::Checker;
use crate::diagnostic::At;
use crate::limits;
use crate::model::{Field, Kind, Named, Role};
use crate::names::{self, Scope};
use crate::syntax::{self, Effect, Map, Opt, is_set};

/// A field, with what only the checks of its register need.
pub struct DraftField {
    pub field: Field,
    pub name: At<String>,
    /// Whether the chip changes it by itself.
    pub volatile: bool,
    /// Whether setting it resets the chip.
    pub resets: bool,
}

/// The fields of a register, from the highest bits down.
pub fn of_register(
    cx: &mut Checker<'_>,
    name: &At<String>,
    given: &syntax::Register,
    width: u8,
    access: Access,
) -> Option<Vec<DraftField>> {
    let Some(fields) = &given.fields else {
        return implied(cx, name, given, width, access);
    };
    if let Some(fixed) = &given.fixed {
        return cx.fail(fixed.span, "a register with `fields` has `fixed` in those");
    }
    // After a fault the map may be empty only because its entries were left out.
    if fields.entries.is_empty() && cx.complete {
        return implied(cx, name, given, width, access);
    }
    Some(listed(cx, fields, width))
}

/// The fields of a register that lists none.
fn implied(
    cx: &mut Checker<'_>,
    name: &At<String>,
    given: &syntax::Register,
    width: u8,
    access: Access,
) -> Option<Vec<DraftField>> {
    let effect = given.effect.as_ref().map(|effect| effect.value);
    let role = match &given.fixed {
        Some(fixed) => Role::Fixed(amounts::code(cx, fixed, width, "the register")?),
        None if effect == Some(syntax::Effect::SelectPage) => Role::Value,
        None if access == Access::Command || given.writes.is_some() => return Some(Vec::new()),
        None => Role::Value,
    };
    let named = Named {
        name: "value".to_owned(),
        ident: "value".to_owned(),
        doc: None,
    };
    let field = Field {
        named,
        shift: 0,
        width,
        role,
        kind: Kind::Number(Coding::Unsigned),
    };
    Some(vec![DraftField {
        field,
        name: name.clone(),
        volatile: false,
        resets: false,
    }])
}

fn listed(cx: &mut Checker<'_>, given: &Map<syntax::Field>, register_width: u8) -> Vec<DraftField> {
    let given = cx.limited(&given.entries, limits::FIELDS, "fields");
    let mut methods = Scope::default();
    let checked = cx.keep_valid(given, |cx, (name, given)| {
        let draft = field(cx, name, given, register_width)?;
        let getter = names::getter(name);
        let setter = names::setter(name);
        let free = names::is_reserved(name)
            || methods.claim_all(&[&getter, &setter], name, &mut cx.diagnostics);
        free.then_some((draft, given))
    });

    let mut claims = Vec::new();
    for (draft, given) in &checked {
        claims.push(Claim {
            field: &draft.field,
            given,
        });
    }
    overlaps::check(cx, &claims);

    let mut fields: Vec<DraftField> = checked.into_iter().map(|(draft, _)| draft).collect();
    fields.sort_by_key(|draft| Reverse(draft.field.shift + draft.field.width));
    fields
}

/// Whether a field is a command. One that has an effect need not say so.
fn is_trigger(given: &syntax::Field) -> bool {
    is_set(&given.self_clearing) || given.effect.is_some()
}

fn field(
    cx: &mut Checker<'_>,
    name: &At<String>,
    given: &syntax::Field,
    register_width: u8,
) -> Option<DraftField> {
    let bits = &given.bits;
    if bits.high >= register_width {
        let message = format!("bit {} is outside the register", bits.high);
        let help = format!("its bits are {}..0", register_width - 1);
        return cx.fail_with_help(bits.span, message, help);
    }
    let width = bits.high - bits.low + 1;
    check_keys_agree(cx, name, given, width)?;
    let kind = kind(cx, given, width);
    let role = role(cx, name, given, width)?;
    let to_ident = if is_trigger(given) {
        names::function
    } else {
        names::getter
    };
    let named = cx.named(name, to_ident, &given.doc)?;
    Some(DraftField {
        field: Field {
            named,
            shift: bits.low,
            width,
            role,
            kind: kind?,
        },
        name: name.clone(),
        volatile: is_set(&given.volatile),
        resets: given.effect.is_some(),
    })
}

fn check_keys_agree(
    cx: &mut Checker<'_>,
    name: &At<String>,
    given: &syntax::Field,
    width: u8,
) -> Option<()> {
    let exclusive = [
        given.values.is_some(),
        given.coding.is_some(),
        given.fixed.is_some(),
        is_trigger(given),
    ];
    if exclusive.into_iter().filter(|present| *present).count() > 1 {
        let message = "a field has one of `values`, `coding`, `fixed` and `self_clearing` at most";
        return cx.fail(name.span, message);
    }
    if is_trigger(given) && width != 1 {
        return cx.fail(given.bits.span, "a self-clearing field is one bit");
    }
    if let Some(effect) = &given.effect
        && effect.value != Effect::Reset
    {
        return cx.fail(effect.span, "the effect of a field can only be `reset`");
    }
    Some(())
}

fn kind(cx: &mut Checker<'_>, given: &syntax::Field, width: u8) -> Option<Kind> {
    if let Some(values) = &given.values {
        return Some(Kind::Enum {
            // This depends on the other registers, so `naming` fills it in.
            type_name: String::new(),
            variants: variants::variants(cx, values, width)?,
        });
    }
    if width == 1 && given.coding.is_none() {
        return Some(Kind::Flag);
    }
    let coding = coding(&given.coding);
    if width == 1 && coding != Coding::Unsigned {
        return cx.fail(given.bits.span, "a signed field needs two bits or more");
    }
    Some(Kind::Number(coding))
}

fn role(cx: &mut Checker<'_>, name: &str, given: &syntax::Field, width: u8) -> Option<Role> {
    if let Some(fixed) = &given.fixed {
        amounts::code(cx, fixed, width, "the field").map(Role::Fixed)
    } else if names::is_reserved(name) {
        Some(Role::Reserved)
    } else if is_trigger(given) {
        Some(Role::Trigger)
    } else {
        Some(Role::Value)
    }
}

/// The coding of a field or a joined value: unsigned by default.
pub fn coding(given: &Opt<syntax::Coding>) -> Coding {
    match given.as_deref() {
        None | Some(syntax::Coding::Unsigned) => Coding::Unsigned,
        Some(syntax::Coding::TwosComplement) => Coding::TwosComplement,
        Some(syntax::Coding::SignMagnitude) => Coding::SignMagnitude,
        Some(syntax::Coding::OffsetBinary) => Coding::OffsetBinary,
    }
}
