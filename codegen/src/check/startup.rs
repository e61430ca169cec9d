//! Each start-up step is a wait, or a write that its register takes.

use afe_runtime::describe::{Access, Slot, Step};

use super::amounts;
use super::checker::Checker;
use crate::diagnostic::At;
use crate::limits;
use crate::model::Role;
use crate::syntax::{self, Either, Opt, Serial, items, span_of};

/// What `init` does before it writes the registers.
pub fn steps(cx: &mut Checker<'_>, serial: &Serial, slots: &[Slot<'_>]) -> Vec<Step> {
    let given = cx.limited(items(&serial.startup), limits::LIST, "start-up steps");
    cx.keep_valid(given, |cx, given| step(cx, given, slots))
}

fn step(
    cx: &mut Checker<'_>,
    given: &At<Either<String, syntax::Step>>,
    slots: &[Slot<'_>],
) -> Option<Step> {
    match &given.value {
        Either::Short(command) => write(cx, &At::new(command.clone(), given.span), &None, slots),
        Either::Long(keys) => match (&keys.wait, &keys.write, &keys.data) {
            (Some(wait), None, None) => amounts::time(cx, wait).map(Step::Wait),
            (None, Some(path), data) => write(cx, path, data, slots),
            _ => {
                let message = "a step has either `wait`, or `write` and `data`";
                cx.fail(given.span, message)
            }
        },
    }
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
