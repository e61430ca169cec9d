//! Following the pixel signals of a capture, through any changes of the part's settings.

use afe_codegen::model::Part;
use afe_codegen::timing::Hookup;
use afe_runtime::describe::pixel::{Situation, Timing};
use afe_runtime::sim::watch::{Setup, Watch};
use anyhow::{Context, Result};

use super::findings::Findings;
use super::probes::Probes;
use crate::capture::Change;

/// The longest capture, in picoseconds: about 26 days. Differences of such times cannot overflow.
const LONGEST: i128 = 1 << 61;

/// Holds a capture's pixel signals to their limits, once the mode is known.
pub struct Follower<'p> {
    /// Its mode counts only if `is_mode_given`, and its settings until the capture shows others.
    hookup: Hookup<'p>,
    is_mode_given: bool,
    timing: &'p Timing<'p>,
    probes: Probes,
    /// The checker, with the mode and the settings that it is for.
    watch: Option<(Watch<'p>, usize, Vec<u8>)>,
    findings: Findings,
    /// The registers as the serial port last left them, and which of them it has shown.
    shown: (Vec<u8>, Vec<bool>),
    /// The time of the first change.
    start: Option<i128>,
}

/// The one mode that some registers select, if the capture has shown all that tell.
fn selected_mode(part: &Part<'_>, image: &[u8], seen: &[bool]) -> Option<usize> {
    let chip = part.chip;
    let is_possible = |mode: &usize| {
        let rules = &chip.rules[part.modes[*mode].select.clone()];
        let mut tests = rules.iter().flat_map(|rule| rule.require);
        tests.all(|test| {
            !seen[usize::from(test.bits.slot)] || test.admits(chip.get_bits(image, test.bits))
        })
    };
    let mut possible = (0..part.modes.len()).filter(is_possible);
    possible.next().filter(|_| possible.next().is_none())
}

impl<'p> Follower<'p> {
    /// `None` if the part's pixel side is not described.
    pub fn new(hookup: Hookup<'p>, is_mode_given: bool, probes: Probes) -> Option<Self> {
        let mut follower = Self {
            hookup,
            is_mode_given,
            timing: hookup.part.pixel_side.as_ref()?.timing,
            probes,
            watch: None,
            findings: Findings::default(),
            shown: Default::default(),
            start: None,
        };
        if is_mode_given {
            follower.watch_in(hookup.mode, hookup.image.to_vec());
        }
        Some(follower)
    }

    /// Adds what the checker has measured to the findings, and stops it.
    fn collect(&mut self) {
        if let Some((watch, mode, image)) = self.watch.take() {
            let hookup = Hookup {
                mode,
                image: &image,
                ..self.hookup
            };
            self.findings
                .add(&hookup, self.timing, &watch, self.start.unwrap_or(0));
        }
    }

    fn watch_in(&mut self, mode: usize, image: Vec<u8>) {
        let chip = self.hookup.part.chip;
        let situation = Situation {
            chip,
            mode,
            image: &image,
        };
        if let Some((_, mode, image)) = &self.watch {
            let mode = *mode;
            if self
                .timing
                .is_alike(&situation, &Situation { chip, mode, image })
            {
                return;
            }
        }
        self.collect();
        let watch = Watch::new(&Setup {
            situation,
            timing: self.timing,
            sensor: self.hookup.sensor.map(|sensor| sensor.sensor),
            settling: self.hookup.wiring.settling,
            present: self.probes.present(),
        });
        self.watch = Some((watch, mode, image));
    }

    /// Takes what the serial port has shown of the registers: their values, and which are `seen`.
    pub fn set_registers(&mut self, shown: &[u8], seen: &[bool]) {
        if self.shown.0 == shown && self.shown.1 == seen {
            return;
        }
        self.shown = (shown.to_vec(), seen.to_vec());
        let part = self.hookup.part;
        let given = self.is_mode_given.then_some(self.hookup.mode);
        let Some(mode) = given.or_else(|| selected_mode(part, shown, seen)) else {
            return self.collect();
        };
        let mut image = self.hookup.image.to_vec();
        part.chip.enter_mode(&mut image, mode);
        for slot in (0..seen.len()).filter(|slot| seen[*slot]) {
            part.chip.set(&mut image, slot, part.chip.get(shown, slot));
        }
        self.watch_in(mode, image);
    }

    /// A time may be off by `resolution` without being a problem.
    pub fn step(&mut self, change: Change, resolution: i128) -> Result<()> {
        let time = change.time - *self.start.get_or_insert(change.time);
        let time = Some(time).filter(|time| *time < LONGEST);
        let time = time.context("the capture is past the limit of 26 days")?;
        let levels = self.probes.levels(change.levels);
        self.findings.resolution = resolution;
        if let Some((watch, ..)) = &mut self.watch {
            let tolerance = resolution.min(LONGEST) as i64;
            watch.step(time as i64, levels, tolerance, &mut |_| {});
        }
        Ok(())
    }

    /// `None` if the mode was never known.
    pub fn finish(mut self) -> Option<Findings> {
        if let Some((watch, ..)) = &mut self.watch {
            watch.finish();
        }
        self.collect();
        self.findings.is_made.then_some(self.findings)
    }
}
