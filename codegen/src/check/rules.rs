//! Rules and locks name real settings, and `init` and each mode can meet them.

use afe_runtime::describe::{Chip, Lock, Rule};

use super::{Checker, references};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::model::{Fault, Mode, Role};
use crate::syntax::{At, Description};

pub fn locks<'a>(cx: &mut Checker<'a, '_>, description: &Description) -> Vec<Lock<'a>> {
    let locked = description
        .registers
        .0
        .iter()
        .filter_map(|(name, register)| Some((name, register.locked.as_ref()?)));
    let locked: Vec<_> = locked.collect();
    let locked = cx.limited(&locked, limits::LIST, "locked registers", |(_, lock)| {
        lock.span
    });
    let locks = cx.some(locked, |cx, (name, lock)| {
        let when = references::tests(cx, &lock.r#while)?;
        let register = cx.registers.resolve(name).ok()?.register;
        let plain = register.is_stored()
            && register
                .fields
                .iter()
                .all(|field| field.role != Role::ReadBack);
        let (first, count) = (register.first_slot as u16, register.elements.count() as u16);
        cx.require(
            plain,
            lock.span,
            "only a register that is written and stored can be locked",
        )?;
        Some((
            Lock {
                first,
                count,
                when,
                message: cx.text(&lock.message),
            },
            lock.r#while.span,
        ))
    });
    for (lock, span) in &locks {
        let is_locked = |slot: u16| {
            locks
                .iter()
                .any(|(other, _)| other.slots().contains(&slot.into()))
        };
        let free = !lock.when.iter().any(|test| is_locked(test.bits.slot));
        cx.require(
            free,
            *span,
            "a lock cannot depend on a register that can itself be locked",
        );
    }
    locks.into_iter().map(|(lock, _)| lock).collect()
}

pub fn rules<'a>(
    cx: &mut Checker<'a, '_>,
    description: &Description,
    modes: &[Mode],
) -> Vec<At<Rule<'a>>> {
    let given = description.rules.as_ref().map_or(&[][..], |rules| &rules.0);
    let given = cx.limited(given, limits::LIST, "rules", |rule| rule.span);
    cx.some(given, |cx, rule| {
        let names = modes.iter().map(|mode| mode.named.name.as_str());
        let listed = rule.modes.iter().flat_map(|modes| &modes.0);
        let indices = cx.all(listed, |cx, name| {
            cx.found(name.span, Fault::find("mode", name, names.clone()))
        });
        let [when, require, forbid] = [&rule.when, &rule.require, &rule.forbid]
            .map(|tests| cx.optional(tests, references::tests));
        cx.require(
            rule.require.is_some() != rule.forbid.is_some(),
            rule.span,
            "give one of `require` and `forbid`",
        )?;
        let value = Rule {
            modes: indices?.iter().fold(0, |modes, index| modes | 1 << index),
            when: cx.slice(&[when?.unwrap_or_default(), forbid?.unwrap_or_default()].concat()),
            require: require?.unwrap_or_default(),
            message: cx.text(&rule.message),
        };
        Some(At {
            value,
            span: rule.span,
        })
    })
}

/// `rules` are those of `chip`, with their places.
pub fn can_be_met(cx: &mut Checker<'_, '_>, chip: &Chip<'_>, rules: &[At<Rule<'_>>]) {
    let mut initial = vec![0; chip.image_len()];
    chip.fill_initial(&mut initial);
    for rule in rules
        .iter()
        .filter(|rule| chip.breaks(&initial, None, rule))
    {
        let error = Diagnostic::error(rule.span, "the values that `init` writes break this rule");
        cx.report::<()>(error.help("give the register an `init` value that meets it"));
    }
    for (index, mode) in chip.modes.iter().enumerate() {
        let mut image = initial.clone();
        chip.select_mode(&mut image, index);
        for rule in rules
            .iter()
            .filter(|rule| chip.breaks(&image, Some(index), rule))
        {
            if rule.selects(index) {
                let message = format!(
                    "this conflicts with another setting that mode `{}` needs",
                    mode.name
                );
                cx.error::<()>(rule.span, message);
            } else if !chip.breaks(&initial, None, rule) {
                cx.warn(
                    rule.span,
                    format!(
                        "choosing mode `{}` from the values that `init` writes breaks this rule",
                        mode.name
                    ),
                    "add what the rule needs to the mode's `select`",
                );
            }
        }
    }
}
