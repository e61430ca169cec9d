//! A register has one address, a run of them, or one for each channel.

use crate::check::checker::{Checker, past_limit};
use crate::check::{amounts, channels};
use crate::diagnostic::At;
use crate::limits;
use crate::model::Elements;
use crate::syntax::{self, Either};

/// Where a register is.
pub struct Addresses {
    pub elements: Elements,
    /// One for each element.
    pub each: Vec<At<u64>>,
}

/// `room` is how many more addresses the part may have.
pub fn addresses(cx: &mut Checker<'_>, given: &syntax::Register, room: usize) -> Option<Addresses> {
    if let (None, Some(stride)) = (&given.count, &given.stride) {
        return cx.fail(stride.span, "`stride` goes only with `count`");
    }
    let span = given.address.span;
    match (&given.address.value, &given.count) {
        (Either::Short(address), None) => Some(Addresses {
            elements: Elements::One,
            each: vec![At::new(*address, span)],
        }),
        (Either::Short(first), Some(count)) => indexed(cx, given, *first, count, room),
        (Either::Long(by_channel), None) => {
            let each = channels::one_each(cx, by_channel, span)?;
            Some(Addresses {
                elements: Elements::Channels(each.len()),
                each: each.into_iter().cloned().collect(),
            })
        }
        (Either::Long(_), Some(count)) => {
            let message = "a register with an address for each channel has no `count`";
            cx.fail(count.span, message)
        }
    }
}

/// The addresses of an array that has a `count`.
fn indexed(
    cx: &mut Checker<'_>,
    given: &syntax::Register,
    first: u64,
    count: &At<u64>,
    room: usize,
) -> Option<Addresses> {
    if count.value > room as u64 {
        return cx.fail(count.span, past_limit(limits::ADDRESSES, "addresses"));
    }
    if count.value == 0 {
        return cx.fail(count.span, "an array has one register or more");
    }
    let stride = cx.optional_or(&given.stride, 1, |cx, stride| {
        amounts::within(cx, stride, 1..=u32::MAX.into(), "the stride")
    })?;
    let address_of = |index: u64| At::new(first.saturating_add(index * stride), given.address.span);
    Some(Addresses {
        elements: Elements::Indexed(count.value as usize),
        each: (0..count.value).map(address_of).collect(),
    })
}
