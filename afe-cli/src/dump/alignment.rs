//! Noticing that a dump's words are out of step with its samples.
//!
//! Out of step, low bits land in high places, and neighbouring pixels differ wildly. So where they
//! do, and would not with the words shifted, there is a hint to give. The data is never changed.

use afe_runtime::decode::{Plan, Word};
use afe_runtime::describe::Layout;

/// The pixels that are looked at, at most and at least.
const WINDOW: usize = 48;
const FEWEST: usize = 12;
/// A line is looked at only after this many words since the last.
const EVERY_WORDS: u64 = 2_048;
const WARNINGS: usize = 10;

pub struct Watch<'a, W> {
    plan: &'a Plan<W>,
    /// The words after which samples repeat in a pixel.
    each: usize,
    has_idle: bool,
    /// The least that a sample's first word can add to it.
    first_bit: u16,
    top: u16,
    skip: u64,
    period: u64,
    /// By how many words the dump is out of step, and the line at which that was last seen.
    shift: usize,
    looked: Option<u64>,
    slips: usize,
    warnings: Vec<String>,
}

impl<'a, W: Word> Watch<'a, W> {
    pub fn new(layout: &Layout<'_>, plan: &'a Plan<W>, top: u16, skip: u64, period: usize) -> Self {
        let sample_words = layout
            .pieces
            .iter()
            .map(|piece| usize::from(piece.word) + 1)
            .max()
            .unwrap_or(1);
        let has_idle = sample_words * plan.channels() < plan.words();
        let each = if has_idle { plan.words() } else { sample_words };
        let first_bit = 1 << layout.pieces.first().map_or(0, |piece| piece.bit);
        Self {
            plan,
            each,
            has_idle,
            first_bit,
            top,
            skip,
            period: period as u64,
            shift: 0,
            looked: None,
            slips: 0,
            warnings: Vec::new(),
        }
    }

    /// The mean step between neighbouring pixels of a window, shifted by some words; and whether the
    /// samples are believable. Those whose high bits come from zeros or idle words are smooth too.
    fn roughness(&self, window: &[W], shift: usize) -> (u64, bool) {
        let (pixels, channels) = (window.len() / self.plan.words() - 1, self.plan.channels());
        let mut samples = [0; WINDOW * Layout::MAX_CHANNELS];
        let samples = &mut samples[..pixels * channels];
        let decoded = self
            .plan
            .decode(&window[shift..][..pixels * self.plan.words()], samples);
        let steps: u64 = samples
            .iter()
            .zip(&samples[channels..])
            .map(|(a, b)| u64::from(a.abs_diff(*b)))
            .sum();
        let believable = (0..channels).all(|channel| {
            let mut highs = samples
                .iter()
                .skip(channel)
                .step_by(channels)
                .map(|sample| sample / self.first_bit);
            let first = highs.next().unwrap_or(0);
            highs.any(|high| high != first)
                || (first != 0
                    && (!self.has_idle || samples[channel] != samples[channel + channels]))
        });
        (
            steps / (samples.len() - channels) as u64,
            believable && decoded.is_ok(),
        )
    }

    /// The shift that mends a window, if the present one is rough and another is far smoother.
    fn better(&self, window: &[W]) -> Option<usize> {
        let (present, believable) = self.roughness(window, self.shift);
        let rough = present > u64::from(self.top) / 32 || (self.has_idle && !believable);
        let others = (0..self.each)
            .filter(|_| rough)
            .map(|shift| (self.roughness(window, shift), shift));
        let ((best, _), shift) = others.filter(|((_, believable), _)| *believable).min()?;
        (best * 8 < present && shift != self.shift).then_some(shift)
    }

    pub fn look(&mut self, line: &[W], number: u64) {
        let size = self.plan.words();
        let length = line.len().min(WINDOW * size);
        let due = self
            .looked
            .is_none_or(|last| (number - last) * self.period >= EVERY_WORDS);
        if self.each < 2 || length <= FEWEST * size || !due {
            return;
        }
        let earlier = self.looked.replace(number);
        let Some(shift) = self.better(&line[line.len() - length..]) else {
            return;
        };
        let short = (FEWEST + 1) * size;
        let start = (0..=line.len() - short)
            .step_by(size)
            .position(|at| self.better(&line[at..][..short]) == Some(shift));
        let (pixel, back) = (
            start.unwrap_or((line.len() - length) / size),
            (self.each - shift) as u64,
        );
        let mends = match self.skip + shift as u64 {
            _ if shift == 0 => "the present --skip is right again from there".to_owned(),
            skip if self.each < size => {
                let others: Vec<String> = (1..size / self.each)
                    .map(|samples| (skip + (samples * self.each) as u64).to_string())
                    .collect();
                format!(
                    "`--skip {skip}` mends what follows; if the colours are then swapped, try {}",
                    others.join(" or ")
                )
            }
            skip if self.skip >= back => {
                format!(
                    "`--skip {skip}` mends what follows, or {} if words were lost",
                    self.skip - back
                )
            }
            skip => format!("`--skip {skip}` mends what follows"),
        };
        let word = self.skip + number * self.period + (pixel * size) as u64;
        let place = match earlier {
            None if pixel == 0 => {
                format!("the dump seems to start inside a sample, as on a low byte, at word {word}")
            }
            Some(last) if pixel == 0 => {
                format!(
                    "the dump seems to slip between line {last} and line {number}, before word {word}"
                )
            }
            _ => format!("the dump seems to slip in line {number}, near word {word}"),
        };
        (self.shift, self.slips) = (shift, self.slips + 1);
        self.warnings
            .extend((self.slips <= WARNINGS).then(|| format!("{place}: {mends}")));
    }

    pub fn finish(mut self) -> Vec<String> {
        self.warnings.extend(
            (self.slips > WARNINGS)
                .then(|| format!("it seems to slip {} more times", self.slips - WARNINGS)),
        );
        self.warnings
    }
}
