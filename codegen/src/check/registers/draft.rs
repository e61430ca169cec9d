//! One register by itself: its access, its fields and its effects fit together.

use afe_runtime::describe::{Access, Chip, Slot};

use super::fields::{self, DraftField};
use super::{addresses, initial};
use crate::check::checker::Checker;
use crate::check::{amounts, conditions};
use crate::diagnostic::At;
use crate::model::{Elements, Register, Role};
use crate::names::{self, key};
use crate::syntax::{self, Effect, Serial, is_set};

/// A register before it has its place among the slots.
pub struct Draft<'a, 's> {
    pub register: Register,
    pub name: &'s At<String>,
    pub given: &'s syntax::Register,
    /// The name of each field.
    pub field_names: Vec<At<String>>,
    /// The address of each element.
    pub addresses: Vec<At<u64>>,
    /// What the slots of its elements have in common: all but a name and an address.
    pub slot: Slot<'a>,
}

/// `data_width` is that of the frame, and `room` is how many more addresses the part may have.
pub fn draft<'a, 's>(
    cx: &mut Checker<'a>,
    name: &'s At<String>,
    given: &'s syntax::Register,
    serial: &Serial,
    data_width: u8,
    room: usize,
) -> Option<Draft<'a, 's>> {
    let named = cx.named(name, names::function, &given.doc);
    let addresses = addresses::addresses(cx, given, room);
    let width = width(cx, given, data_width)?;
    let access = access(cx, given, serial)?;
    let mut fields = fields::of_register(cx, name, given, width, access)?;
    let addresses = addresses?;
    if addresses.elements == Elements::One {
        mark_read_back_flag(serial, name, &mut fields);
    }
    let slot = slot(cx, given, access, &fields)?;

    let field_names = fields.iter().map(|draft| draft.name.clone()).collect();
    let register = Register {
        named: named?,
        type_name: None,
        first_slot: 0,
        elements: addresses.elements,
        // A broadcast is not stored, and gets its own access once its target has a place.
        access: if given.writes.is_some() {
            Access::Command
        } else {
            access
        },
        width,
        fields: fields.into_iter().map(|draft| draft.field).collect(),
    };
    let slot = initial::with_values(cx, name, given, &register, slot).unwrap_or(slot);
    Some(Draft {
        register,
        name,
        given,
        field_names,
        addresses: addresses.each,
        slot,
    })
}

fn width(cx: &mut Checker<'_>, given: &syntax::Register, data_width: u8) -> Option<u8> {
    let Some(width) = &given.width else {
        return Some(data_width);
    };
    let width = amounts::within(cx, width, 1..=data_width.into(), "the width")?;
    Some(width as u8)
}

/// By default, all that the port allows.
fn access(cx: &mut Checker<'_>, given: &syntax::Register, serial: &Serial) -> Option<Access> {
    let port_reads = serial.read.is_some();
    let Some(given) = &given.access else {
        return Some(if port_reads {
            Access::ReadWrite
        } else {
            Access::WriteOnly
        });
    };
    let access = match given.value {
        syntax::Access::ReadWrite => Access::ReadWrite,
        syntax::Access::ReadOnly => Access::ReadOnly,
        syntax::Access::WriteOnly => Access::WriteOnly,
        syntax::Access::Command => Access::Command,
    };
    if !port_reads && matches!(access, Access::ReadWrite | Access::ReadOnly) {
        let message = "no register can be read, since `serial` has no `read`";
        return cx.fail(given.span, message);
    }
    Some(access)
}

/// Gives its role to the field that `serial.read.flag` names, if that is here and is a plain bit.
fn mark_read_back_flag(serial: &Serial, register_name: &str, fields: &mut [DraftField]) {
    let path = serial.read.as_ref().and_then(|read| read.flag.as_ref());
    let Some((flag_register, flag_field)) = path.and_then(|path| path.split_once('.')) else {
        return;
    };
    if key(flag_register) != key(register_name) {
        return;
    }
    for DraftField { field, name, .. } in fields {
        if key(name) == key(flag_field) && field.role == Role::Value && field.width == 1 {
            field.role = Role::ReadBack;
        }
    }
}

/// The masks and effects of a register's slots.
fn slot<'a>(
    cx: &mut Checker<'a>,
    given: &syntax::Register,
    access: Access,
    fields: &[DraftField],
) -> Option<Slot<'a>> {
    let page = cx.optional(&given.page, |cx, page| {
        amounts::within(cx, page, 0..=Chip::LAST_PAGE.into(), "the page")
    })?;
    let mut slot = Slot {
        access,
        page: page.map(|page| page as u8),
        ..Slot::BASE
    };
    let mut allowed = Vec::new();
    for draft in fields {
        let field = &draft.field;
        add_field(cx, &mut slot, draft)?;
        if draft.volatile || is_set(&given.volatile) {
            slot.volatile |= field.mask();
        }
        if field.role == Role::Value && field.has_reserved_codes() {
            allowed.push(conditions::holds_named_code(cx, field));
        }
    }
    slot.allowed = cx.slice(&allowed);
    if let Some(effect) = &given.effect {
        add_effect(cx, &mut slot, effect)?;
    }
    Some(slot)
}

/// Adds a field's bits to the masks that its role and its effect call for.
fn add_field(cx: &mut Checker<'_>, slot: &mut Slot<'_>, draft: &DraftField) -> Option<()> {
    let mask = draft.field.mask();
    match draft.field.role {
        Role::Reserved => {}
        Role::Fixed(_) => slot.fixed |= mask,
        Role::Value | Role::ReadBack => slot.fields |= mask,
        Role::Trigger => {
            if !matches!(slot.access, Access::ReadWrite | Access::WriteOnly) {
                let message =
                    "a self-clearing field belongs in a register that is written and stored";
                return cx.fail(draft.name.span, message);
            }
            slot.fields |= mask;
            slot.self_clearing |= mask;
        }
    }
    if draft.resets {
        if slot.resets_on.is_some() {
            return cx.fail(draft.name.span, "a register has one reset bit at most");
        }
        slot.resets_on = Some(mask);
    }
    Some(())
}

/// Adds what any write to the register does.
fn add_effect(cx: &mut Checker<'_>, slot: &mut Slot<'_>, effect: &At<Effect>) -> Option<()> {
    match effect.value {
        Effect::Reset => {
            let message = "a register that resets the chip needs `access: command`";
            cx.require(slot.access == Access::Command, effect.span, message)?;
            slot.resets_on = Some(0);
        }
        Effect::RestartSequence => slot.restarts_sequence = true,
        Effect::SelectPage => {
            let message = "a register that selects the page needs `access: command`";
            cx.require(slot.access == Access::Command, effect.span, message)?;
        }
    }
    Some(())
}
