//! The built-in chips in this process, and schedules put past the checker.

use afe_codegen::model::{Part, Sensor};
use afe_codegen::timing::{Hookup, Owner, Pairing, Schedule};
use afe_codegen::{Arena, Loaded, Severity};
use afe_runtime::describe::pixel::{Force, Situation};
use afe_runtime::sim::watch::{SENSOR_BIT, Setup, Tally, Watch};

#[track_caller]
pub fn load(bytes: &[u8]) -> Loaded<'static> {
    let arena = Box::leak(Box::new(Arena::new()));
    let loaded = afe_codegen::load(arena, "test.yaml", bytes);
    assert_eq!(loaded.report.render(Severity::Error, false), [""; 0]);
    loaded
}

pub fn parts() -> Vec<Part<'static>> {
    let families = afe_chips::FILES.iter().map(|(_, bytes)| load(bytes));
    families.flat_map(|family| family.parts).collect()
}

pub fn sensors() -> Vec<Sensor<'static>> {
    let files = afe_chips::SENSORS.iter().map(|(_, bytes)| load(bytes));
    files.flat_map(|file| file.sensor).collect()
}

/// Each change of one small field that keeps the mode's rules.
fn neighbours(part: &Part<'_>, mode: usize, image: &[u8]) -> Vec<Vec<u8>> {
    let mut images = Vec::new();
    for slot in 0..part.chip.stored {
        let fields = part.registers.of_slot(slot).values();
        for field in fields.filter(|field| field.width <= 3) {
            for code in (0..1 << field.width).filter(|code| field.show(*code).is_some()) {
                let mut changed = image.to_vec();
                part.chip.set_bits(&mut changed, field.bits(slot), code);
                if part.chip.broken_rule_in(&changed, Some(mode)).is_none() {
                    images.push(changed);
                }
            }
        }
    }
    images
}

/// The settings of a mode that differ in their timing, and by `changes` fields at most from the first.
pub fn settings(part: &Part<'_>, mode: usize, changes: usize) -> Vec<Vec<u8>> {
    let timing = part.pixel_side.as_ref().unwrap().timing;
    let is_alike = |one: &[u8], other: &[u8]| {
        let chip = part.chip;
        let [one, other] = [one, other].map(|image| Situation { chip, mode, image });
        timing.is_alike(&one, &other)
    };
    let mut found = vec![part.initial_in(mode)];
    let mut last = found.clone();
    for _ in 0..changes {
        let near = |image: &Vec<u8>| neighbours(part, mode, image);
        last = last.iter().flat_map(near).collect();
        for image in &last {
            if !found.iter().any(|known| is_alike(known, image)) {
                found.push(image.clone());
            }
        }
    }
    found
}

/// Times in picoseconds, each with the levels from then on as the checker takes them.
pub type Edges = Vec<(i64, u32)>;

/// Some lines of a schedule, with the long runs of one pattern cut short.
pub fn edges(schedule: &Schedule, lines: usize) -> Edges {
    let mut brief = schedule.clone();
    for segment in brief.lines.iter_mut().flatten() {
        segment.repeats = segment.repeats.min(64);
    }
    let is_of_part = |wire: &&afe_codegen::timing::Wire| wire.owner == Owner::Part;
    let of_part = schedule.wires.iter().filter(is_of_part).count();
    let spread = |levels: u32| (levels & ((1 << of_part) - 1)) | levels >> of_part << SENSOR_BIT;
    let arrivals = brief.arrivals(lines);
    arrivals
        .map(|(time, levels)| (time as i64, spread(levels)))
        .collect()
}

pub fn watch<'a>(hookup: &Hookup<'a>, edges: &[(i64, u32)]) -> Vec<Tally<'a>> {
    let mut watch = Watch::new(&Setup {
        situation: hookup.situation(),
        timing: hookup.part.pixel_side.as_ref().unwrap().timing,
        sensor: hookup.sensor.map(|sensor| sensor.sensor),
        settling: hookup.wiring.settling,
        present: u32::MAX,
    });
    for (time, levels) in edges {
        watch.step(*time, *levels, 0, &mut |_| {});
    }
    watch.finish();
    watch.tallies().copied().collect()
}

/// The limits that a schedule breaks, other than advice.
pub fn broken<'a>(pairing: &Pairing<'a>, schedule: &Schedule) -> Vec<Tally<'a>> {
    let mut tallies = watch(&pairing.hookup, &edges(schedule, 3));
    tallies.retain(|tally| tally.broken > 0 && tally.force != Force::Advice);
    tallies
}
