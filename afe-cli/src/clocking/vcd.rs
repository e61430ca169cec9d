//! A schedule as the waveform that an analyser at the chips' pins would capture.

use std::io::{self, Write};

use afe_codegen::timing::{Pairing, Schedule, Solution};
use afe_runtime::sim::vcd::Writer;

/// The fewest pixels in a waveform.
const FEWEST_PIXELS: usize = 16;
/// Text is passed on in pieces of about this size.
const PIECE_BYTES: usize = 64 << 10;

/// The longest unit in which every edge is at a whole time, and its picoseconds.
fn unit(schedule: &Schedule) -> (&'static str, i128) {
    let divides = |(_, picos): &(&str, i128)| {
        let has_whole_ticks = 1_000_000_000_000 % (picos * i128::from(schedule.tick_hz)) == 0;
        let mut delays = schedule.wires.iter().map(|wire| i128::from(wire.delay));
        has_whole_ticks && delays.all(|delay| delay % picos == 0)
    };
    let units = [("1 ns", 1_000), ("100 ps", 100), ("10 ps", 10)];
    units.into_iter().find(divides).unwrap_or(("1 ps", 1))
}

/// Writes the lead-in and so many lines; more if those are very short.
pub fn write_vcd(
    pairing: &Pairing<'_>,
    solution: &Solution,
    lines: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    let schedule = &solution.schedule;
    let lines = lines.max(FEWEST_PIXELS.div_ceil(solution.layout.elements));
    let (unit, picos) = unit(schedule);
    let names = schedule.wires.iter().map(|wire| Some(wire.name.as_str()));
    let mut text = String::new();
    let mut writer = Writer::counting(unit, &mut text, pairing.hookup.part.chip.name, names);
    let in_units = |time: i128| {
        let too_long = |_| io::Error::other("the waveform is too long for a VCD's times");
        u64::try_from(time / picos).map_err(too_long)
    };
    let mut last = 0;
    for (time, levels) in schedule.arrivals(lines) {
        writer.levels(&mut text, in_units(time)?, levels);
        last = time;
        if text.len() >= PIECE_BYTES {
            out.write_all(text.as_bytes())?;
            text.clear();
        }
    }
    let ticks = schedule.ticks_in(&schedule.lead_in) + lines as i64 * solution.line_ticks;
    writer.end(
        &mut text,
        in_units(schedule.picos(ticks).max(last + picos))?,
    );
    out.write_all(text.as_bytes())
}
