//! Putting a waveform past the checker, for what the solver does not see.

use afe_runtime::describe::pixel::Force;
use afe_runtime::sim::watch::{SENSOR_BIT, Setup, Subject, Tally, Watch};

use super::pairing::Pairing;
use super::schedule::Schedule;
use super::unfit::{About, Unfit};
use super::wires::Owner;

/// More repeats of a pattern than this show nothing new.
const REPEATS: u64 = 256;

impl Schedule {
    /// The same, with no run of one pattern longer than `repeats`.
    pub fn brief(&self, repeats: u64) -> Self {
        let mut brief = self.clone();
        for segment in brief.lines.iter_mut().flatten() {
            segment.repeats = segment.repeats.min(repeats);
        }
        brief
    }
}

/// What the checker makes of some levels of the wires, each with its time in picoseconds. Advice
/// is left out.
pub fn rehearse<'a>(
    pairing: &Pairing<'a>,
    changes: impl Iterator<Item = (i128, u32)>,
) -> Vec<Tally<'a>> {
    let mut watch = Watch::new(&Setup {
        situation: pairing.hookup.situation(),
        timing: pairing.timing,
        sensor: pairing.sensor,
        settling: pairing.hookup.wiring.settling,
        present: u32::MAX,
    });
    let of_part = pairing.timing.waves.signals.len();
    for (time, levels) in changes {
        let own = levels & ((1 << of_part) - 1);
        let of_sensor = levels >> of_part << SENSOR_BIT;
        watch.step(time as i64, own | of_sensor, 0, &mut |_| {});
    }
    let binding = watch.tallies().filter(|one| one.force != Force::Advice);
    binding.copied().collect()
}

/// Refuses a signal of the part that the board makes from one which pauses, if that breaks one of
/// the part's limits.
pub(super) fn check_pauses(pairing: &Pairing<'_>, schedule: &Schedule) -> Result<(), Unfit> {
    let mut wires = schedule.wires.iter();
    let Some(pausing) = wires.find(|wire| wire.owner == Owner::Part && wire.pauses) else {
        return Ok(());
    };
    let tallies = rehearse(pairing, schedule.brief(REPEATS).arrivals(2));
    let is_broken = |one: &&Tally<'_>| {
        let is_of_part = one.owner == afe_runtime::sim::watch::Owner::Part;
        one.broken > 0 && is_of_part && one.subject != Subject::Skipped
    };
    let Some(broken) = tallies.iter().find(is_broken) else {
        return Ok(());
    };
    let message = format!(
        "{} stops while a line starts, since the board makes it from a signal that does, and that \
         breaks `{}`",
        pausing.name, broken.name
    );
    Err(Unfit::new(About::Part, message, "give it a pin of its own"))
}
