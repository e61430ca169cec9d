//! What follows from some settings: rules, locks and power-down.

use afe_runtime::describe::{PowerDown, Rule};

use super::markdown::Page;
use super::phrase::{conditions, time};
use crate::emit::prose::inline;
use crate::model::Part;

/// Whether the table of output modes shows this rule, as the settings of a mode.
fn is_shown_with_mode(rule: &Rule<'_>) -> bool {
    rule.modes != 0 && rule.when.is_empty()
}

pub fn rules(page: &mut Page, part: &Part<'_>) {
    let row = |when, message| [conditions(part, when), inline(message)];
    let rules = part
        .chip
        .rules
        .iter()
        .filter(|rule| !is_shown_with_mode(rule));
    let rules = rules.map(|rule| row(rule.when, rule.message));
    let locks = part
        .chip
        .locks
        .iter()
        .map(|lock| row(lock.when, lock.message));
    page.section("Rules", ["When", "Rule"], rules.chain(locks));
}

fn what_stops(part: &Part<'_>, state: &PowerDown<'_>) -> String {
    if state.stops(None) {
        return "the whole chip".to_owned();
    }
    let mut stopped = Vec::new();
    for (index, channel) in part.channels.iter().enumerate() {
        if state.stops(Some(index)) {
            stopped.push(inline(&channel.name));
        }
    }
    stopped.join(", ")
}

pub fn power_down(page: &mut Page, part: &Part<'_>) {
    let rows = part.chip.power_down.iter().map(|state| {
        let wake = if state.wake.is_some() {
            time(part, state.wake)
        } else {
            "not given".to_owned()
        };
        [conditions(part, state.when), what_stops(part, state), wake]
    });
    page.section("Power-down", ["While", "Stops", "Time to wake"], rows);
}
