//! What the solver does not see: a signal of the part that the board makes from one which pauses.

use afe_codegen::timing::{About, Owner, Pairing, Schedule, Unfit};
use afe_runtime::describe::pixel::Force;
use afe_runtime::sim::watch::{Setup, Subject, Tally, Watch};

use super::probes::bit_of;

/// More repeats of a pattern than this show nothing new.
const REPEATS: u64 = 256;

/// Runs a schedule past the checker if a signal of the part pauses, and refuses it if that breaks
/// one of the part's limits.
pub fn check_pauses(pairing: &Pairing<'_>, schedule: &Schedule) -> Result<(), Unfit> {
    let of_part = || {
        schedule
            .wires
            .iter()
            .filter(|wire| wire.owner == Owner::Part)
    };
    let Some(pausing) = of_part().find(|wire| wire.pauses) else {
        return Ok(());
    };
    let mut brief = schedule.clone();
    for segment in brief.lines.iter_mut().flatten() {
        segment.repeats = segment.repeats.min(REPEATS);
    }
    let present = of_part().fold(0, |bits, wire| bits | 1 << bit_of(wire.owner, wire.signal));
    let mut watch = Watch::new(&Setup {
        situation: pairing.hookup.situation(),
        timing: pairing.timing,
        sensor: None,
        settling: 0,
        present,
    });
    // The part's wires come first, so their bits are those of the checker.
    for (time, levels) in brief.arrivals(2) {
        watch.step(time as i64, levels & present, 0, &mut |_| {});
    }
    let is_binding =
        |one: &&Tally<'_>| one.force != Force::Advice && one.subject != Subject::Skipped;
    let mut binding = watch.tallies().filter(is_binding);
    let Some(broken) = binding.find(|tally| tally.broken > 0) else {
        return Ok(());
    };
    let message = format!(
        "{} stops while a line starts, since the board makes it from a signal that does, and that \
         breaks `{}`",
        pausing.name, broken.name
    );
    Err(Unfit::new(About::Part, message, "give it a pin of its own"))
}
