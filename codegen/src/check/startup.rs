//! Each start-up step is a wait, a write that its register takes, or the turn of some registers to
//! get their settings. No step undoes those.

use afe_runtime::describe::{Access, Slot, Step};

use super::amounts;
use super::checker::Checker;
use crate::diagnostic::At;
use crate::limits;
use crate::model::Role;
use crate::syntax::{self, Either, List, Opt, Serial, items, span_of};

/// What stands for the registers that no step names.
const OTHERS: &str = "...";

/// What `init` does.
#[derive(Default)]
pub struct Startup {
    pub steps: Vec<Step>,
    /// The stored slots that are named, in order. `None` is the place of the others.
    pub order: Vec<At<Option<usize>>>,
}

/// A step whose registers are known, but not yet their places.
enum Draft {
    Plain(Step),
    Settings(Vec<At<Option<usize>>>),
}

pub fn steps(cx: &mut Checker<'_>, serial: &Serial, slots: &[Slot<'_>]) -> Startup {
    let given = cx.limited(items(&serial.startup), limits::LIST, "start-up steps");
    let drafts = cx.keep_valid(given, |cx, given| {
        Some(At::new(draft(cx, given, slots)?, given.span))
    });
    let mut startup = Startup::default();
    for draft in &drafts {
        if let Draft::Settings(named) = &draft.value {
            add_to_order(cx, &mut startup.order, named);
        }
    }

    let is_stored = |slot: &&Slot<'_>| matches!(slot.access, Access::ReadWrite | Access::WriteOnly);
    let is_named = |slot: &usize| startup.order.iter().any(|one| one.value == Some(*slot));
    let mut others: Vec<usize> = (0..slots.iter().filter(is_stored).count()).collect();
    others.retain(|slot| !is_named(slot));
    let mut stored: Vec<usize> = Vec::new();
    for draft in drafts {
        startup.steps.extend(match draft.value {
            Draft::Plain(step) => after_settings(cx, At::new(step, draft.span), &stored, slots),
            Draft::Settings(named) => {
                for one in named {
                    stored.extend(one.value.map_or(others.clone(), |slot| vec![slot]));
                }
                let end = stored.len() as u16;
                Some(Step::Store { end })
            }
        });
    }
    startup
}

fn add_to_order(
    cx: &mut Checker<'_>,
    order: &mut Vec<At<Option<usize>>>,
    named: &[At<Option<usize>>],
) {
    for one in named {
        if order.iter().any(|earlier| earlier.value == one.value) {
            cx.fail::<()>(one.span, "this gets its settings at an earlier place");
            return;
        }
        order.push(one.clone());
    }
}

/// A step as it must be once the slots in `stored` have their settings.
fn after_settings(
    cx: &mut Checker<'_>,
    step: At<Step>,
    stored: &[usize],
    slots: &[Slot<'_>],
) -> Option<Step> {
    let Step::Write { address, value } = step.value else {
        return Some(step.value);
    };
    let index = slots.iter().position(|slot| slot.address == address)?;
    let slot = &slots[index];
    let reached = match slot.access {
        Access::Broadcast { first, count } => first.into()..usize::from(first + count),
        _ => index..index + 1,
    };
    let resets = slot.resets(value) && !stored.is_empty();
    if !resets && !stored.iter().any(|slot| reached.contains(slot)) {
        return Some(step.value);
    }
    let bits = value & slot.self_clearing;
    if !resets && bits != 0 && value == slot.init | bits && stored.contains(&index) {
        let slot = index as u16;
        return Some(Step::Trigger { slot, bits });
    }
    let help = "move it before them, or name its register under a later `settings`";
    cx.fail_with_help(
        step.span,
        "this undoes settings that an earlier step has sent",
        help,
    )
}

fn draft(
    cx: &mut Checker<'_>,
    given: &At<Either<String, syntax::Step>>,
    slots: &[Slot<'_>],
) -> Option<Draft> {
    let keys = match &given.value {
        Either::Short(command) => {
            let path = At::new(command.clone(), given.span);
            return write(cx, &path, &None, slots).map(Draft::Plain);
        }
        Either::Long(keys) => keys,
    };
    match (&keys.wait, &keys.write, &keys.data, &keys.settings) {
        (Some(wait), None, None, None) => amounts::time(cx, wait).map(Step::Wait).map(Draft::Plain),
        (None, Some(path), data, None) => write(cx, path, data, slots).map(Draft::Plain),
        (None, None, None, Some(paths)) => settings(cx, paths).map(Draft::Settings),
        _ => {
            let message = "a step has either `wait`, or `write` and `data`, or `settings`";
            cx.fail(given.span, message)
        }
    }
}

fn settings(cx: &mut Checker<'_>, paths: &At<List<String>>) -> Option<Vec<At<Option<usize>>>> {
    let paths = cx.limited(paths, limits::LIST, "registers");
    let each = cx.all(paths, |cx, path| {
        if path.as_str() == OTHERS {
            return Some(vec![At::new(None, path.span)]);
        }
        let target = match cx.registers.resolve(path) {
            Ok(target) => target,
            Err(fault) => return cx.fail_if_complete(path.span, fault.message, fault.help),
        };
        if target.field.is_some() || !target.register.is_stored() {
            return cx.fail(path.span, "name a whole register that holds a setting");
        }
        let slots = target.slots();
        Some(slots.map(|slot| At::new(Some(slot), path.span)).collect())
    })?;
    Some(each.concat())
}

/// A write of `data` to a register; or without it, of a command or a self-clearing field.
fn write(
    cx: &mut Checker<'_>,
    path: &At<String>,
    data: &Opt<u64>,
    slots: &[Slot<'_>],
) -> Option<Step> {
    let target = match cx.registers.resolve(path) {
        Ok(target) => target,
        Err(fault) => return cx.fail_if_complete(path.span, fault.message, fault.help),
    };
    let slot = &slots[target.slots().start];
    if target.slots().len() != 1 || slot.access == Access::ReadOnly {
        return cx.fail(path.span, "name one register that can be written");
    }
    let width = target.register.width;
    let value = match (data, target.field) {
        (Some(data), None) => amounts::code(cx, data, width, "the register")?,
        (None, Some(field)) if field.role == Role::Trigger => slot.init | field.mask(),
        (None, None) if slot.access == Access::Command => slot.init,
        _ => {
            let help = "name a command or a self-clearing field, or write \
                        `{ write: REGISTER, data: NUMBER }`";
            return cx.fail_with_help(path.span, "this is not a step that can be sent", help);
        }
    };
    if let Err(invalid) = slot.validate(value, slot.fields) {
        return cx.fail(span_of(data).unwrap_or(path.span), invalid.to_string());
    }
    Some(Step::Write {
        address: slot.address,
        value,
    })
}
