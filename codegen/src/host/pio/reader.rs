//! The machine that reads the bus.
//!
//! A token is the turns of its loop, inverted. With none in the FIFO it takes X, which every loop
//! leaves at all ones; that is no turns, and the line is passed over. Y counts lines downwards.

use super::instruction::{Instruction, LONGEST, Op};
use crate::host::plan::Plan;

/// The cycles from the setting of its flag to its first read, with no delay.
pub const LEAD: i64 = 5;

/// The reads of a line. Cycles count from the line's start.
#[derive(Clone, Debug)]
pub struct Reader {
    pub first_read: i64,
    /// The cycles from each read of one turn to the next.
    gaps: Vec<i64>,
    /// They go on past the line's last word until 32 bits are full.
    pub turns: usize,
    word_bits: usize,
}

impl Reader {
    /// `None` if two reads leave no cycle for the loop.
    pub fn new(plan: &Plan<'_, '_>, scale: i64) -> Option<Self> {
        let score = &plan.score;
        let words = plan.lanes.words;
        let mut reads = Vec::new();
        let mut start = 0;
        for segment in &score.lines[0] {
            for repeat in 0..segment.repeats.min(2) as i64 {
                let ticks = score.patterns[segment.pattern].reads.iter();
                reads.extend(ticks.map(|tick| start + repeat * score.pattern_ticks + tick));
            }
            start += segment.repeats as i64 * score.pattern_ticks;
        }
        reads.truncate(words);
        reads.push(reads[0] + score.pattern_ticks / score.pattern_pixels);
        let gap = |pair: &[i64]| (pair[1] - pair[0]) * scale;
        let mut gaps: Vec<i64> = reads.windows(2).map(gap).collect();
        let repeats_after = |count: &usize| gaps.chunks(*count).all(|one| *one == gaps[..*count]);
        let in_turn = (1..words).find(repeats_after).unwrap_or(words);
        gaps.truncate(in_turn);

        let word_bits = plan.lanes.word_bits();
        let is_whole = |turns: &usize| (turns * in_turn * word_bits).is_multiple_of(32);
        let turns = (plan.lanes.line_words() / in_turn..).find(is_whole)?;
        (gaps[in_turn - 1] > 1).then_some(Self {
            first_read: reads[0] * scale,
            gaps,
            turns,
            word_bits,
        })
    }

    /// The 32-bit words that a line fills.
    pub fn cells(&self) -> usize {
        self.turns * self.gaps.len() * self.word_bits / 32
    }

    /// The cycle from which it waits for its flag again.
    pub fn done(&self) -> i64 {
        let reading = self.turns as i64 * self.gaps.iter().sum::<i64>();
        self.first_read + reading + 2
    }

    /// The program at an address. Its last four instructions begin with the wait for the flag,
    /// which has a delay.
    pub fn code(&self, origin: u8, delay: i64) -> Vec<Instruction> {
        let mut code = Vec::new();
        for (index, gap) in self.gaps.iter().enumerate() {
            let is_last = index + 1 == self.gaps.len();
            let in_jump = if is_last { (gap - 1).min(LONGEST) } else { 0 };
            code.extend(Op::InPins(self.word_bits as u8).filling(gap - in_jump));
            code.extend(Op::CountX(origin).filling(in_jump));
        }
        let waiting = (usize::from(origin) + code.len() + 2) as u8;
        code.extend([
            Op::InY.taking(1),
            Op::CountY(waiting).taking(1),
            Op::AwaitRead.taking(1 + delay),
            Op::PullToken.taking(1),
            Op::InvertToX.taking(1),
            Op::CountX(origin).taking(1),
        ]);
        code
    }
}
