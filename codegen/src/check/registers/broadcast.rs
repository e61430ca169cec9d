//! A register that `writes` an array is a copy of that array, at an address of its own.

use afe_runtime::describe::{Access, Slot};

use super::draft::Draft;
use crate::check::checker::Checker;
use crate::diagnostic::At;
use crate::model::{Elements, Fault, Register};

/// Gives each broadcast the fields of its target. The registers must have their slots by now.
pub fn resolve(cx: &mut Checker<'_>, drafts: &mut [Draft<'_, '_>]) {
    for index in 0..drafts.len() {
        if let Some(name) = &drafts[index].given.writes
            && let Some(target) = find_target(cx, drafts, &drafts[index], name)
        {
            let array = drafts[target].register.clone();
            let array_slot = drafts[target].slot;
            copy_array(&mut drafts[index], array, array_slot);
        }
    }
}

/// Whether a register says nothing that it would take from its target.
fn is_bare(draft: &Draft<'_, '_>) -> bool {
    let given = draft.given;
    draft.register.elements == Elements::One
        && given.fields.is_none()
        && given.access.is_none()
        && given.fixed.is_none()
        && given.effect.is_none()
        && given.init.is_none()
}

/// The index of the register that `broadcast` writes.
fn find_target(
    cx: &mut Checker<'_>,
    drafts: &[Draft<'_, '_>],
    broadcast: &Draft<'_, '_>,
    name: &At<String>,
) -> Option<usize> {
    if !is_bare(broadcast) {
        let message = "a register that `writes` others has only one `address` and a `doc`";
        return cx.fail(name.span, message);
    }
    let names = drafts.iter().map(|draft| draft.name.as_str());
    let index = cx.found(name.span, Fault::find("register", name, names))?;
    let Draft { register, slot, .. } = &drafts[index];
    if !register.is_stored() || register.type_name.is_none() || slot.self_clearing != 0 {
        let message = "this must be a register with fields that are stored";
        return cx.fail(name.span, message);
    }
    Some(index)
}

fn copy_array<'a>(broadcast: &mut Draft<'a, '_>, array: Register, array_slot: Slot<'a>) {
    let access = Access::Broadcast {
        first: array.first_slot as u16,
        count: array.elements.count() as u16,
    };
    broadcast.register = Register {
        named: broadcast.register.named.clone(),
        first_slot: broadcast.register.first_slot,
        elements: Elements::One,
        access,
        ..array
    };
    broadcast.slot = Slot {
        access,
        page: broadcast.slot.page,
        ..array_slot
    };
}
