//! `afe encode`.

use afe_codegen::model::Part;
use afe_runtime::Frame;
use afe_runtime::describe::{PowerDown, Step, Time};
use anyhow::{Result, bail};

use super::{frames, part};
use crate::traffic::explain_all;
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
        for state in part.chip.power_down {
            if state.wake.is_some() {
                note_waking(part, state, &to_send, self.init);
            }
        }
        let explained = explain_all(part, &mut part.initial(), &to_send);
        Ok(frames::print(&explained, self.json)?)
    }
}

fn frame_for(part: &Part<'_>, wish: &Wish) -> Frame {
    let format = &part.chip.port.frame;
    let address = part.chip.address(wish.slot);
    match wish.value {
        Some(value) => format.write(address, value),
        None => format.read(address),
    }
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
    for wish in &settings.wishes {
        if does_more_than_store(part, wish) {
            frames.push(frame_for(part, wish));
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
    for wish in &settings.wishes {
        frames.push(frame_for(part, wish));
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

/// Says where the chip needs a wait to wake from `state`. At start-up it may have been in it.
fn note_waking(part: &Part<'_>, state: &PowerDown<'_>, frames: &[Frame], starts_up: bool) {
    let chip = part.chip;
    let mut image = part.initial();
    let mut may_be_down = starts_up;
    for (number, frame) in (1..).zip(frames) {
        let request = chip.port.frame.parse(frame.bits());
        let Some(slot) = chip.slot_at(request.address) else {
            continue;
        };
        if request.read {
            continue;
        }
        chip.perform(&mut image, slot, request.value);
        let written = chip.targets(slot);
        let mut deciding_slots = state.when.iter().map(|test| usize::from(test.bits.slot));
        let decides = chip.slots[slot].resets(request.value)
            || deciding_slots.any(|slot| written.contains(&slot));
        if chip.holds(&image, state.when) {
            may_be_down = true;
        } else if decides && may_be_down {
            may_be_down = false;
            let time = shown_time(part, state.wake);
            eprintln!("note: wait {time} after frame {number}, for the chip to wake");
        }
    }
}
