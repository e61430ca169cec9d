//! What the frames of a capture do to a chip, and what is wrong with them.

mod report;
pub mod rust;

use afe_codegen::model::Part;
use afe_runtime::describe::{Answer, Port, Test};
use afe_runtime::sim::receiver::{Event, Latched};
use anyhow::Result;
pub use report::{Report, Style};

use crate::narrate::{self, Contents, Told};

/// The registers of a chip, as far as a capture shows them.
pub struct State<'p> {
    pub part: &'p Part<'p>,
    pub image: Vec<u8>,
    /// For each stored slot, whether it was written, read or reset.
    pub seen: Vec<bool>,
}

impl State<'_> {
    fn knows(&self, tests: &[Test<'_>]) -> bool {
        tests
            .iter()
            .all(|test| self.seen[usize::from(test.bits.slot)])
    }

    fn lock_on(&self, slot: usize) -> Option<&str> {
        self.part
            .chip
            .lock_on(&self.image, slot)
            .filter(|lock| self.knows(lock.when))
            .map(|lock| lock.message)
    }
}

/// Follows a port's events, and tells a report of them.
pub struct Follower<'p> {
    port: Port<'p>,
    /// The bits of a frame, which with no part may be more than a port's 64.
    width: u16,
    pub state: Option<State<'p>>,
    mode: Option<usize>,
    hears_output: bool,
    /// A read whose answer is still to come, with its time.
    asked: Option<(i128, Told<'p>)>,
    pub report: Report,
}

impl<'p> Follower<'p> {
    pub fn plain(port: Port<'p>, width: u16, report: Report) -> Self {
        Self {
            port,
            width,
            state: None,
            mode: None,
            hears_output: false,
            asked: None,
            report,
        }
    }

    pub fn new(
        part: &'p Part<'p>,
        mode: Option<usize>,
        hears_output: bool,
        report: Report,
    ) -> Self {
        let state = Some(State {
            part,
            image: part.initial(),
            seen: vec![false; part.chip.stored],
        });
        Self {
            state,
            mode,
            hears_output,
            ..Self::plain(part.chip.port, part.chip.port.frame.width.into(), report)
        }
    }

    /// Reports the read that is waiting, with its answer if that has come.
    pub fn answer(&mut self, value: Option<u32>) -> Result<()> {
        let (Some((time, mut told)), Some(state)) = (self.asked.take(), &mut self.state) else {
            return Ok(());
        };
        let (part, chip) = (state.part, state.part.chip);
        let silent = self
            .port
            .read
            .is_some_and(|read| state.knows(read.needs) && !chip.holds(&state.image, read.needs));
        if let (Some(slot), Some(value), false) = (told.slot, value, silent) {
            (told.value, told.contents) =
                (Some(value), Contents::new(part, &state.image, slot, value));
            let (about, written) = (&chip.slots[slot], chip.get(&state.image, slot));
            if state.seen.get(slot) == Some(&false) && about.is_readable() {
                chip.set(&mut state.image, slot, value);
                state.seen[slot] = true;
            } else if slot < chip.stored
                && (value ^ written) & about.stable() != 0
                && chip.lock_on(&state.image, slot).is_none()
            {
                told.faults.push((
                    "read-mismatch",
                    format!(
                        "`{}` reads as {value:#04X}, but was set to {written:#04X}",
                        about.name
                    ),
                ));
            }
        }
        self.report.frame(time, &told)
    }

    fn write(&mut self, told: &mut Told<'p>, slot: usize, value: u32) {
        let Some(state) = &mut self.state else { return };
        let (part, chip) = (state.part, state.part.chip);
        if chip.slots[slot].resets(value) {
            chip.perform(&mut state.image, slot, value);
            state
                .seen
                .iter_mut()
                .zip(chip.slots)
                .for_each(|(seen, slot)| *seen = slot.reset_unknown & slot.used() == 0);
            return;
        }
        for target in chip.targets(slot) {
            if let Some(message) = state.lock_on(target) {
                told.faults.push((
                    "rule",
                    format!("`{}` is written, but {message}", chip.slots[target].name),
                ));
            } else {
                chip.set(
                    &mut state.image,
                    target,
                    value & !chip.slots[slot].self_clearing,
                );
                state.seen[target] = true;
            }
        }
        let touched = chip
            .rules
            .iter()
            .filter(|rule| rule.slots().any(|one| chip.targets(slot).contains(&one)));
        let broken = touched.filter(|rule| {
            state.knows(rule.when)
                && state.knows(rule.require)
                && chip.breaks(&state.image, self.mode, rule)
        });
        told.faults
            .extend(broken.map(|rule| ("rule", narrate::broken(part, &state.image, rule))));
    }

    fn frame(&mut self, latched: &Latched) -> Result<()> {
        self.answer(None)?;
        let (time, width, clocks) = (latched.time, self.width, latched.clocks);
        if clocks < width.into() {
            return self.report.problem(
                time,
                "short-frame",
                &format!("a short frame: {clocks} clocks, where {width} are needed"),
            );
        }
        let Some(state) = &self.state else {
            let bit = |bit: u16| {
                if latched.bits[usize::from(bit / 64)] >> (bit % 64) & 1 != 0 {
                    '1'
                } else {
                    '0'
                }
            };
            return self
                .report
                .plain_frame(time, &(0..width).rev().map(bit).collect::<String>());
        };
        let (chip, format) = (state.part.chip, self.port.frame);
        let Some(frame) = format.frame(latched.bits[0] & (u64::MAX >> (64 - width))) else {
            return Ok(());
        };
        let mut told = Told::new(state.part, &state.image, frame);
        if clocks > width.into() && !self.port.padding {
            told.faults.push((
                "long-frame",
                format!("{clocks} clocks, where the part takes exactly {width}; the last {width} are shown"),
            ));
        }
        if latched.missing_clocks > 0 {
            let (needed, found) = (
                self.port.latch_clocks,
                self.port.latch_clocks - latched.missing_clocks,
            );
            told.faults.push((
                "missing-latch-clock",
                format!(
                    "{found} clocks follow the latch, where {needed} are needed; the frame is lost"
                ),
            ));
            return self.report.frame(time, &told);
        }
        let flag = self
            .port
            .read_back_flag()
            .filter(|flag| chip.get_bits(&state.image, *flag) != 0);
        if flag.is_some_and(|flag| told.slot.is_some_and(|slot| slot != usize::from(flag.slot))) {
            (told.read, told.value, told.contents, told.faults) =
                (true, None, Contents::default(), Vec::new());
        }
        if let (Some(slot), Some(value)) = (told.slot, told.value) {
            self.write(&mut told, slot, value);
        }
        if !told.read {
            return self.report.frame(time, &told);
        }
        self.asked = Some((time, told));
        match self.port.answer() {
            Some(Answer::SameFrame { two_way: true }) => {
                self.answer(Some(format.parse(latched.bits[0]).value))
            }
            Some(Answer::SameFrame { .. }) if self.hears_output => {
                self.answer(Some(format.parse(latched.data_out).value))
            }
            Some(Answer::NextFrame { .. }) if self.hears_output => Ok(()),
            _ => self.answer(None),
        }
    }

    /// A time counts as too short only if it is so by more than `resolution`.
    pub fn on(&mut self, event: Event, resolution: i128) -> Result<()> {
        match event {
            Event::Frame(latched) => self.frame(&latched),
            Event::Answer(bits) => self.answer(Some(self.port.frame.deserialize(bits))),
            Event::TooShort {
                time,
                limit,
                measured,
                needed,
            } if i128::from(needed - measured) > resolution => {
                let [measured, needed] = [measured, needed].map(|picos| picos as f64 / 1e3);
                self.report.problem(
                    time,
                    "timing",
                    &format!("{limit} is {measured} ns, where the part needs {needed} ns"),
                )
            }
            _ => Ok(()),
        }
    }
}
