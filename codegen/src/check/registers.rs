//! Registers have addresses of their own that the frame can carry, and a value for `init` that is
//! never a guess.

use std::collections::{HashMap, HashSet};

use afe_runtime::describe::{Access, Coding, FrameFormat, Slot, Test, ones};

use super::fields::{self, Checked};
use super::{Checker, frame, is_set, names_of};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::model::{Elements, Fault, Field, Kind, Named, Register, Registers, Role};
use crate::names::{self, Scope, key};
use crate::syntax::{self, At, Description, Effect, Either, Reset};

/// A register before it has its place among the slots.
struct Draft<'a, 's> {
    register: Register,
    name: &'s At<String>,
    given: &'s syntax::Register,
    /// The name of each field.
    field_names: Vec<At<String>>,
    addresses: Vec<At<u64>>,
    slot: Slot<'a>,
}

fn addresses(
    cx: &mut Checker<'_, '_>,
    given: &syntax::Register,
    room: usize,
) -> Option<(Elements, Vec<At<u64>>)> {
    let span = given.address.span;
    let past = format!("this is past the limit of {} addresses", limits::ADDRESSES);
    if let (None, Some(stride)) = (&given.count, &given.stride) {
        return cx.error(stride.span, "`stride` goes only with `count`");
    }
    match (&given.address.value, &given.count) {
        (Either::Short(value), None) => Some((
            Elements::One,
            vec![At {
                value: *value,
                span,
            }],
        )),
        (Either::Short(first), Some(count)) => {
            cx.require(count.value <= room as u64, count.span, past)?;
            cx.require(
                count.value > 0,
                count.span,
                "an array has one register or more",
            )?;
            let stride = cx.optional(&given.stride, |cx, stride| {
                cx.within(stride, 1..=u32::MAX.into(), "the stride")
            })?;
            let each = (0..count.value).map(|index| At {
                value: first.saturating_add(index * stride.unwrap_or(1)),
                span,
            });
            Some((Elements::Indexed(count.value as usize), each.collect()))
        }
        (Either::Long(_), Some(count)) => cx.error(
            count.span,
            "a register with an address for each channel has no `count`",
        ),
        (Either::Long(map), None) => {
            let each = super::references::by_channel(cx, map, span)?;
            Some((
                Elements::Channels(each.len()),
                each.into_iter().cloned().collect(),
            ))
        }
    }
}

fn access(cx: &mut Checker<'_, '_>, given: &syntax::Register, readable: bool) -> Option<Access> {
    let Some(access) = &given.access else {
        return Some(if readable {
            Access::ReadWrite
        } else {
            Access::WriteOnly
        });
    };
    let reads = matches!(
        access.value,
        syntax::Access::ReadWrite | syntax::Access::ReadOnly
    );
    cx.require(
        readable || !reads,
        access.span,
        "no register can be read, since `serial` has no `read`",
    )?;
    Some(match access.value {
        syntax::Access::ReadWrite => Access::ReadWrite,
        syntax::Access::ReadOnly => Access::ReadOnly,
        syntax::Access::WriteOnly => Access::WriteOnly,
        syntax::Access::Command => Access::Command,
    })
}

/// The fields of a register that lists none.
fn implied(
    cx: &mut Checker<'_, '_>,
    name: &At<String>,
    given: &syntax::Register,
    width: u8,
    access: Access,
) -> Option<Vec<Checked>> {
    let role = match &given.fixed {
        Some(fixed) => Role::Fixed(fields::code(cx, fixed, width, "the register")?),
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
    Some(vec![Checked {
        field,
        name: name.clone(),
        volatile: false,
        resets: false,
    }])
}

/// Works out the reset value and what `init` writes.
fn values<'a>(cx: &mut Checker<'a, '_>, draft: &Draft<'a, '_>) -> Option<Slot<'a>> {
    let Draft {
        register,
        given,
        slot,
        ..
    } = draft;
    let all = ones(register.width);
    let reset = given
        .reset
        .as_ref()
        .map_or(Reset::UNKNOWN, |reset| reset.value);
    let reset_span = given
        .reset
        .as_ref()
        .map_or(draft.name.span, |reset| reset.span);
    let widest = reset.value
        | if reset.unknown == u64::MAX {
            0
        } else {
            reset.unknown
        };
    fields::code(
        cx,
        &At {
            value: widest,
            span: reset_span,
        },
        register.width,
        "the register",
    )?;
    let (value, unknown) = (reset.value as u32, reset.unknown as u32 & all);
    let mask_of = |role: Role| {
        register
            .fields
            .iter()
            .filter(|field| field.role == role)
            .fold(0, |mask, field| mask | field.mask())
    };
    let fixed_ones = register
        .fields
        .iter()
        .fold(0, |ones, field| match field.role {
            Role::Fixed(code) => ones | code << field.shift,
            _ => ones,
        });
    let cleared = mask_of(Role::Trigger) | mask_of(Role::ReadBack);
    let (init, span) = match &given.init {
        Some(init) => (
            fields::code(cx, init, register.width, "the register")?,
            init.span,
        ),
        None if register.is_stored()
            && unknown & (mask_of(Role::Value) | mask_of(Role::Reserved)) != 0 =>
        {
            let message = format!(
                "the reset value of `{}` is not known, so `init` has nothing to write",
                draft.name.value
            );
            let help = "give `reset` if the datasheet does, or else choose a safe value and give it as `init`";
            return cx.report(Diagnostic::error(reset_span, message).help(help));
        }
        None => (value & !slot.fixed & !cleared | fixed_ones, reset_span),
    };
    cx.require(
        init & slot.fixed == fixed_ones,
        span,
        "this value changes a bit that is fixed",
    )?;
    cx.require(
        init & cleared == 0,
        span,
        "this value sets a self-clearing bit or the read-back flag",
    )?;
    let mut slot = Slot {
        init,
        reset: value,
        reset_unknown: unknown,
        ..*slot
    };
    for field in register.values().filter(|field| field.has_reserved_codes()) {
        let bits = field.bits(0);
        if field.show(bits.extract(slot.init)).is_none() {
            if register.is_stored() || given.init.is_some() {
                let error = Diagnostic::error(
                    span,
                    format!("this value puts a reserved code in `{}`", field.named.name),
                );
                return cx.report(error.help("give `init` a value with a code that has a name"));
            }
            slot.init = bits.insert(slot.init, field.variants()[0].codes[0]);
        }
        // The shadow holds only values that may be written, so such a reset counts as not known.
        if field.show(bits.extract(slot.after_reset())).is_none() {
            slot.reset_unknown |= field.mask();
        }
    }
    slot.reset_unknown |= (value ^ slot.init) & (slot.fixed | cleared);
    Some(slot)
}

fn draft<'a, 's>(
    cx: &mut Checker<'a, '_>,
    description: &Description,
    (name, given): &'s (At<String>, At<syntax::Register>),
    data_width: u8,
    room: usize,
) -> Option<Draft<'a, 's>> {
    let named = cx.named(name, names::function, &given.doc);
    let addresses = addresses(cx, given, room);
    let width = cx.optional(&given.width, |cx, width| {
        cx.within(width, 1..=data_width.into(), "the width")
    })?;
    let width = width.map_or(data_width, |width| width as u8);
    let access = access(cx, given, description.serial.read.is_some())?;
    let mut checked = match (&given.fields, &given.fixed) {
        (Some(_), Some(fixed)) => {
            return cx.error(fixed.span, "a register with `fields` has `fixed` in those");
        }
        (Some(given), None) if !given.0.is_empty() || !cx.whole => fields::fields(cx, given, width),
        _ => implied(cx, name, given, width, access)?,
    };
    let (elements, addresses) = addresses?;
    let flag = description
        .serial
        .read
        .as_ref()
        .and_then(|read| read.flag.as_ref()?.split_once('.'));
    let mut slot = Slot {
        access,
        ..Slot::BASE
    };
    let mut allowed = Vec::new();
    for Checked {
        field,
        volatile,
        resets,
        name: field_name,
    } in &mut checked
    {
        let is_flag = flag.is_some_and(|(register, flag)| {
            key(register) == key(name) && key(flag) == key(field_name)
        });
        if is_flag && field.role == Role::Value && field.width == 1 && elements == Elements::One {
            field.role = Role::ReadBack;
        }
        match field.role {
            Role::Fixed(_) => slot.fixed |= field.mask(),
            Role::Reserved => {}
            _ => slot.fields |= field.mask(),
        }
        if field.role == Role::Trigger {
            let stored = matches!(access, Access::ReadWrite | Access::WriteOnly);
            cx.require(
                stored,
                field_name.span,
                "a self-clearing field belongs in a register that is written and stored",
            )?;
            slot.self_clearing |= field.mask();
        }
        if *resets {
            cx.require(
                slot.resets_on.replace(field.mask()).is_none(),
                field_name.span,
                "a register has one reset bit at most",
            )?;
        }
        slot.volatile |= if *volatile || is_set(&given.volatile) {
            field.mask()
        } else {
            0
        };
        if field.role == Role::Value && field.has_reserved_codes() {
            let codes = field
                .variants()
                .iter()
                .flat_map(|variant| &variant.codes)
                .map(|code| (*code, *code));
            allowed.push(Test::new(
                field.bits(0),
                super::references::ranges(cx, codes.collect(), true),
            ));
        }
    }
    slot.allowed = cx.slice(&allowed);
    match &given.effect {
        Some(At {
            value: Effect::Reset,
            span,
        }) => {
            cx.require(
                access == Access::Command,
                *span,
                "a register that resets the chip needs `access: command`",
            )?;
            slot.resets_on = Some(0);
        }
        Some(At {
            value: Effect::RestartSequence,
            ..
        }) => slot.restarts_sequence = true,
        None => {}
    }
    let (fields, field_names) = checked
        .into_iter()
        .map(|checked| (checked.field, checked.name))
        .unzip();
    let access = if given.writes.is_some() {
        Access::Command
    } else {
        access
    };
    let register = Register {
        named: named?,
        type_name: None,
        first_slot: 0,
        elements,
        access,
        width,
        fields,
    };
    let mut draft = Draft {
        register,
        name,
        given,
        field_names,
        addresses,
        slot,
    };
    draft.slot = values(cx, &draft).unwrap_or(slot);
    Some(draft)
}

fn check_addresses(
    cx: &mut Checker<'_, '_>,
    drafts: &[Draft<'_, '_>],
    frame: Option<&FrameFormat<'_>>,
) {
    let carried = frame.map_or(u32::MAX, frame::address_mask);
    let mut taken: HashMap<u64, (Span, &str)> = HashMap::new();
    for draft in drafts {
        draft.addresses.iter().try_for_each(|address| {
            let stray = address.value & !u64::from(carried);
            if stray != 0 {
                let error = Diagnostic::error(
                    address.span,
                    format!("the frame cannot carry address {:#X}", address.value),
                );
                return cx.report(error.help(format!("it has no `a{}`", stray.ilog2())));
            }
            let Some((span, other)) = taken.insert(address.value, (address.span, draft.name))
            else {
                return Some(());
            };
            let message = format!(
                "`{}` and `{other}` are both at address {:#X}",
                draft.name.value, address.value
            );
            let error = Diagnostic::error(address.span, message)
                .also(span, format!("the address of `{other}`"));
            cx.report(error.help("give each register an address of its own"))
        });
    }
}

/// Gives registers, enums and methods their Rust names. An enum is named after its field, or after
/// its register and field where that name is not the only one.
fn name_items(cx: &mut Checker<'_, '_>, drafts: &mut [Draft<'_, '_>]) {
    let is_enum = |field: &Field| field.role == Role::Value && !field.variants().is_empty();
    let mut uses: HashMap<String, usize> = HashMap::new();
    for Draft { register, .. } in drafts.iter() {
        let enums = register
            .fields
            .iter()
            .filter(|field| is_enum(field))
            .map(|field| &field.named);
        enums
            .chain([&register.named])
            .for_each(|named| *uses.entry(names::type_name(&named.name)).or_default() += 1);
    }
    let mut types = Scope::default();
    for Draft {
        register,
        name,
        field_names,
        ..
    } in drafts
    {
        let type_name = names::type_name(name);
        let free = cx.methods.claim_all(
            &[&register.named.ident, &names::prefixed("with", name)],
            name,
            cx.found,
        ) && types.claim(&type_name, name, cx.found);
        register.type_name = (register.value_mask() != 0).then_some(type_name);
        for (field, field_name) in register.fields.iter_mut().zip(field_names).filter(|_| free) {
            if field.role == Role::Trigger {
                cx.methods.claim(&field.named.ident, field_name, cx.found);
            } else if is_enum(field)
                && let Kind::Enum { type_name, .. } = &mut field.kind
            {
                *type_name = names::type_name(field_name);
                if uses[type_name.as_str()] > 1 || type_name.ends_with('_') {
                    *type_name = names::type_name(&format!("{} {}", key(name), key(field_name)));
                }
                types.claim(type_name, field_name, cx.found);
            }
        }
    }
}

/// Makes a register that `writes` an array a copy of that array, at its own address.
fn broadcast(
    cx: &mut Checker<'_, '_>,
    drafts: &mut [Draft<'_, '_>],
    index: usize,
    target: &At<String>,
) -> Option<()> {
    let given = drafts[index].given;
    let bare = given.fields.is_none()
        && given.access.is_none()
        && given.fixed.is_none()
        && given.effect.is_none();
    let single = drafts[index].register.elements == Elements::One && given.init.is_none();
    cx.require(
        bare && single,
        target.span,
        "a register that `writes` others has only one `address` and a `doc`",
    )?;
    let found = cx.found(
        target.span,
        Fault::find(
            "register",
            target,
            drafts.iter().map(|draft| draft.name.as_str()),
        ),
    )?;
    let (array, slot) = (drafts[found].register.clone(), drafts[found].slot);
    let fits = array.is_stored() && array.type_name.is_some() && slot.self_clearing == 0;
    cx.require(
        fits,
        target.span,
        "this must be a register with fields that are stored",
    )?;
    let access = Access::Broadcast {
        first: array.first_slot as u16,
        count: array.elements.count() as u16,
    };
    let Draft {
        register,
        slot: own,
        ..
    } = &mut drafts[index];
    *register = Register {
        named: register.named.clone(),
        first_slot: register.first_slot,
        elements: Elements::One,
        access,
        ..array
    };
    *own = Slot { access, ..slot };
    Some(())
}

/// The registers on which it depends whether a write is stored. `init` writes them first.
fn gates(description: &Description) -> HashSet<String> {
    let locks = description
        .registers
        .0
        .iter()
        .filter_map(|(_, register)| register.locked.as_ref());
    let paths = locks.flat_map(|lock| lock.r#while.0.iter().map(|(path, _)| path));
    let flag = description
        .serial
        .read
        .iter()
        .filter_map(|read| read.flag.as_ref());
    paths
        .chain(flag)
        .map(|path| key(path.split('.').next().unwrap_or_default()))
        .collect()
}

/// Fills in `cx.registers`, and returns a slot for each address.
pub fn slots<'a>(
    cx: &mut Checker<'a, '_>,
    description: &Description,
    frame: Option<&FrameFormat<'_>>,
) -> Vec<Slot<'a>> {
    let given = cx.limited(
        &description.registers.0,
        limits::ADDRESSES,
        "addresses",
        |(name, _)| name.span,
    );
    if cx.whole && given.is_empty() {
        cx.error::<()>(
            description.registers.span,
            "a part needs at least one register",
        );
    }
    let mut room = limits::ADDRESSES;
    let mut drafts = cx.some(given, |cx, entry| {
        let draft = draft(
            cx,
            description,
            entry,
            frame.map_or(32, FrameFormat::data_width),
            room,
        )?;
        let left = room.checked_sub(draft.addresses.len());
        room = left.or_else(|| {
            cx.error(
                entry.0.span,
                format!("this is past the limit of {} addresses", limits::ADDRESSES),
            )
        })?;
        Some(draft)
    });
    check_addresses(cx, &drafts, frame);
    name_items(cx, &mut drafts);
    let gates = gates(description);
    drafts.sort_by_cached_key(|draft| {
        let is_flag = draft
            .register
            .fields
            .iter()
            .any(|field| field.role == Role::ReadBack);
        (
            !draft.register.is_stored(),
            !is_flag,
            !gates.contains(&key(draft.name)),
            draft.addresses[0].value,
        )
    });
    let mut next = 0;
    for Draft { register, .. } in &mut drafts {
        register.first_slot = next;
        next += register.elements.count();
    }
    for index in 0..drafts.len() {
        if let Some(target) = &drafts[index].given.writes {
            broadcast(cx, &mut drafts, index, target);
        }
    }
    let mut slots = Vec::new();
    for draft in &drafts {
        for (index, address) in draft.addresses.iter().enumerate() {
            let name = match draft.register.elements {
                Elements::One => draft.name.value.clone(),
                Elements::Channels(_) => {
                    format!("{}.{}", draft.name.value, cx.channels[index].name)
                }
                Elements::Indexed(_) => format!("{}.{index}", draft.name.value),
            };
            slots.push(Slot {
                name: cx.text(&name),
                address: address.value as u32,
                ..draft.slot
            });
        }
    }
    let channels = names_of(&cx.channels).map(str::to_owned).collect();
    cx.registers = Registers::new(
        drafts.into_iter().map(|draft| draft.register).collect(),
        channels,
    );
    slots
}
