//! `afe encode`.

use std::collections::BTreeMap;

use afe_codegen::model::Part;
use afe_runtime::Frame;
use afe_runtime::describe::{PowerDown, Step, Time};
use anyhow::{Result, bail};

use super::{frames, part};
use crate::traffic::{Explained, Sent, explain_all};
use afe_codegen::settings::{Settings, Wish};

const EXAMPLE: &str = "Example:
  afe encode my-afe.yaml 4=0x21 gain.red.pga=12 gain.blue=2.5V/V offset=-120mV";

/// Turns settings into serial frames
///
/// Prints the registers named, in that order. Bits that are not named are as `init` writes them.
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// A built-in part or a YAML file
    part: String,
    /// ADDRESS=VALUE, REGISTER=VALUE, REGISTER.FIELD=VALUE, QUANTITY=AMOUNT, a COMMAND, or
    /// REGISTER? to read. Name an element of an array as in `gain.red`; without one, all are set
    #[arg(value_name = "ASSIGNMENT", required_unless_present_any = ["init", "mode"])]
    assignments: Vec<String>,
    /// Prints the whole start-up sequence, with these settings
    #[arg(long)]
    init: bool,
    /// Sets what an output mode needs, and refuses what it forbids
    #[arg(long, short)]
    mode: Option<String>,
    /// Prints JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let part = &part::one(&self.part)?;
        let mode = part::mode_if_named(part, self.mode.as_deref())?;
        let settings = Settings::new(part, mode, &self.assignments)?;
        settings.check_rules(|_| true)?;
        let to_send = if self.init {
            start_up_frames(part, &settings)?
        } else {
            named_frames(part, &settings)?
        };
        let to_send: Vec<Sent> = to_send.into_iter().map(Sent::Frame).collect();
        let explained = explain_all(part, &mut part.initial(), &to_send);
        note_waking(part, &explained, self.init);
        Ok(frames::print(&explained, self.json)?)
    }
}

/// Its frame, after any that selects its page. `page` is what is known of that.
fn frames_for(part: &Part<'_>, page: &mut Option<u8>, wish: &Wish) -> Vec<Frame> {
    let format = &part.chip.port.frame;
    let address = part.chip.address(wish.slot);
    let own = match wish.value {
        Some(value) => format.write(address, value),
        None => format.read(address),
    };
    let turn = part.turn_page(page, wish.slot, wish.value);
    let turn = turn.map(|(address, value)| format.write(address, value));
    turn.into_iter().chain([own]).collect()
}

fn shown_time(part: &Part<'_>, time: Time) -> String {
    match time {
        Time::Picos(picos) => format!("{} ns", picos.div_ceil(1_000)),
        Time::Cycles { count, clock } => {
            format!("{count} {}", part.chip.clocks[usize::from(clock)].name)
        }
    }
}

/// The start-up sequence and every stored register, then the commands and reads that were named.
fn start_up_frames(part: &Part<'_>, settings: &Settings<'_>) -> Result<Vec<Frame>> {
    let chip = part.chip;
    let mut frames = Vec::new();
    check_none_is_locked(part, settings)?;
    for step in part.start_up(&settings.image) {
        match step {
            Step::Write { address, value } => frames.push(chip.port.frame.write(address, value)),
            Step::Wait(time) => {
                let time = shown_time(part, time);
                eprintln!("note: wait {time} before frame {}", frames.len() + 1);
            }
            Step::Store { .. } | Step::Trigger { .. } => {}
        }
    }
    let mut page = None;
    for wish in &settings.wishes {
        if does_more_than_store(part, wish) {
            frames.extend(frames_for(part, &mut page, wish));
        }
    }
    Ok(frames)
}

/// A register that is locked is left out of the start-up, so the user must not have named it.
fn check_none_is_locked(part: &Part<'_>, settings: &Settings<'_>) -> Result<()> {
    let chip = part.chip;
    for slot in chip.slots_in_order() {
        let Some(lock) = chip.lock_on(&settings.image, slot) else {
            continue;
        };
        let writes_slot =
            |wish: &Wish| wish.value.is_some() && chip.targets(wish.slot).contains(&slot);
        if settings.wishes.iter().any(writes_slot) {
            let name = chip.slots[slot].name;
            bail!("`{name}` cannot be written: {}", lock.message);
        }
    }
    Ok(())
}

/// Whether a wish is a read, a command or a trigger.
fn does_more_than_store(part: &Part<'_>, wish: &Wish) -> bool {
    let chip = part.chip;
    let Some(value) = wish.value else {
        return true;
    };
    chip.targets(wish.slot).is_empty() || value & chip.slots[wish.slot].self_clearing != 0
}

/// The frames that were asked for, unless one of them meets a lock when its turn comes.
fn named_frames(part: &Part<'_>, settings: &Settings<'_>) -> Result<Vec<Frame>> {
    let chip = part.chip;
    let mut image = part.initial();
    let mut frames = Vec::new();
    let mut page = None;
    for wish in &settings.wishes {
        frames.extend(frames_for(part, &mut page, wish));
        let Some(value) = wish.value else {
            continue;
        };
        let slot = &chip.slots[wish.slot];
        let mut targets = chip.targets(wish.slot);
        if let Some(lock) = targets.find_map(|target| chip.lock_on(&image, target)) {
            bail!(
                "`{}` cannot be written: {}; change that in an earlier assignment",
                slot.name,
                lock.message
            );
        }
        let guessed_bits = slot.reset_unknown & slot.fields & !wish.assigned;
        if wish.slot < chip.stored && guessed_bits != 0 {
            eprintln!(
                "note: the reset value of `{}` is not known; \
                 its other fields are as `init` writes them",
                slot.name
            );
        }
        chip.perform(&mut image, wish.slot, value);
    }
    Ok(frames)
}

/// Says where the chip needs a wait to wake.
fn note_waking(part: &Part<'_>, frames: &[Explained<'_>], starts_up: bool) {
    let mut waits: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for state in part
        .chip
        .power_down
        .iter()
        .filter(|state| state.wake.is_some())
    {
        for number in waking_frames(part, state, frames, starts_up) {
            let time = shown_time(part, state.wake);
            waits.entry(number).or_default().push(time);
        }
    }
    for (number, times) in waits {
        let time = match &times[..] {
            [only] => only.clone(),
            several => format!("the longest of {}", several.join(" and ")),
        };
        eprintln!("note: wait {time} after frame {number}, for the chip to wake");
    }
}

/// The frames, from 1, that may end `state`. At start-up the chip may have been in it.
fn waking_frames(
    part: &Part<'_>,
    state: &PowerDown<'_>,
    frames: &[Explained<'_>],
    starts_up: bool,
) -> Vec<usize> {
    let mut waking = Vec::new();
    let chip = part.chip;
    let mut image = part.initial();
    let mut may_be_down = starts_up;
    for (number, frame) in (1..).zip(frames) {
        let (Some(slot), Some(value)) = (frame.slot, frame.value) else {
            continue;
        };
        chip.perform(&mut image, slot, value);
        let written = chip.targets(slot);
        let mut deciding_slots = state.when.iter().map(|test| usize::from(test.bits.slot));
        let decides =
            chip.slots[slot].resets(value) || deciding_slots.any(|slot| written.contains(&slot));
        if chip.holds(&image, state.when) {
            may_be_down = true;
        } else if decides && may_be_down {
            may_be_down = false;
            waking.push(number);
        }
    }
    waking
}
