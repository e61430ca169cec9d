//! A joined value is made of plain settings, has no bit twice, and fits in 64 bits.

use afe_runtime::describe::{self, Bits, Coding};

use super::checker::Checker;
use super::{references, registers};
use crate::diagnostic::At;
use crate::model::{Elements, Joined, Role};
use crate::syntax::{self, Description, entries};
use crate::{limits, names};

/// Fills in `cx.registers.joined`.
pub fn declare(cx: &mut Checker<'_>, description: &Description) {
    let given = cx.limited(entries(&description.joined), limits::LIST, "joined values");
    cx.registers.joined = cx.keep_valid(given, |cx, (name, given)| joined(cx, name, given));
    let mut first = 0;
    for joined in &mut cx.registers.joined {
        joined.first = first;
        first += joined.fields.len();
    }
}

fn joined<'a>(
    cx: &mut Checker<'a>,
    name: &At<String>,
    given: &syntax::Joined,
) -> Option<Joined<'a>> {
    let named = cx.named(name, names::function, &given.doc);
    let each = pieces(cx, &given.fields)?;
    let coding = registers::coding(&given.coding);
    let field = |pieces: &Vec<Bits>| describe::Field::new(cx.slice(pieces), coding);
    let fields: Vec<describe::Field<'a>> = each.iter().map(field).collect();

    let widths = match coding {
        Coding::Unsigned => 1..=64,
        Coding::TwosComplement => 2..=64,
        Coding::SignMagnitude | Coding::OffsetBinary => 2..=32,
    };
    if !widths.contains(&fields[0].width()) {
        let (narrowest, widest) = widths.into_inner();
        let message = format!("a joined value in this coding has {narrowest} to {widest} bits");
        return cx.fail(given.fields.span, message);
    }

    let named = named?;
    let builder = names::prefixed("with", name);
    let setter = names::prefixed("set", name);
    let free = cx.claim_methods(&[&named.ident, &builder, &setter], name);
    free.then_some(Joined {
        named,
        fields,
        first: 0,
    })
}

/// A field's bits: once, or in a register for each channel.
fn piece(cx: &mut Checker<'_>, path: &At<String>) -> Option<Vec<Bits>> {
    let mut reference = references::fields(cx, path)?;
    if !matches!(reference.elements, Elements::Channels(_)) || reference.field.role != Role::Value {
        reference.bits = vec![references::setting_bits(cx, path)?];
    }
    if !reference.field.variants().is_empty() {
        let message = "a field with named values cannot be part of a number";
        return cx.fail(path.span, message);
    }
    Some(reference.bits)
}

/// The pieces of the one value, or of each channel's.
fn pieces(cx: &mut Checker<'_>, paths: &[At<String>]) -> Option<Vec<Vec<Bits>>> {
    let mut seen: Vec<Vec<Bits>> = Vec::new();
    cx.all(paths, |cx, path| {
        let bits = piece(cx, path)?;
        if seen.first().is_some_and(|first| first.len() != bits.len()) {
            let message = "either every field of a number is one for each channel, or none is";
            return cx.fail(path.span, message);
        }
        if seen
            .iter()
            .any(|other| references::overlap(other[0], bits[0]))
        {
            return cx.fail(path.span, "these bits are in the number already");
        }
        seen.push(bits);
        Some(())
    })?;
    let count = seen.first().map_or(1, Vec::len);
    let of_channel = |channel: usize| seen.iter().map(|bits| bits[channel]).collect();
    Some((0..count).map(of_channel).collect())
}
