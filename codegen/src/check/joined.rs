//! A joined value is made of plain settings, has no bit twice, and fits in 32 bits.

use afe_runtime::describe::{self, Bits, Coding};

use super::checker::Checker;
use super::{references, registers};
use crate::diagnostic::At;
use crate::model::Joined;
use crate::syntax::{self, Description, entries};
use crate::{limits, names};

/// Fills in `cx.registers.joined`.
pub fn declare(cx: &mut Checker<'_>, description: &Description) {
    let given = cx.limited(entries(&description.joined), limits::LIST, "joined values");
    cx.registers.joined = cx.keep_valid(given, |cx, (name, given)| joined(cx, name, given));
}

fn joined<'a>(
    cx: &mut Checker<'a>,
    name: &At<String>,
    given: &syntax::Joined,
) -> Option<Joined<'a>> {
    let named = cx.named(name, names::function, &given.doc);
    let pieces = pieces(cx, &given.fields)?;
    let field = describe::Field::new(cx.slice(&pieces), registers::coding(&given.coding));

    let narrowest = if field.coding == Coding::Unsigned {
        1
    } else {
        2
    };
    if !(narrowest..=32).contains(&field.width()) {
        let message = format!("a joined value has {narrowest} to 32 bits");
        return cx.fail(given.fields.span, message);
    }

    let named = named?;
    let builder = names::prefixed("with", name);
    let setter = names::prefixed("set", name);
    let free = cx.claim_methods(&[&named.ident, &builder, &setter], name);
    free.then_some(Joined { named, field })
}

fn pieces(cx: &mut Checker<'_>, paths: &[At<String>]) -> Option<Vec<Bits>> {
    let mut seen: Vec<Bits> = Vec::new();
    cx.all(paths, |cx, path| {
        let (bits, field) = references::setting(cx, path)?;
        if !field.variants().is_empty() {
            let message = "a field with named values cannot be part of a number";
            return cx.fail(path.span, message);
        }
        if seen.iter().any(|other| references::overlap(*other, bits)) {
            return cx.fail(path.span, "these bits are in the number already");
        }
        seen.push(bits);
        Some(bits)
    })
}
