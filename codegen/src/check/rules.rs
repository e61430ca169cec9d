//! Rules name real settings and modes, and `init` and each mode can meet them.

use afe_runtime::describe::{Chip, Rule};

use super::checker::Checker;
use super::conditions;
use crate::diagnostic::{At, Diagnostic};
use crate::limits;
use crate::model::{Fault, Mode};
use crate::syntax::{self, Description};

/// The rules under the `rules` key.
pub fn rules<'a>(
    cx: &mut Checker<'a>,
    description: &Description,
    modes: &[Mode],
) -> Vec<At<Rule<'a>>> {
    let Some(given) = &description.rules else {
        return Vec::new();
    };
    let given = cx.limited(&given.items, limits::LIST, "rules");
    cx.keep_valid(given, |cx, given| rule(cx, given, modes))
}

fn rule<'a>(
    cx: &mut Checker<'a>,
    given: &At<syntax::Rule>,
    modes: &[Mode],
) -> Option<At<Rule<'a>>> {
    let modes = cx.optional_or(&given.modes, 0, |cx, listed| {
        mode_mask(cx, &listed.items, modes)
    });
    let when = conditions::optional_tests(cx, &given.when);
    let require = conditions::optional_tests(cx, &given.require);
    let forbid = conditions::optional_tests(cx, &given.forbid);
    if given.require.is_some() == given.forbid.is_some() {
        return cx.fail(given.span, "give one of `require` and `forbid`");
    }
    let rule = Rule {
        modes: modes?,
        // A rule that requires nothing is broken whenever it counts.
        when: cx.slice(&[when?, forbid?].concat()),
        require: require?,
        message: cx.text(&given.message),
    };
    Some(At::new(rule, given.span))
}

/// A bit for each of the modes that is `listed`.
pub fn mode_mask(cx: &mut Checker<'_>, listed: &[At<String>], modes: &[Mode]) -> Option<u64> {
    let indices = cx.all(listed, |cx, name| {
        let names = modes.iter().map(|mode| mode.named.name.as_str());
        cx.found(name.span, Fault::find("mode", name, names))
    })?;
    Some(indices.iter().fold(0, |mask, index| mask | 1 << index))
}

/// `rules` are those of `chip`, with their places.
pub fn check_can_be_met(cx: &mut Checker<'_>, chip: &Chip<'_>, rules: &[At<Rule<'_>>]) {
    let mut initial = vec![0; chip.image_len()];
    chip.fill_initial(&mut initial);
    for rule in rules {
        if chip.breaks(&initial, None, rule) {
            let message = "the values that `init` writes break this rule";
            let help = "give the register an `init` value that meets it";
            cx.report(Diagnostic::error(rule.span, message).help(help));
        }
    }
    for mode in 0..chip.modes.len() {
        check_mode_meets(cx, chip, rules, &initial, mode);
    }
}

/// Checks the rules as they stand when `mode` is chosen straight after `init`.
fn check_mode_meets(
    cx: &mut Checker<'_>,
    chip: &Chip<'_>,
    rules: &[At<Rule<'_>>],
    initial: &[u8],
    mode: usize,
) {
    let name = chip.modes[mode].name;
    let mut image = initial.to_vec();
    chip.select_mode(&mut image, mode);
    for rule in rules {
        if !chip.breaks(&image, Some(mode), rule) {
            continue;
        }
        if rule.selects(mode) {
            let message = format!("this conflicts with another setting that mode `{name}` needs");
            cx.error(rule.span, message);
        } else if !chip.breaks(initial, None, rule) {
            let message = format!(
                "choosing mode `{name}` from the values that `init` writes breaks this rule"
            );
            let help = "add what the rule needs to the mode's `select`";
            cx.warn(rule.span, message, help);
        }
    }
}
