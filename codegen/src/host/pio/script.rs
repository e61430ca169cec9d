//! The conductor's script: what it does in each line, and how long it waits between.
//!
//! The conductor takes a cycle to fetch an instruction and one to carry it out, so no two of its
//! actions are closer than two cycles. For a long wait it takes a count and jumps to its own loop.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::instruction::{Instruction, LONGEST, Op};
use super::pins::Group;
use super::reader::{LEAD, Reader};
use super::waves::SET_PINS;
use crate::host::score::{Rhythm, Score};
use crate::timing::Segment;

/// The address of the conductor's loop. Its other instruction comes next.
pub const WAIT_LOOP: u8 = 0;
/// The cycles from one action to the next, with a wait between them whose count is 0.
const LONG_WAIT: i64 = 7;

/// One word of the script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Do(Instruction),
    /// What the instruction before it takes.
    Levels(u32),
    Count(u32),
    /// A count that lengthens the exposure.
    Stretch(u32),
}

impl Word {
    pub fn encode(self) -> u32 {
        match self {
            Self::Do(instruction) => instruction.encode().into(),
            Self::Levels(value) | Self::Count(value) | Self::Stretch(value) => value,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
    Pins(u32),
    Flag(Op),
}

/// Where the machine that pauses waits, in cycles from the start of a line.
#[derive(Clone, Copy, Debug)]
pub struct Pause {
    pub wait: i64,
    /// The cycles of its loop.
    pub period: i64,
}

/// What a script is made for.
#[derive(Clone, Copy)]
pub struct Brief<'b> {
    pub score: &'b Score,
    pub scale: i64,
    pub slow: Group,
    pub pause: Option<Pause>,
    pub reader: &'b Reader,
    /// The patterns that are added to each line, to give the conductor time.
    pub spare: i64,
}

/// A round of lines.
#[derive(Clone, Debug)]
pub struct Script {
    pub words: Vec<Word>,
    /// The cycle of its first action, from the start of the first line.
    pub first_action: i64,
    /// The cycles that the reader is to wait after its flag.
    pub reader_delay: i64,
}

impl Script {
    /// The places of the counts that lengthen the exposure.
    pub fn stretches(&self) -> impl Iterator<Item = usize> {
        let is_stretch = |place: &usize| matches!(self.words[*place], Word::Stretch(_));
        (0..self.words.len()).filter(is_stretch)
    }
}

/// The actions of a round, by their cycles. It ends where it begins.
struct Timeline {
    actions: BTreeMap<i64, Action>,
    line: i64,
    round: i64,
}

impl Timeline {
    fn is_free(&self, cycle: i64) -> bool {
        let near = cycle - 1..=cycle + 1;
        !near
            .into_iter()
            .any(|one| self.actions.contains_key(&one.rem_euclid(self.round)))
    }

    fn add(&mut self, cycle: i64, action: Action) -> Option<()> {
        self.is_free(cycle).then_some(())?;
        self.actions.insert(cycle.rem_euclid(self.round), action);
        Some(())
    }

    /// Puts an action in each line, at the latest of some cycles that is free in all.
    fn add_to_each(&mut self, cycles: RangeInclusive<i64>, op: Op) -> Option<i64> {
        let starts = (0..self.round).step_by(self.line as usize);
        let is_free = |cycle: &i64| starts.clone().all(|start| self.is_free(start + cycle));
        let cycle = cycles.rev().find(is_free)?;
        for start in starts {
            self.add(start + cycle, Action::Flag(op))?;
        }
        Some(cycle)
    }
}

impl Brief<'_> {
    fn pattern(&self) -> i64 {
        self.score.pattern_ticks * self.scale
    }

    fn cycles(&self, segment: &Segment) -> i64 {
        let repeats = if segment.stretches {
            self.spare
        } else {
            segment.repeats as i64
        };
        repeats * self.pattern()
    }

    /// The cycles of the segments that a line begins with, for as long as they are `such`.
    fn opening(&self, such: impl Fn(&Segment) -> bool) -> i64 {
        let segments = self.score.lines[0].iter().take_while(|one| such(one));
        segments.map(|segment| self.cycles(segment)).sum()
    }

    /// The changes of the slow signals. `None` if two are too close.
    fn slow_edges(&self) -> Option<Timeline> {
        let score = self.score;
        let line = self.opening(|_| true);
        let mut timeline = Timeline {
            actions: BTreeMap::new(),
            line,
            round: line * score.lines.len() as i64,
        };
        let segments = score.lines.iter().flatten();
        let segments = segments.filter(|segment| self.cycles(segment) > 0);
        let last = &score.patterns[segments.clone().next_back()?.pattern];
        let mut value = self.slow.value(score, last.steps.last()?.levels);
        let mut start = 0;
        for segment in segments {
            let steps = &score.patterns[segment.pattern].steps;
            let end = start + self.cycles(segment);
            let is_even = steps
                .iter()
                .all(|one| (one.levels ^ steps[0].levels) & self.slow.mask == 0);
            let changing = if is_even { start + 1 } else { end };
            for begins in (start..changing).step_by(self.pattern() as usize) {
                for step in steps {
                    let next = self.slow.value(score, step.levels);
                    if std::mem::replace(&mut value, next) != next {
                        timeline.add(begins + step.tick * self.scale, Action::Pins(next))?;
                    }
                }
            }
            start = end;
        }
        Some(timeline)
    }

    /// Adds the flags of the pause. Returns the cycle at which it is asked for.
    fn add_pause(&self, timeline: &mut Timeline, Pause { wait, period }: Pause) -> Option<i64> {
        let pausing = self.score.mask(|one| one.rhythm == Rhythm::Pausing);
        let idle = self.score.mask(|one| one.idles_high);
        let length = self.opening(|segment| {
            let mut steps = self.score.patterns[segment.pattern].steps.iter();
            steps.all(|step| (step.levels ^ idle) & pausing == 0)
        });
        let resume = wait + length - 1;
        timeline.add_to_each(resume..=resume, Op::Resume)?;
        timeline.add_to_each(wait - period + 1..=wait - 1, Op::Pause)
    }

    /// `None` if the conductor has not the time.
    pub fn script(&self) -> Option<Script> {
        let mut timeline = self.slow_edges()?;
        let line = timeline.line;
        let paused = match self.pause {
            Some(pause) => self.add_pause(&mut timeline, pause)?,
            None => line,
        };
        let latest = self.reader.first_read - LEAD;
        let earliest = (latest - LONGEST + 1).max(self.reader.done() - line - 1);
        let started = timeline.add_to_each(earliest..=latest, Op::StartRead)?;

        // A line grows in a wait that comes after its own actions, and before the next line's.
        let stretch = self.opening(|segment| !segment.stretches);
        let next_begins = line + paused.min(started);
        let boundary = next_begins.min(stretch + self.spare * self.pattern());
        let is_edge = |(cycle, action): (&i64, &Action)| {
            matches!(action, Action::Pins(_)) && (boundary..stretch).contains(&(cycle % line))
        };
        if boundary <= started || timeline.actions.iter().any(is_edge) {
            return None;
        }
        let (words, first_action) = self.words(&timeline, boundary)?;
        Some(Script {
            words,
            first_action,
            reader_delay: latest - started,
        })
    }

    /// The words from the first line's first action on, and the cycle of that. In each line, the
    /// wait that reaches `boundary` is the one that stretches.
    fn words(&self, timeline: &Timeline, boundary: i64) -> Option<(Vec<Word>, i64)> {
        let Timeline { line, round, .. } = *timeline;
        let opens = boundary - line;
        let since = |(cycle, action): (&i64, &Action)| ((cycle - opens).rem_euclid(round), *action);
        let mut actions: Vec<(i64, Action)> = timeline.actions.iter().map(since).collect();
        actions.sort_by_key(|(cycle, _)| *cycle);
        let first = *actions.first()?;
        actions.push((first.0 + round, first.1));

        let mut words = Vec::new();
        for pair in actions.windows(2) {
            let [(cycle, action), (next, _)] = [pair[0], pair[1]];
            let gap = next - cycle;
            let stretches = next / line > cycle / line;
            let is_long = stretches || gap > LONGEST + 1;
            words.extend(self.action(action, if is_long { 1 } else { gap - 1 }));
            if is_long {
                let count = u32::try_from(gap - LONG_WAIT).ok()?;
                let kind = if stretches {
                    Word::Stretch
                } else {
                    Word::Count
                };
                words.push(Word::Do(Op::OutX.taking(1)));
                words.push(kind(count));
                words.push(Word::Do(Op::Jump(WAIT_LOOP).taking(1)));
            }
        }
        Some((words, first.0 + opens))
    }

    fn action(&self, action: Action, cycles: i64) -> Vec<Word> {
        let doing = |op: Op| Word::Do(op.taking(cycles));
        match action {
            Action::Flag(op) => vec![doing(op)],
            Action::Pins(value) if self.slow.pins <= SET_PINS => {
                vec![doing(Op::SetPins(value as u8))]
            }
            Action::Pins(value) => vec![doing(Op::OutPins), Word::Levels(value)],
        }
    }
}
