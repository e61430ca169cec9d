//! From the words of a dump to a signal with a period, and from that to the width.

use afe_runtime::decode::{Plan, Word};

use super::period::period;

/// How much of a dump is looked at.
pub const LOOK_BYTES: usize = 4 << 20;
/// The most values in a signal: eight lines of 65,536 pixels.
const MOST_VALUES: usize = 1 << 19;
/// The words of one kind over which the size of their steps is taken.
const NEAR: usize = 16;

/// The sum of each pixel's samples.
fn brightness<W: Word>(plan: &Plan<W>, words: &[W]) -> Option<Vec<f32>> {
    let pixels = MOST_VALUES.min(words.len() / plan.words());
    let mut samples = vec![0; pixels * plan.channels()];
    plan.decode(&words[..pixels * plan.words()], &mut samples)
        .ok()?;
    let sum = |pixel: &[u16]| pixel.iter().map(|sample| f32::from(*sample)).sum();
    Some(samples.chunks_exact(plan.channels()).map(sum).collect())
}

/// Each word's step from a pixel before, against the steps near it. So high bits count for as much
/// as the noise in low ones, wherever a pixel begins.
fn steps<W: Word>(words: &[W], in_pixel: usize) -> Vec<f32> {
    let later = words.iter().skip(in_pixel).take(MOST_VALUES);
    let step = |(one, later): (&W, &W)| f32::from(later.widen()) - f32::from(one.widen());
    let steps: Vec<f32> = words.iter().zip(later).map(step).collect();
    let scaled = |(index, step): (usize, &f32)| {
        let near = steps[index..].iter().step_by(in_pixel).take(NEAR);
        step / (1.0 + near.map(|one| one.abs()).sum::<f32>() / NEAR as f32)
    };
    steps.iter().enumerate().map(scaled).collect()
}

/// `colors` is the lines after which colours repeat. `None` unless one width stands out.
pub fn find<W: Word>(plan: &Plan<W>, words: &[W], blanking: usize, colors: usize) -> Option<usize> {
    let in_pixel = plan.words();
    if blanking.is_multiple_of(in_pixel) {
        let gap = blanking / in_pixel;
        return Some(period(&brightness(plan, words)?, colors, |one| one > gap)? - gap);
    }
    // Such blanking puts each line's pixels at other words. So the words give a guess, which the
    // pixels must bear out.
    let is_possible = |one: usize| one > blanking && (one - blanking).is_multiple_of(in_pixel);
    let guess = period(&steps(words, in_pixel), colors, is_possible)?;
    let lines = words
        .chunks_exact(guess)
        .flat_map(|line| &line[..guess - blanking]);
    let found = find(plan, &lines.copied().collect::<Vec<W>>(), 0, colors)?;
    (found * in_pixel + blanking == guess).then_some(found)
}
