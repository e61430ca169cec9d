//! The registers are put in the order in which `init` writes them, with a slot for each address.

use std::collections::{HashMap, HashSet};

use afe_runtime::describe::{FrameFormat, Paging, Slot};

use super::draft::{self, Draft};
use super::{broadcast, naming, pages};
use crate::check::checker::{Checker, names_of, past_limit};
use crate::check::frame;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::model::{Elements, Registers};
use crate::names::key;
use crate::syntax::Description;

/// Fills in `cx.registers`, and returns a slot for each address, and how pages are selected.
/// `frame` is `None` if it had a fault.
pub fn declare<'a>(
    cx: &mut Checker<'a>,
    description: &Description,
    frame: Option<&FrameFormat<'_>>,
) -> (Vec<Slot<'a>>, Option<Paging>) {
    let data_width = frame.map_or(32, FrameFormat::data_width);
    let address_mask = frame.map_or(u32::MAX, frame::address_mask);

    let mut drafts = drafts(cx, description, data_width);
    check_addresses(cx, &drafts, address_mask);
    naming::name_items(cx, &mut drafts);
    put_in_order(description, &mut drafts);
    broadcast::resolve(cx, &mut drafts);
    let paging = pages::paging(cx, &description.serial, &drafts, address_mask);
    let slots = slots(cx, &drafts, paging.map_or(0, |paging| paging.shift));

    let registers = drafts.into_iter().map(|draft| draft.register).collect();
    let channels = names_of(&cx.channels).map(str::to_owned).collect();
    cx.registers = Registers::new(registers, channels);
    (slots, paging)
}

/// The registers that are sound by themselves, in the order written.
fn drafts<'a, 's>(
    cx: &mut Checker<'a>,
    description: &'s Description,
    data_width: u8,
) -> Vec<Draft<'a, 's>> {
    let registers = &description.registers;
    let given = cx.limited(&registers.entries, limits::ADDRESSES, "addresses");
    if cx.complete && given.is_empty() {
        cx.error(registers.span, "a part needs at least one register");
    }
    let mut room = limits::ADDRESSES;
    cx.keep_valid(given, |cx, (name, given)| {
        let draft = draft::draft(cx, name, given, &description.serial, data_width, room)?;
        if draft.addresses.len() > room {
            return cx.fail(name.span, past_limit(limits::ADDRESSES, "addresses"));
        }
        room -= draft.addresses.len();
        Some(draft)
    })
}

/// Reports the first address of each register that the frame cannot carry, or that is taken.
fn check_addresses(cx: &mut Checker<'_>, drafts: &[Draft<'_, '_>], address_mask: u32) {
    let mut owners: HashMap<u64, Vec<_>> = HashMap::new();
    for draft in drafts {
        let name = draft.name;
        for given in &draft.addresses {
            let address = given.value;
            let stray_bits = address & !u64::from(address_mask);
            if stray_bits != 0 {
                let message = format!("the frame cannot carry address {address:#X}");
                let help = format!("it has no `a{}`", stray_bits.ilog2());
                cx.report(Diagnostic::error(given.span, message).help(help));
                break;
            }
            let page = draft.slot.page;
            let others = owners.entry(address).or_default();
            let meets = |other: Option<u8>| page.is_none() || other.is_none() || page == other;
            let rival = others.iter().rfind(|(other, _, _)| meets(*other)).copied();
            others.push((page, name, given.span));
            if let Some((_, other, other_span)) = rival {
                let message = format!("`{name}` and `{other}` are both at address {address:#X}");
                let error = Diagnostic::error(given.span, message)
                    .also(other_span, format!("the address of `{other}`"))
                    .help("give each register an address of its own");
                cx.report(error);
                break;
            }
        }
    }
}

/// The registers on which it depends whether a write is stored, by the keys of their names.
fn gates(description: &Description) -> HashSet<String> {
    let mut paths = Vec::new();
    for (_, register) in &description.registers.entries {
        if let Some(lock) = &register.locked {
            paths.extend(lock.r#while.entries.iter().map(|(path, _)| path));
        }
    }
    if let Some(read) = &description.serial.read {
        paths.extend(&read.flag);
    }
    let register_of = |path: &str| key(path.split('.').next().unwrap_or_default());
    paths.into_iter().map(|path| register_of(path)).collect()
}

/// Sorts the registers and numbers their slots. Those that are stored come first, and among them
/// the one with the read-back flag and then the other gates. The rest go by page and address.
fn put_in_order(description: &Description, drafts: &mut [Draft<'_, '_>]) {
    let gates = gates(description);
    drafts.sort_by_cached_key(|draft| {
        let is_stored = draft.register.is_stored();
        let has_flag = draft.register.has_read_back_flag();
        let is_gate = gates.contains(&key(draft.name));
        let place = (draft.slot.page, draft.addresses[0].value);
        (!is_stored, !has_flag, !is_gate, place)
    });
    let mut next_slot = 0;
    for draft in drafts {
        draft.register.first_slot = next_slot;
        next_slot += draft.register.elements.count();
    }
}

fn slots<'a>(cx: &Checker<'a>, drafts: &[Draft<'a, '_>], page_shift: u8) -> Vec<Slot<'a>> {
    let mut slots = Vec::new();
    for draft in drafts {
        let page = u32::from(draft.slot.page.unwrap_or(0)) << page_shift;
        for (index, address) in draft.addresses.iter().enumerate() {
            let name = match draft.register.elements {
                Elements::One => draft.name.to_string(),
                Elements::Channels(_) => format!("{}.{}", draft.name, cx.channels[index].name),
                Elements::Indexed(_) => format!("{}.{index}", draft.name),
            };
            slots.push(Slot {
                name: cx.text(&name),
                address: page | address.value as u32,
                ..draft.slot
            });
        }
    }
    slots
}
