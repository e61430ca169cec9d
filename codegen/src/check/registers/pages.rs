//! Pages are selected by one command, which is on all of them and can name each.

use afe_runtime::describe::{Bits, Paging};

use super::draft::Draft;
use crate::check::checker::Checker;
use crate::diagnostic::Span;
use crate::model::Elements;
use crate::syntax::{Answer, Effect, Serial};

/// The bits of the highest page.
const PAGE_BITS: u8 = 8;

fn effect_span(draft: &Draft<'_, '_>) -> Option<Span> {
    let effect = draft.given.effect.as_ref()?;
    (effect.value == Effect::SelectPage).then_some(effect.span)
}

/// `None` with no pages, or with a fault. The registers must have their slots by now.
pub fn paging(
    cx: &mut Checker<'_>,
    serial: &Serial,
    drafts: &[Draft<'_, '_>],
    address_mask: u32,
) -> Option<Paging> {
    let pages = || drafts.iter().filter_map(|draft| draft.given.page.as_ref());
    let mut selectors = drafts
        .iter()
        .filter_map(|draft| Some((draft, effect_span(draft)?)));
    let Some((selector, span)) = selectors.next() else {
        let help = "give the register that does `access: command` and `effect: select-page`";
        return cx.fail_if_complete(pages().next()?.span, "no register selects the page", help);
    };
    if let Some((_, second)) = selectors.next() {
        return cx.fail(second, "only one register can select the page");
    }
    let number = number(cx, selector, span)?;
    if let Some(page) = pages().find(|page| page.value >> number.width != 0) {
        let message = format!("`{}` cannot select this page", selector.name);
        return cx.fail(page.span, message);
    }
    let answer = serial.read.as_ref().map(|read| read.answer.value);
    let message = "no page can be selected while the pixel bus gives reads; leave out `read`";
    cx.require(answer != Some(Answer::PixelBus), span, message)?;

    // In hexadecimal, the page then has digits of its own.
    let shift = (u32::BITS - address_mask.leading_zeros()).next_multiple_of(4) as u8;
    let message = "with pages, a frame's address goes up to `a23`";
    cx.require(shift + PAGE_BITS <= 32, span, message)?;
    Some(Paging { number, shift })
}

/// The field of the selecting register that takes the page.
fn number(cx: &mut Checker<'_>, selector: &Draft<'_, '_>, span: Span) -> Option<Bits> {
    let register = &selector.register;
    let is_everywhere = register.elements == Elements::One && selector.slot.page.is_none();
    let message = "the register that selects the page has one address, and no `page`";
    cx.require(is_everywhere, span, message)?;
    let fields: Vec<_> = register.values().collect();
    match fields[..] {
        [field] if field.width <= PAGE_BITS => Some(field.bits(register.first_slot)),
        _ => {
            let message = format!("this needs one field for the page, of up to {PAGE_BITS} bits");
            cx.fail_with_help(span, message, "give the other bits a `fixed` code")
        }
    }
}
