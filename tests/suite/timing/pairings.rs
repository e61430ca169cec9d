//! The solver against the checker, on every built-in part and sensor.

use std::collections::BTreeSet;

use afe_codegen::model::{Part, Sensor};
use afe_codegen::timing::{About, Hookup, Pairing, Rates, Solution, solve};
use afe_runtime::describe::pixel::Force;
use afe_runtime::sim::watch::{End, Subject, Tally};

use super::bench::{Edges, broken, edges, load, parts, sensors, settings, watch};

/// Calls back with a part in a mode and a sensor, with the first settings that suit the sensor.
/// `None` if none do.
fn paired<T>(
    part: &Part<'_>,
    mode: usize,
    sensor: Option<&Sensor<'_>>,
    then: impl FnOnce(&Pairing<'_>) -> T,
) -> Option<T> {
    let images = settings(part, mode, 1);
    let hookups = images.iter().map(|image| Hookup {
        sensor,
        ..Hookup::alone(part, mode, image)
    });
    Some(then(&hookups.flat_map(Pairing::new).next()?))
}

#[track_caller]
fn assert_passes(pairing: &Pairing<'_>, solution: &Solution) {
    let title = pairing.hookup.title();
    let schedule = &solution.schedule;
    let broken = broken(pairing, schedule);
    assert!(
        broken.is_empty(),
        "{title}, {}: {broken:#?}",
        schedule.tick_hz
    );

    let words = usize::from(pairing.hookup.output_mode().layout.words);
    let known = usize::from(pairing.hookup.latency().is_some());
    for line in &schedule.lines {
        assert_eq!(schedule.ticks_in(line), solution.line_ticks, "{title}");
        let reads = line.iter().map(|segment| {
            schedule.patterns[segment.pattern].reads.len() * segment.repeats as usize
        });
        let expected = known * words * solution.layout.read.len();
        assert_eq!(reads.sum::<usize>(), expected, "{title}");
    }
}

#[test]
fn every_part_mode_and_sensor_passes_the_checker() {
    let sensors = sensors();
    let mut other_ticks = [12, 48, 133, 200, 27, 1_000, 72].into_iter().cycle();
    let mut refused = BTreeSet::new();
    for part in &parts() {
        for mode in 0..part.modes.len() {
            for sensor in sensors.iter().map(Some).chain([None]) {
                let ticks = [
                    125,
                    other_ticks.next().unwrap(),
                    other_ticks.next().unwrap(),
                ];
                let tried = paired(part, mode, sensor, |pairing| {
                    for megahertz in ticks {
                        match solve(pairing, Rates::fastest(megahertz * 1_000_000)) {
                            Ok(solution) => assert_passes(pairing, &solution),
                            Err(unfit) if megahertz == 125 => {
                                refused.insert((pairing.hookup.title(), unfit.message));
                            }
                            Err(unfit) => assert_eq!(unfit.about, About::Tick, "{unfit}"),
                        }
                    }
                });
                // This mode always takes two samples, which two of the sensors cannot give.
                let needs_reference = part.named.name == "ad9824" && mode == 0;
                let lacks_it = sensor.is_some_and(|one| one.sensor.reference.is_none());
                assert_eq!(tried.is_none(), needs_reference && lacks_it);
            }
        }
    }
    // The one needs a pixel of 1000 ns at most and the other of that at least: 125 ticks, where
    // four equal cycles must fit.
    let refused: Vec<_> = refused.into_iter().collect();
    assert_eq!(refused.len(), 1, "{refused:#?}");
    assert!(
        refused[0]
            .1
            .contains("`TCLK` of the LM98503 with `fM` of the TCD1304DG")
    );
}

#[test]
fn every_setting_passes_and_has_the_margins_that_the_checker_finds() {
    for part in &parts() {
        for mode in 0..part.modes.len() {
            for image in settings(part, mode, 1) {
                let pairing = Pairing::new(Hookup::alone(part, mode, &image)).unwrap();
                let title = pairing.hookup.title();
                let solution = solve(&pairing, Rates::fastest(200_000_000));
                let solution = solution.unwrap_or_else(|why| panic!("{title}, {image:x?}: {why}"));
                assert_passes(&pairing, &solution);
                assert_margins_agree(&pairing, &solution);
            }
        }
    }
}

#[track_caller]
fn assert_margins_agree(pairing: &Pairing<'_>, solution: &Solution) {
    let tallies = watch(&pairing.hookup, &edges(&solution.schedule, 3));
    let of_pixel = solution.margins.iter().filter(|one| !one.is_of_line);
    for margin in of_pixel.filter(|one| !one.is_read() && !one.is_sample()) {
        let end = if margin.is_max {
            End::Upper
        } else {
            End::Lower
        };
        let own = tallies.iter().filter(|one| {
            let same_chip = one.owner as usize == margin.owner as usize;
            one.name == margin.name && one.end == end && same_chip
        });
        let least = own.filter_map(|one| Some(one.worst?.margin)).min().unwrap();
        let title = pairing.hookup.title();
        assert!(
            (i128::from(least) - margin.margin).abs() <= 2,
            "{title}: {margin:?} {least}"
        );
    }
}

#[test]
fn a_board_s_delays_margin_and_exposure_pass_the_checker() {
    let parts = parts();
    let part = ad9826(&parts);
    for (sensor, start, exposures) in [
        ("tcd1708d", "SH", &[2_000, 1_000_000][..]),
        ("tcd1304dg", "ICG", &[20, 333, 50_000]),
        ("upd8870", "PTG1", &[100_000]),
        ("dw3r216ny", "SI", &[20, 20_000]),
    ] {
        let board = format!(
            "{{ format: 1, board: b, afe: a, sensor: s, tick: 1 MHz, settling: 35 ns, margin: 3 ns, \
             signals: {{ {start}: {{ delay: 21 ns, spread: 4 ns }}, ADCCLK: {{ delay: 2.5 ns }}, \
             CDSCLK2: {{ delay: 13 ns, invert: true }} }} }}"
        );
        let board = load(board.as_bytes()).board.unwrap();
        let sensor = sensors().into_iter().find(|one| one.named.name == sensor);
        paired(part, 0, sensor.as_ref(), |plain| {
            let wiring = &board.wiring;
            let pairing = Pairing::new(Hookup {
                wiring,
                ..plain.hookup
            })
            .unwrap();
            for micros in exposures {
                let rates = Rates {
                    exposure: Some(micros * 1_000_000),
                    ..Rates::fastest(120_000_000)
                };
                let solution = solve(&pairing, rates).unwrap();
                let schedule = &solution.schedule;
                let off = (solution.exposure_ticks - micros * 120).abs();
                assert!(off <= schedule.pattern_ticks / 2, "{start} {micros}");
                assert!(solution.margins.iter().all(|one| one.margin >= 3_000));
                // Cutting a shutter's line short would change its intervals.
                if *micros != 333 {
                    assert_passes(&pairing, &solution);
                    assert_margins_agree(&pairing, &solution);
                }
            }
        })
        .unwrap();
    }
}

fn ad9826<'p, 'a>(parts: &'p [Part<'a>]) -> &'p Part<'a> {
    parts
        .iter()
        .find(|part| part.named.name == "ad9826")
        .unwrap()
}

/// The waveform with each pulse of one signal to some level cut down to a picosecond.
fn pinched(edges: &Edges, bit: u32, level: u32) -> Edges {
    let idle = |levels: u32| levels & !(1 << bit) | (level ^ 1) << bit;
    let mut pinched = vec![(edges[0].0, idle(edges[0].1))];
    for pair in edges.windows(2) {
        let (time, levels) = pair[1];
        let begins = (pair[0].1 ^ levels) >> bit & 1 != 0 && levels >> bit & 1 == level;
        pinched.extend(begins.then_some((time, levels)));
        pinched.push((time + i64::from(begins), idle(levels)));
    }
    pinched
}

/// The waveform with the rises or the falls of one signal moved, or both.
fn moved(edges: &Edges, bit: u32, by: [i64; 2]) -> Edges {
    let mut changes = Vec::new();
    for pair in edges.windows(2) {
        let (time, levels) = pair[1];
        let changed = pair[0].1 ^ levels;
        changes.push((time, changed & !(1 << bit)));
        changes.push((time + by[(levels >> bit & 1) as usize], changed & 1 << bit));
    }
    changes.sort_by_key(|(time, _)| *time);
    let mut moved = vec![edges[0]];
    for (time, changed) in changes.into_iter().filter(|(_, changed)| *changed != 0) {
        let (last_time, levels) = *moved.last().unwrap();
        if time <= last_time {
            moved.pop();
        }
        moved.push((time.max(last_time), levels ^ changed));
    }
    moved
}

/// Waveforms near a good one: faster, slower, and with each signal's edges early and late.
fn spoilt(edges: &Edges, pixel: i64, tick: i64) -> impl Iterator<Item = Edges> {
    let scaled = [1, 30, 1_000].map(|tenths| {
        let scale = |(time, levels): &(i64, u32)| (time * tenths / 10, *levels);
        edges.iter().map(scale).collect()
    });
    let changing = edges
        .iter()
        .fold(0, |all, edge| all | (edge.1 ^ edges[0].1));
    let bits = (0..32).filter(move |bit| changing >> bit & 1 != 0);
    let sixteenths = (1..16).chain([24, 48, 128, 256, 768]);
    let shifts = sixteenths.flat_map(move |count| [count * pixel / 16, -count * pixel / 16]);
    let shifts = shifts.chain((1..12).flat_map(|nanos| [nanos * 2_500, nanos * -2_500]));
    let shifts = shifts.chain((1..pixel / tick).map(move |ticks| ticks * tick));
    let ways = shifts.flat_map(|shift| [[shift, 0], [0, shift], [shift, shift]]);
    let pulses = bits.clone().flat_map(|bit| [(bit, 0), (bit, 1)]);
    let pinched = pulses.map(|(bit, level)| pinched(edges, bit, level));
    let moved = ways.flat_map(move |by| bits.clone().map(move |bit| moved(edges, bit, by)));
    scaled.into_iter().chain(pinched).chain(moved)
}

/// Adds each end of each limit of a pairing to `caught`, once a spoilt waveform has broken it.
fn catch_each(pairing: &Pairing<'_>, caught: &mut BTreeSet<String>) {
    let hookup = &pairing.hookup;
    let key = |tally: &Tally<'_>| {
        let chips = [
            hookup.part.title(),
            hookup.sensor.map_or(String::new(), |one| one.title()),
        ];
        let chip = &chips[tally.owner as usize];
        format!("{chip} {} {:?} {:?}", tally.name, tally.subject, tally.end)
    };
    let schedule = solve(pairing, Rates::fastest(240_000_000))
        .unwrap()
        .schedule;
    let good = edges(&schedule, 2 * schedule.lines.len());
    let tallies = watch(hookup, &good);
    let situation = hookup.situation();
    for (_, waves) in pairing.sides() {
        for case in waves.limits.iter().filter(|case| situation.admits(case)) {
            let subject = Subject::Described(case.value.measure);
            // One on a signal that is tied has no tally.
            let mut own = tallies
                .iter()
                .filter(|one| one.subject == subject)
                .peekable();
            let is_measured = own.peek().is_none() || own.any(|one| one.worst.is_some());
            assert!(is_measured, "{}: {case:?}", hookup.title());
        }
    }
    let is_wanted = |one: &&Tally<'_>| {
        let is_limit = matches!(one.subject, Subject::Described(_) | Subject::Sample);
        is_limit && one.worst.is_some() && (one.broken == 0 || one.force != Force::Advice)
    };
    let wanted = tallies.iter().filter(is_wanted).map(key);
    let mut left: BTreeSet<String> = wanted.filter(|one| !caught.contains(one)).collect();
    let mut waveforms = spoilt(
        &good,
        schedule.picos(schedule.pixel_ticks) as i64,
        schedule.picos(1) as i64,
    );
    while !left.is_empty() {
        let waveform = waveforms.next();
        let waveform = waveform.unwrap_or_else(|| panic!("nothing breaks {left:#?}"));
        for tally in watch(hookup, &waveform).iter().filter(|one| one.broken > 0) {
            left.remove(&key(tally));
            caught.insert(key(tally));
        }
    }
}

#[test]
fn each_limit_has_a_waveform_that_breaks_it() {
    let mut caught = BTreeSet::new();
    let parts = parts();
    for part in &parts {
        let limits = part.pixel_side.as_ref().unwrap().timing.waves.limits;
        let mut is_tried = vec![false; limits.len()];
        for mode in 0..part.modes.len() {
            for image in settings(part, mode, if mode < 5 { 2 } else { 1 }) {
                let hookup = Hookup::alone(part, mode, &image);
                let mut is_new = false;
                for (case, is_tried) in limits.iter().zip(&mut is_tried) {
                    let counts = hookup.situation().admits(case);
                    is_new |= counts && !*is_tried;
                    *is_tried |= counts;
                }
                if is_new {
                    catch_each(&Pairing::new(hookup).unwrap(), &mut caught);
                }
            }
        }
        let untried = limits.iter().zip(is_tried).find(|(_, tried)| !tried);
        assert!(untried.is_none(), "{}: {untried:?}", part.title());
    }
    for sensor in &sensors() {
        let catch = |one: &Pairing<'_>| catch_each(one, &mut caught);
        paired(ad9826(&parts), 0, Some(sensor), catch).unwrap();
    }
}
