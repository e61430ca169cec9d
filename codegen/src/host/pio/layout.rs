//! The four machines in one block's memory, for one way of sharing out the work.

use afe_runtime::describe::board::Machine;

use super::instruction::{Instruction, LONGEST, Op};
use super::pins::Group;
use super::reader::Reader;
use super::script::{Brief, Pause, Script, WAIT_LOOP};
use super::waves::{Body, Wave};
use crate::host::plan::Plan;
use crate::host::score::Rhythm;

/// The instructions that a block holds.
pub const MEMORY: usize = 32;
/// The most patterns that are added to a line to give the conductor time.
const MOST_SPARE: i64 = 8;

/// Why the machines cannot do it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    /// The signals of one machine have more values than its registers hold.
    Values,
    /// Two reads, or two things that the conductor does, are too close.
    Crowded,
    /// It would take so many instructions.
    Instructions(usize),
}

/// One machine's instructions, and how it is set up.
#[derive(Clone, Debug)]
pub struct Loop {
    pub code: Vec<Instruction>,
    pub machine: Machine,
}

/// Who sets which pins.
#[derive(Clone, Copy, Debug)]
pub struct Groups {
    pub steady: Group,
    /// It may have no pins, or signals that do not pause.
    pub second: Group,
    pub slow: Group,
    pub first_of_bus: u8,
}

/// All that the block does.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The cycles in a tick.
    pub scale: i64,
    /// These four follow one another in memory.
    pub conductor: Loop,
    pub steady: Loop,
    pub pausing: Option<Loop>,
    pub reader: Loop,
    pub standby: Loop,
    /// The levels of the score before the first cycle.
    pub levels: u32,
    pub script: Script,
    /// The patterns by which a line is longer than the solver's shortest.
    pub spare: i64,
    pub turns: usize,
    pub line_cells: usize,
}

impl Loop {
    /// One that starts at its first instruction, and wraps from its last to that.
    fn at(origin: usize, body: Body, group: Group) -> Self {
        let machine = Machine {
            start: origin as u8,
            wrap_bottom: origin as u8,
            wrap_top: (origin + body.code.len() - 1) as u8,
            first_pin: group.first_pin,
            pins: group.pins,
            registers: body.registers,
        };
        let code = body.code;
        Self { code, machine }
    }

    fn end(&self) -> usize {
        usize::from(self.machine.wrap_top) + 1
    }
}

/// The tick at which the machines start: one at which the steady signals change, from levels that
/// they also have in standby.
fn first_tick(plan: &Plan<'_, '_>, steady: Group) -> i64 {
    let score = &plan.score;
    let before = |tick: i64| (tick - 1).rem_euclid(score.pattern_ticks);
    let Wave { levels, period, .. } = Wave::new(score, score.standby(), steady, 1);
    let ticks = levels.iter().map(|level| level.cycle);
    let mut ticks = ticks.flat_map(|tick| (tick..score.pattern_ticks).step_by(period as usize));
    let is_alike = |tick: &i64| {
        let [running, standby] = [&score.running, score.standby()];
        let differing = running.levels_at(before(*tick)) ^ standby.levels_at(before(*tick));
        differing & steady.mask == 0
    };
    ticks.find(is_alike).unwrap_or(levels[0].cycle)
}

/// The cycles at which the machine that pauses could wait, best first. Its pins are idle at the
/// start of a line, and setting them so takes a cycle.
fn pauses(wave: &Wave) -> Vec<Pause> {
    let (idle, end) = wave.level_at(0);
    let cycles = idle.cycle + 1..end.min(idle.cycle + LONGEST + 1);
    let period = wave.period;
    cycles.rev().map(|wait| Pause { wait, period }).collect()
}

/// The first script that the conductor has time for, with its pause and its spare patterns.
fn first_script(
    brief: Brief<'_>,
    pauses: &[Option<Pause>],
) -> Option<(Script, Option<Pause>, i64)> {
    for spare in 0..=MOST_SPARE {
        for &pause in pauses {
            let brief = Brief {
                pause,
                spare,
                ..brief
            };
            if let Some(script) = brief.script() {
                return Some((script, pause, spare));
            }
        }
    }
    None
}

/// It first counts down until its first action has the right place in a pattern.
fn conductor(script: &Script, group: Group, start: i64, pattern: i64) -> Loop {
    let count = pattern + (script.first_action - start - 2).rem_euclid(pattern);
    let body = Body {
        code: vec![Op::CountX(WAIT_LOOP).taking(1), Op::OutExec.taking(1)],
        registers: [count as u32, 0, 0, 0],
    };
    let mut conductor = Loop::at(WAIT_LOOP.into(), body, group);
    conductor.machine.wrap_bottom = conductor.machine.wrap_top;
    conductor
}

fn reading(reader: &Reader, origin: usize, delay: i64, first_pin: u8) -> Loop {
    let body = Body {
        code: reader.code(origin as u8, delay),
        registers: [u32::MAX, u32::MAX, 0, 0],
    };
    let group = Group {
        first_pin,
        ..Group::default()
    };
    let mut reading = Loop::at(origin, body, group);
    reading.machine.start = reading.machine.wrap_top.wrapping_sub(3);
    reading.machine.wrap_bottom = reading.machine.wrap_top.wrapping_sub(4);
    reading
}

impl Layout {
    pub fn new(plan: &Plan<'_, '_>, groups: Groups, scale: i64) -> Result<Self, Misfit> {
        let score = &plan.score;
        let wave = |pattern, group| Wave::new(score, pattern, group, scale);
        let first_tick = first_tick(plan, groups.steady);
        let start = first_tick * scale;
        let body = |wave: &Wave, start, first| wave.body(start, first).ok_or(Misfit::Values);
        let steady = body(&wave(&score.running, groups.steady), start, Op::Nop)?;
        let standby = body(&wave(score.standby(), groups.steady), start, Op::Nop)?;

        let reader = Reader::new(plan, scale).ok_or(Misfit::Crowded)?;
        let pausing_mask = score.mask(|one| one.rhythm == Rhythm::Pausing);
        let second = wave(&score.running, groups.second);
        let pauses: Vec<Option<Pause>> = match pausing_mask {
            0 => vec![None],
            _ => pauses(&second).into_iter().map(Some).collect(),
        };
        let brief = Brief {
            score,
            scale,
            slow: groups.slow,
            pause: None,
            reader: &reader,
            spare: 0,
        };
        let (script, pause, spare) = first_script(brief, &pauses).ok_or(Misfit::Crowded)?;
        let second = match pause {
            Some(pause) => Some(body(&second, pause.wait, Op::AwaitResume)?),
            None if groups.second.pins > 0 => Some(body(&second, start, Op::Nop)?),
            None => None,
        };

        let bodies = [&steady].into_iter().chain(&second);
        let in_bodies: usize = bodies.map(|body| body.code.len()).sum();
        let needed = (2 + in_bodies + reader.code(0, 0).len()).max(standby.code.len());
        if needed > MEMORY {
            return Err(Misfit::Instructions(needed));
        }
        let conductor = conductor(&script, groups.slow, start, score.pattern_ticks * scale);
        let steady = Loop::at(conductor.end(), steady, groups.steady);
        let pausing = second.map(|body| Loop::at(steady.end(), body, groups.second));
        let origin = pausing.as_ref().unwrap_or(&steady).end();

        let running = score
            .running
            .levels_at((first_tick - 1).rem_euclid(score.pattern_ticks));
        let idle = score.mask(|one| one.idles_high);
        Ok(Self {
            scale,
            reader: reading(&reader, origin, script.reader_delay, groups.first_of_bus),
            conductor,
            steady,
            pausing,
            standby: Loop::at(0, standby, groups.steady),
            levels: (running & !pausing_mask) | (idle & pausing_mask),
            script,
            spare,
            turns: reader.turns,
            line_cells: reader.cells(),
        })
    }

    /// Each machine's loop with its job, in the order of memory.
    pub fn loops(&self) -> impl Iterator<Item = (&'static str, &Loop)> {
        let all = [
            ("conductor", Some(&self.conductor)),
            ("steady", Some(&self.steady)),
            ("pausing", self.pausing.as_ref()),
            ("reader", Some(&self.reader)),
        ];
        all.into_iter().filter_map(|(job, one)| Some((job, one?)))
    }

    pub fn instructions(&self) -> usize {
        self.reader.end()
    }
}
