//! The order in which registers are written, on every path that writes: that of the start-up, with
//! the pieces of a joined value in their own, and each register after those that guard it.

use std::collections::BTreeSet;

use afe_runtime::describe::{Chip, Field};

use super::checker::Checker;
use crate::diagnostic::At;
use crate::syntax::{Description, entries};

/// The slots of a joined value, with neighbouring pieces of one slot as one.
fn slots_of(field: &Field<'_>) -> Vec<usize> {
    let mut slots: Vec<usize> = field.pieces.iter().map(|piece| piece.slot.into()).collect();
    slots.dedup();
    slots
}

/// For each stored slot, those that must be written after it.
fn followers(chip: &Chip<'_>) -> Vec<Vec<usize>> {
    let mut followers = guarded(chip);
    for field in chip.joined {
        for pair in slots_of(field).windows(2) {
            followers[pair[0]].push(pair[1]);
        }
    }
    followers
}

/// For each stored slot, those whose writes it can keep from being stored.
fn guarded(chip: &Chip<'_>) -> Vec<Vec<usize>> {
    let mut followers = vec![Vec::new(); chip.stored];
    for lock in chip.locks {
        let gates: BTreeSet<usize> = lock.when.iter().map(|test| test.bits.slot.into()).collect();
        for gate in gates {
            followers[gate].extend(lock.slots());
        }
    }
    if let Some(flag) = chip.port.read_back_flag() {
        let gate = usize::from(flag.slot);
        followers[gate].extend((0..chip.stored).filter(|slot| *slot != gate));
    }
    followers
}

/// The slots in their own order, except that each waits for those which it must follow.
fn sorted(followers: &[Vec<usize>]) -> Vec<usize> {
    // For each slot, how many of those that it must follow are still to be written.
    let mut awaited = vec![0usize; followers.len()];
    for follower in followers.iter().flatten() {
        awaited[*follower] += 1;
    }
    let mut left: BTreeSet<usize> = (0..followers.len()).collect();
    let mut ready = left.clone();
    ready.retain(|slot| awaited[*slot] == 0);
    let mut order = Vec::new();
    // In a circle the lowest slot goes first, and a gate is lower than what it guards.
    while let Some(slot) = ready.pop_first().or(left.first().copied()) {
        left.remove(&slot);
        order.push(slot);
        for &follower in &followers[slot] {
            awaited[follower] -= 1;
            if awaited[follower] == 0 && left.contains(&follower) {
                ready.insert(follower);
            }
        }
    }
    order
}

/// The slots as the start-up names them, with the others in their usual order.
fn as_named(usual: &[usize], named: &[At<Option<usize>>]) -> Vec<usize> {
    let listed: BTreeSet<usize> = named.iter().filter_map(|one| one.value).collect();
    let mut others: Vec<usize> = usual.to_vec();
    others.retain(|slot| !listed.contains(slot));
    let mut order = Vec::new();
    for one in named {
        match one.value {
            Some(slot) => order.push(slot),
            None => order.append(&mut others),
        }
    }
    order.append(&mut others);
    order
}

/// Refuses an order in which the chip may ignore a write.
fn check_guards(
    cx: &mut Checker<'_>,
    chip: &Chip<'_>,
    named: &[At<Option<usize>>],
    places: &[usize],
) -> Option<()> {
    for (gate, guarded) in guarded(chip).iter().enumerate() {
        for slot in guarded.iter().filter(|slot| places[**slot] < places[gate]) {
            let is_either =
                |one: &&At<Option<usize>>| [Some(gate), Some(*slot)].contains(&one.value);
            if let Some(blamed) = named.iter().find(is_either) {
                let [gate, slot] = [gate, *slot].map(|one| chip.slots[one].name);
                let message = format!("`{gate}` can make the chip ignore a write to `{slot}`");
                return cx.fail_with_help(blamed.span, message, format!("put `{gate}` first"));
            }
        }
    }
    Some(())
}

/// The value of [`Chip::write_order`]: empty if the slots' own order will do.
pub fn write_order<'a>(
    cx: &mut Checker<'a>,
    description: &Description,
    chip: &Chip<'_>,
    named: &[At<Option<usize>>],
) -> &'a [u16] {
    let usual = match chip.joined {
        [] => (0..chip.stored).collect(),
        _ => sorted(&followers(chip)),
    };
    let order = as_named(&usual, named);
    let mut places = vec![0; order.len()];
    for (place, slot) in order.iter().enumerate() {
        places[*slot] = place;
    }
    check_guards(cx, chip, named, &places);
    let in_own_order = |field: &Field<'_>| slots_of(field).is_sorted_by_key(|slot| places[*slot]);
    let joined = cx.registers.joined.iter();
    let are_sound: Vec<bool> = joined
        .map(|one| one.fields.iter().all(in_own_order))
        .collect();
    for (is_sound, (_, given)) in are_sound.into_iter().zip(entries(&description.joined)) {
        if !is_sound {
            cx.warn(
                given.fields.span,
                "only this value's own setter can write its pieces in this order",
                "the start-up, another joined value, a lock or the read-back flag needs these \
                 registers in another",
            );
        }
    }
    if order.is_sorted() {
        return &[];
    }
    let order: Vec<u16> = order.into_iter().map(|slot| slot as u16).collect();
    cx.slice(&order)
}
