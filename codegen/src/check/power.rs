//! Power-down states name real settings and channels.

use afe_runtime::describe::{PowerDown, Time};

use super::{Checker, names_of, port, references};
use crate::model::Fault;
use crate::syntax::{self, Description};

fn state<'a>(cx: &mut Checker<'a, '_>, given: &syntax::PowerDown) -> Option<PowerDown<'a>> {
    let when = references::tests(cx, &given.r#while);
    let listed = given.channels.iter().flat_map(|channels| &channels.0);
    let channels = cx.all(listed, |cx, name| {
        cx.found(
            name.span,
            Fault::find("channel", name, names_of(&cx.channels)),
        )
    });
    let wake = cx.optional(&given.wake, port::time);
    Some(PowerDown {
        when: when?,
        channels: channels?.iter().fold(0, |all, channel| all | 1 << channel),
        wake: wake?.unwrap_or(Time::NONE),
    })
}

pub fn states<'a>(cx: &mut Checker<'a, '_>, description: &Description) -> Vec<PowerDown<'a>> {
    let given = description
        .power_down
        .as_ref()
        .map_or(&[][..], |states| states);
    let given = cx.limited(given, PowerDown::MAX, "ways of powering down", |state| {
        state.span
    });
    cx.some(given, |cx, given| state(cx, given))
}
