//! On small random problems, trying every waveform finds the period that the solver does.

use afe_codegen::timing::{Hookup, Pairing, Rates, solve};
use afe_runtime::describe::pixel::Force;
use proptest::prelude::*;

use super::bench::{broken, load, watch};
use crate::rig::seeded;

const SIGNALS: [&str; 3] = ["A", "B", "C"];
const TICK_PICOS: i64 = 10_000;
/// The longest pixel that is tried, in ticks.
const LONGEST: i64 = 6;

fn limit() -> impl Strategy<Value = String> {
    let edge = || prop::sample::select(&["rise", "fall"][..]);
    let signals = Just(SIGNALS).prop_shuffle();
    (signals, edge(), edge(), 0..8, 1..28).prop_map(|([one, two, three], from, to, kind, nanos)| {
        let between = format!("from: {one} {from}, to: {two} {to}");
        match kind {
            0 => format!("{between}, min: {} ns", nanos - 8),
            1 => format!("{between}, steady: {two}, min: {} ns", nanos - 8),
            2 => format!("{between}, steady: none, min: {nanos} ns"),
            3 => format!("{between}, max: {nanos} ns"),
            4 => format!("{between}, around: {three} {from}"),
            6 => format!("{between}, min: {} ns, max: {nanos} ns", nanos - 17),
            5 => format!("high: {one}, min: {nanos} ns"),
            _ => format!("from: {one} edge, to: {two} {to}, min: {nanos} ns"),
        }
    })
}

fn description(limits: &[String], cycles: i64) -> String {
    let named = limits.iter().enumerate();
    let limits: String = named
        .map(|(index, one)| format!("t{index}: {{ {one} }}, "))
        .collect();
    format!(
        "format: 1\nchannels: [only]\nadc_bits: 8\nparts: {{ small: {{}} }}\n\
         serial: {{ frame: a0 d7..d0, sample_on: rising, latch: {{ select: low }} }}\n\
         registers: {{ setup: {{ address: 0, reset: 0 }} }}\n\
         output: {{ pins: 8, modes: {{ plain: {{ words: [b7..b0], latency: unknown }} }} }}\n\
         timing:\n  signals: {{ A: {{}}, B: {{}}, C: {{ cycles: {cycles} }} }}\n  \
         samples: {{ video: A fall }}\n  limits: {{ {limits} }}\n"
    )
}

/// Each way in which a signal can have one pulse in a period: its start and its width.
fn pulses(period: i64, starts: i64) -> impl Iterator<Item = (i64, i64)> + Clone {
    (0..starts).flat_map(move |start| (1..period).map(move |width| (start, width)))
}

fn has_waveform(hookup: &Hookup<'_>, ticks: i64, cycles: i64) -> bool {
    let periods = [ticks, ticks, ticks / cycles];
    let passes = |all: [(i64, i64); 3]| {
        let levels = |tick: i64| {
            let is_high = |bit: usize| (tick - all[bit].0).rem_euclid(periods[bit]) < all[bit].1;
            (0..3).fold(0, |levels, bit| levels | u32::from(is_high(bit)) << bit)
        };
        let edges: Vec<_> = (0..5 * ticks)
            .map(|tick| (tick * TICK_PICOS, levels(tick)))
            .collect();
        let tallies = watch(hookup, &edges);
        tallies
            .iter()
            .all(|one| one.broken == 0 || one.force == Force::Advice)
    };
    pulses(ticks, 1).any(|a| {
        pulses(ticks, ticks).any(|b| pulses(periods[2], periods[2]).any(|c| passes([a, b, c])))
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_shorter_period_exists(limits in prop::collection::vec(limit(), 2..6), cycles in 1..3i64) {
        prop_assume!(cycles == 1 || limits.iter().all(|one| !one.contains("around")));
        let parts = load(description(&limits, cycles).as_bytes()).parts;
        let image = parts[0].initial_in(0);
        let hookup = Hookup::alone(&parts[0], 0, &image);
        let pairing = Pairing::new(hookup).unwrap();
        let solved = solve(&pairing, Rates::fastest(100_000_000)).ok();
        if let Some(solution) = &solved {
            let broken = broken(&pairing, &solution.schedule);
            prop_assert!(broken.is_empty(), "{broken:?}");
        }
        let ticks = solved.map(|solution| solution.schedule.pixel_ticks);
        let mut lengths = (2..=LONGEST).filter(|ticks| ticks % cycles == 0);
        let tried = lengths.find(|ticks| has_waveform(&hookup, *ticks, cycles));
        prop_assert_eq!(ticks.filter(|ticks| *ticks <= LONGEST), tried);
    }
}
