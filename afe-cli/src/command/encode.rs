use afe_codegen::model::Part;
use afe_runtime::Frame;
use afe_runtime::describe::{Step, Time};
use anyhow::{Result, bail};

use crate::assign::{Settings, Wish};
use crate::{narrate, parts};

/// Turns settings into serial frames
///
/// Prints the registers named, in that order. Bits that are not named are as `init` writes them.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  afe encode my-afe.yaml 4=0x21 gain.red.pga=12 gain.blue=2.5V/V offset=-120mV"
)]
pub struct Args {
    /// A built-in part or a YAML file
    part: String,
    /// ADDRESS=VALUE, REGISTER=VALUE, REGISTER.FIELD=VALUE, QUANTITY=AMOUNT, a COMMAND, or REGISTER? to
    /// read. Name an element of an array as in `gain.red`; without one, all are set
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

fn frame(part: &Part<'_>, wish: &Wish) -> Frame {
    let (format, address) = (&part.chip.port.frame, part.chip.address(wish.slot));
    wish.value
        .map_or(format.read(address), |value| format.write(address, value))
}

fn shown(part: &Part<'_>, time: Time) -> String {
    match time {
        Time::Picos(picos) => format!("{} ns", picos.div_ceil(1_000)),
        Time::Cycles { count, clock } => {
            format!("{count} {}", part.chip.clocks[usize::from(clock)].name)
        }
    }
}

/// The start-up sequence and every stored register, then the commands and reads that were named.
fn start_up(part: &Part<'_>, settings: &Settings<'_>) -> Result<Vec<Frame>> {
    let (chip, image) = (part.chip, &settings.image);
    let mut frames = Vec::new();
    for step in chip.startup {
        match *step {
            Step::Write { address, value } => frames.push(chip.port.frame.write(address, value)),
            Step::Wait(time) => {
                eprintln!(
                    "note: wait {} before frame {}",
                    shown(part, time),
                    frames.len() + 1
                )
            }
        }
    }
    for slot in chip.slots_in_order() {
        match chip.lock_on(image, slot) {
            None => frames.push(
                chip.port
                    .frame
                    .write(chip.address(slot), chip.get(image, slot)),
            ),
            Some(lock)
                if settings.wishes.iter().any(|wish| {
                    wish.value.is_some() && chip.targets(wish.slot).contains(&slot)
                }) =>
            {
                bail!(
                    "`{}` cannot be written: {}",
                    chip.slots[slot].name,
                    lock.message
                );
            }
            Some(_) => {}
        }
    }
    let acts = |wish: &&Wish| {
        wish.value.is_none_or(|value| {
            chip.targets(wish.slot).is_empty() || value & chip.slots[wish.slot].self_clearing != 0
        })
    };
    frames.extend(
        settings
            .wishes
            .iter()
            .filter(acts)
            .map(|wish| frame(part, wish)),
    );
    Ok(frames)
}

fn named(part: &Part<'_>, settings: &Settings<'_>) -> Result<Vec<Frame>> {
    let (chip, mut image) = (part.chip, part.initial());
    for wish in &settings.wishes {
        let (Some(value), slot) = (wish.value, &chip.slots[wish.slot]) else {
            continue;
        };
        if let Some(lock) = chip
            .targets(wish.slot)
            .find_map(|target| chip.lock_on(&image, target))
        {
            bail!(
                "`{}` cannot be written: {}; change that in an earlier assignment",
                slot.name,
                lock.message
            );
        }
        if wish.slot < chip.stored && slot.reset_unknown & slot.fields & !wish.assigned != 0 {
            eprintln!(
                "note: the reset value of `{}` is not known; its other fields are as `init` writes them",
                slot.name
            );
        }
        chip.perform(&mut image, wish.slot, value);
    }
    Ok(settings
        .wishes
        .iter()
        .map(|wish| frame(part, wish))
        .collect())
}

/// Says where a wait is needed for the chip to wake. At start-up it may have been powered down.
fn note_waking(part: &Part<'_>, frames: &[Frame], starts_up: bool) {
    let chip = part.chip;
    for state in chip.power_down.iter().filter(|state| state.wake.is_some()) {
        let mut image = part.initial();
        let mut may_be_down = starts_up;
        for (index, frame) in frames.iter().enumerate() {
            let request = chip.port.frame.parse(frame.bits());
            let Some(slot) = chip.slot_at(request.address).filter(|_| !request.read) else {
                continue;
            };
            chip.perform(&mut image, slot, request.value);
            let decides = chip.slots[slot].resets(request.value)
                || state
                    .when
                    .iter()
                    .any(|test| chip.targets(slot).contains(&test.bits.slot.into()));
            if chip.holds(&image, state.when) {
                may_be_down = true;
            } else if decides && std::mem::take(&mut may_be_down) {
                eprintln!(
                    "note: wait {} after frame {}, for the chip to wake",
                    shown(part, state.wake),
                    index + 1
                );
            }
        }
    }
}

impl Args {
    pub fn run(self) -> Result<()> {
        let part = &parts::one(&self.part)?;
        let mode = self.mode.map(|name| parts::mode(part, &name)).transpose()?;
        let settings = Settings::new(part, mode, &self.assignments)?;
        if let Some((_, message)) = settings.broken_rules().next() {
            bail!(message);
        }
        let frames = if self.init {
            start_up(part, &settings)
        } else {
            named(part, &settings)
        }?;
        note_waking(part, &frames, self.init);
        Ok(narrate::print(
            &narrate::tell(part, &mut part.initial(), frames),
            self.json,
        )?)
    }
}
