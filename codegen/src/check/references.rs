//! Paths such as `gain.red.pga` name fields that exist and are stored, with values that they take.

use afe_runtime::describe::{self, Bits, Coding, Test};

use super::{Checker, fields, names_of};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Elements, Fault, Field, Joined, Kind, Role};
use crate::syntax::{At, Description, Map, Tests, entries};
use crate::{limits, names};

/// A field, in one register or in every element of an array.
pub fn fields(cx: &mut Checker<'_, '_>, path: &At<String>) -> Option<(Vec<Bits>, Field, Elements)> {
    let found = cx.registers.resolve(path).and_then(|target| {
        let name = &target.register.named.name;
        let mut values = target.register.values();
        let only = values.next().filter(|_| values.next().is_none());
        let field = target.field.or(only).ok_or_else(|| {
            let help = format!(
                "its fields are {}",
                crate::list(target.register.values().map(|field| &*field.named.name))
            );
            Fault::new(
                format!("`{path}` is a register, not a field", path = path.value),
                help,
            )
        })?;
        if !target.register.is_stored() || !matches!(field.role, Role::Value | Role::ReadBack) {
            let message = format!("`{name}.{}` is not a setting", field.named.name);
            return Err(Fault::new(
                message,
                "name a field that the host sets and the chip stores",
            ));
        }
        let elements = if target.element.is_some() {
            Elements::One
        } else {
            target.register.elements
        };
        Ok((
            target.slots().map(|slot| field.bits(slot)).collect(),
            field.clone(),
            elements,
        ))
    });
    cx.found(path.span, found)
}

/// One field of one register.
pub fn field(cx: &mut Checker<'_, '_>, path: &At<String>) -> Option<(Bits, Field)> {
    let (bits, field, elements) = fields(cx, path)?;
    let example = match elements {
        Elements::One => return Some((bits[0], field)),
        Elements::Channels(_) => cx.channels[0].name.clone(),
        Elements::Indexed(_) => "0".to_owned(),
    };
    let help = format!(
        "name one, as in `{}.{example}.{}`",
        path.split('.').next()?,
        field.named.name
    );
    cx.report(Diagnostic::error(path.span, "this field is in an array of registers").help(help))
}

/// A field that the user sets: any but the flag that the driver owns.
pub fn setting(cx: &mut Checker<'_, '_>, path: &At<String>) -> Option<(Bits, Field)> {
    let (bits, field) = field(cx, path)?;
    cx.require(
        field.role == Role::Value,
        path.span,
        "the driver owns the read-back flag",
    )
    .map(|()| (bits, field))
}

/// The values of a map that has one for each channel, in the order of the channels.
pub fn by_channel<'s, T>(
    cx: &mut Checker<'_, '_>,
    map: &'s Map<T>,
    span: Span,
) -> Option<Vec<&'s At<T>>> {
    if cx.channels.is_empty() {
        return cx.found(
            span,
            Err(Fault::new(
                "the part has no channels",
                "list them under `channels`",
            )),
        );
    }
    let mut values = vec![None; cx.channels.len()];
    cx.all(&map.0, |cx, (name, value)| {
        let channel = cx.found(
            name.span,
            Fault::find("channel", name, names_of(&cx.channels)),
        )?;
        cx.require(
            values[channel].replace(value).is_none(),
            name.span,
            "this channel is given twice",
        )
    })?;
    let missing = names_of(&cx.channels)
        .zip(&values)
        .find(|(_, value)| value.is_none());
    let complete = match missing {
        Some((name, _)) => Err(Fault::new(
            format!("channel `{name}` is missing here"),
            "give every channel",
        )),
        None => Ok(values.into_iter().flatten().collect()),
    };
    cx.found(span, complete)
}

/// Joins ranges that follow one another. The first code stays first unless `sort` is set.
pub fn ranges<'a>(
    cx: &Checker<'a, '_>,
    mut ranges: Vec<(u32, u32)>,
    sort: bool,
) -> &'a [(u32, u32)] {
    if sort {
        ranges.sort_unstable();
    }
    ranges.dedup_by(|next, last| {
        let follows = last.1.checked_add(1) == Some(next.0);
        last.1 = if follows { next.1 } else { last.1 };
        follows
    });
    cx.slice(&ranges)
}

/// The codes of a value, or of a range of numbers such as `-3..12`.
fn codes(field: &Field, text: &str) -> Result<Vec<(u32, u32)>, Fault> {
    let (Kind::Number(coding), Some((first, last))) = (&field.kind, text.split_once("..")) else {
        return Ok(field
            .codes(text)?
            .into_iter()
            .map(|code| (code, code))
            .collect());
    };
    let number = |text| Ok::<_, Fault>(coding.decode(field.codes(text)?[0], field.width));
    let (first, last) = (number(first)?, number(last)?);
    let (low, high) = (first.min(last), first.max(last));
    // Within either sign, codes run the same way as numbers or the opposite way.
    let halves = [(low.max(0), high), (low, high.min(-1))]
        .into_iter()
        .filter(|(low, high)| low <= high);
    let ends = halves.map(|(low, high)| {
        (
            coding.encode(low, field.width),
            coding.encode(high, field.width),
        )
    });
    Ok(ends.map(|(a, b)| (a.min(b), a.max(b))).collect())
}

pub fn tests<'a>(cx: &mut Checker<'a, '_>, given: &At<Tests>) -> Option<&'a [Test<'a>]> {
    let tests = cx.all(&given.0, |cx, (path, values)| {
        let (bits, field) = setting(cx, path)?;
        let codes = cx.all(&values.0, |cx, value| {
            cx.found(value.span, codes(&field, value))
        })?;
        Some(Test::new(bits, ranges(cx, codes.concat(), false)))
    })?;
    if tests.is_empty() {
        return cx.found(
            given.span,
            Err(Fault::new(
                "this names no field",
                "write `{ register.field: value }`",
            )),
        );
    }
    Some(cx.slice(&tests))
}

/// Fills in `cx.registers.joined`.
pub fn joined(cx: &mut Checker<'_, '_>, description: &Description) {
    let given = cx.limited(
        entries(&description.joined),
        limits::LIST,
        "joined values",
        |(name, _)| name.span,
    );
    cx.registers.joined = cx.some(given, |cx, (name, given)| {
        let named = cx.named(name, names::function, &given.doc);
        let mut seen: Vec<Bits> = Vec::new();
        let pieces = cx.all(&given.fields.value, |cx, path| {
            let (bits, field) = setting(cx, path)?;
            cx.require(
                field.variants().is_empty(),
                path.span,
                "a field with named values cannot be part of a number",
            )?;
            let shared = seen
                .iter()
                .any(|other| other.slot == bits.slot && other.mask() & bits.mask() != 0);
            cx.require(!shared, path.span, "these bits are in the number already")?;
            seen.push(bits);
            Some(bits)
        })?;
        let field = describe::Field::new(cx.slice(&pieces), fields::coding(&given.coding));
        let narrowest = if field.coding == Coding::Unsigned {
            1
        } else {
            2
        };
        cx.require(
            (narrowest..=32).contains(&field.width()),
            given.fields.span,
            format!("a joined value has {narrowest} to 32 bits"),
        )?;
        let named = named?;
        let idents = [
            &named.ident,
            &names::prefixed("with", name),
            &names::prefixed("set", name),
        ];
        cx.methods
            .claim_all(&idents.map(String::as_str), name, cx.found)
            .then_some(Joined { named, field })
    });
}
