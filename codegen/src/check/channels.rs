//! Channels have names that differ, and a map by channel gives each of them once.

use super::checker::{Checker, names_of};
use crate::diagnostic::{At, Span};
use crate::limits;
use crate::model::Fault;
use crate::names::{self, Scope};
use crate::syntax::{Description, Map, items};

/// Fills in `cx.channels`.
pub fn declare(cx: &mut Checker<'_>, description: &Description) {
    let given = cx.limited(items(&description.channels), limits::CHANNELS, "channels");
    let mut scope = Scope::default();
    cx.channels = cx.keep_valid(given, |cx, name| {
        cx.unique(&mut scope, name, names::variant, &None)
    });
}

/// The index of a channel.
pub fn find(cx: &mut Checker<'_>, name: &At<String>) -> Option<usize> {
    let index = Fault::find("channel", name, names_of(&cx.channels));
    cx.found(name.span, index)
}

/// The values of a map that has one for each channel, in the order of the channels.
pub fn one_each<'s, T>(
    cx: &mut Checker<'_>,
    map: &'s Map<T>,
    span: Span,
) -> Option<Vec<&'s At<T>>> {
    if cx.channels.is_empty() {
        let help = "list them under `channels`";
        return cx.fail_if_complete(span, "the part has no channels", help);
    }
    let mut values = vec![None; cx.channels.len()];
    cx.all(&map.entries, |cx, (name, value)| {
        let channel = find(cx, name)?;
        let earlier = values[channel].replace(value);
        cx.require(earlier.is_none(), name.span, "this channel is given twice")
    })?;
    if let Some(missing) = values.iter().position(Option::is_none) {
        let message = format!("channel `{}` is missing here", cx.channels[missing].name);
        return cx.fail_if_complete(span, message, "give every channel");
    }
    Some(values.into_iter().flatten().collect())
}
