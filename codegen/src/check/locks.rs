//! A lock guards a stored register, and depends only on registers that are never locked.

use afe_runtime::describe::Lock;

use super::checker::{Checker, Placed};
use super::conditions;
use crate::diagnostic::{At, Span};
use crate::limits;
use crate::syntax::{self, Description};

/// The `locked` key of a register.
struct LockedRegister<'s> {
    name: &'s str,
    given: &'s At<syntax::Lock>,
}

impl Placed for LockedRegister<'_> {
    fn place(&self) -> Span {
        self.given.span
    }
}

/// A lock for each register that has one.
pub fn locks<'a>(cx: &mut Checker<'a>, description: &Description) -> Vec<Lock<'a>> {
    let mut locked = Vec::new();
    for (name, register) in &description.registers.entries {
        if let Some(given) = &register.locked {
            locked.push(LockedRegister { name, given });
        }
    }
    let locked = cx.limited(&locked, limits::LIST, "locked registers");
    let locks = cx.keep_valid(locked, lock);

    let can_be_locked = |slot: u16| locks.iter().any(|lock| lock.slots().contains(&slot.into()));
    for lock in &locks {
        if lock.when.iter().any(|test| can_be_locked(test.bits.slot)) {
            let message = "a lock cannot depend on a register that can itself be locked";
            cx.error(lock.span, message);
        }
    }
    locks.into_iter().map(|lock| lock.value).collect()
}

/// One lock, with the place of its condition.
fn lock<'a>(cx: &mut Checker<'a>, locked: &LockedRegister<'_>) -> Option<At<Lock<'a>>> {
    let given = locked.given;
    let when = conditions::tests(cx, &given.r#while)?;
    let register = cx.registers.resolve(locked.name).ok()?.register;
    if !register.is_stored() || register.has_read_back_flag() {
        let message = "only a register that is written and stored can be locked";
        return cx.fail(given.span, message);
    }
    let lock = Lock {
        first: register.first_slot as u16,
        count: register.elements.count() as u16,
        when,
        message: cx.text(&given.message),
    };
    Some(At::new(lock, given.r#while.span))
}
