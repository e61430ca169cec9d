//! A burst can be told from a frame, and a driver ends one wherever the chip must act first.

use std::collections::{HashMap, HashSet};

use afe_runtime::describe::{Chip, Slot};

use super::checker::Checker;
use crate::diagnostic::At;
use crate::syntax::{Bursts, Serial};

/// The slots of a chip, with their shares in a burst.
pub fn slots<'a>(cx: &mut Checker<'a>, serial: &Serial, chip: &Chip<'a>) -> Option<&'a [Slot<'a>]> {
    let Some(given) = &serial.bursts else {
        return Some(chip.slots);
    };
    check_frame(cx, given, chip)?;
    let data_width = chip.port.frame.data_width();
    let mut slots = chip.slots.to_vec();
    for (index, slot) in slots.iter_mut().enumerate() {
        slot.burst_width = match given.value {
            Bursts::Whole => data_width,
            Bursts::Packed => cx.registers.of_slot(index).width,
        };
    }

    let by_address: HashMap<u32, Slot<'_>> = slots.iter().map(|one| (one.address, *one)).collect();
    let last_address = chip.port.frame.parse(u64::MAX).address;
    let deciding = deciding_slots(chip);
    for (index, slot) in slots.iter_mut().enumerate() {
        let is_last = slot.address & last_address == last_address;
        let next = by_address.get(&slot.address.wrapping_add(1));
        let Some(next) = next.filter(|_| !is_last) else {
            continue;
        };
        if slot.burst_width + next.burst_width <= data_width {
            let message = format!("a frame for `{}` would fill `{}` too", slot.name, next.name);
            let help = "if a register takes all the data bits in a burst, write `whole`";
            return cx.fail_with_help(given.span, message, help);
        }
        slot.runs_on = slot.page == next.page && !deciding.contains(&index);
    }
    Some(cx.slice(&slots))
}

fn check_frame(cx: &mut Checker<'_>, given: &At<Bursts>, chip: &Chip<'_>) -> Option<()> {
    let ends_in_data = matches!(chip.port.frame.data, [run] if run.at == 0);
    let message = "for bursts, the frame must end with its data bits, in order";
    cx.require(ends_in_data, given.span, message)?;
    let message = "a chip that takes bursts counts bits from their start, so padding harms";
    cx.require(!chip.port.padding, given.span, message)
}

/// The slots that decide whether a later write is stored, or whether the driver must wait.
fn deciding_slots(chip: &Chip<'_>) -> HashSet<usize> {
    let locks = chip.locks.iter().flat_map(|lock| lock.when);
    let waits = chip.power_down.iter().filter(|_| chip.wakes_slowly());
    let tests = locks.chain(waits.flat_map(|state| state.when));
    let fields = tests
        .map(|test| test.bits)
        .chain(chip.port.read_back_flag());
    fields.map(|bits| usize::from(bits.slot)).collect()
}
