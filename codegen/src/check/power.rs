//! Power-down states name real settings and channels.

use afe_runtime::describe::{PowerDown, Time};

use super::checker::Checker;
use super::{amounts, channels, conditions};
use crate::syntax::{self, Description, items};

/// The ways in which the chip can be powered down.
pub fn states<'a>(cx: &mut Checker<'a>, description: &Description) -> Vec<PowerDown<'a>> {
    let given = items(&description.power_down);
    let given = cx.limited(given, PowerDown::MAX, "ways of powering down");
    cx.keep_valid(given, |cx, given| state(cx, given))
}

fn state<'a>(cx: &mut Checker<'a>, given: &syntax::PowerDown) -> Option<PowerDown<'a>> {
    let when = conditions::tests(cx, &given.r#while);
    let listed = given.channels.iter().flat_map(|listed| &listed.items);
    let stopped = cx.all(listed, channels::find);
    let wake = cx.optional_or(&given.wake, Time::NONE, amounts::time);
    Some(PowerDown {
        when: when?,
        channels: stopped?.iter().fold(0, |mask, channel| mask | 1 << channel),
        wake: wake?,
    })
}
