//! Finding the length of a line: the distance at which a dump is most like itself.

use afe_runtime::decode::{Plan, Word};

/// How much of a dump is looked at.
pub const LOOK_BYTES: usize = 4 << 20;
const WIDEST: usize = 65_536;
const NARROWEST: usize = 8;

/// The first sample of a pixel that starts at each word.
fn samples<W: Word>(plan: &Plan<W>, words: &[W]) -> Option<Vec<u16>> {
    let mut all = vec![0; words.len().checked_sub(plan.words())? + 1];
    for phase in 0..plan.words() {
        let pixels = (words.len() - phase) / plan.words();
        let mut decoded = vec![0; pixels * plan.channels()];
        plan.decode(&words[phase..][..pixels * plan.words()], &mut decoded)
            .ok()?;
        all.iter_mut()
            .skip(phase)
            .step_by(plan.words())
            .zip(decoded.iter().step_by(plan.channels()))
            .for_each(|(to, from)| *to = *from);
    }
    Some(all)
}

/// Whether the edges along each line match those of the next line, and not just those `apart` lines
/// on. Edges are taken over four pixels, after which a mosaic's colours repeat.
fn edges_agree(samples: &[u16], size: usize, width: usize, period: usize, apart: usize) -> bool {
    let edge = |line: &[u16], x: usize| f64::from(line[x * size].abs_diff(line[(x + 4) * size]));
    let lines = samples.chunks_exact(period);
    let edges: Vec<f64> = lines
        .flat_map(|line| (0..width - 4).map(move |x| edge(line, x)))
        .collect();
    let mean = edges.iter().sum::<f64>() / edges.len() as f64;
    let covariance = |lines: usize| -> f64 {
        edges
            .iter()
            .zip(edges.iter().skip(lines * (width - 4)))
            .map(|(a, b)| (a - mean) * (b - mean))
            .sum()
    };
    covariance(1) > 0.4 * covariance(apart)
}

/// `apart` is the lines between two of the same colours. `None` unless one width stands out.
pub fn find<W: Word>(plan: &Plan<W>, words: &[W], blanking: usize, apart: usize) -> Option<usize> {
    let (samples, size) = (samples(plan, words)?, plan.words());
    // The mean difference between pixels and those above them, over so many scattered pixels.
    let unlike = |width: usize, count: u64| {
        let period = width * size + blanking;
        let pixels = (((samples.len() + size - 1 + blanking) / period - apart) * width) as u64;
        let difference = |index: u64| {
            let pixel = if count >= pixels {
                index
            } else {
                ((index.wrapping_mul(0x9E37_79B9) & 0xFFFF_FFFF) * pixels) >> 32
            } as usize;
            let at = pixel / width * period + pixel % width * size;
            f64::from(samples[at].abs_diff(samples[at + apart * period]))
        };
        (0..count.min(pixels)).map(difference).sum::<f64>() / count.min(pixels) as f64
    };
    let widest = ((samples.len() / (apart + 1)).checked_sub(blanking + 1)? / size).min(WIDEST);
    // Near pixels of one line are alike too, so only a dip after a rise counts.
    let (mut highest, mut dips) = (0.0f64, Vec::new());
    for width in 1..widest {
        let score = unlike(width, 192);
        highest = highest.max(score);
        dips.extend((width >= NARROWEST && score < 0.6 * highest).then_some((width, score)));
    }
    dips.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
    // A rough score may be lucky, or belong to several lines, so neighbours and fractions are tried too.
    let fractions = |width: usize| {
        (1..=64)
            .filter(move |parts| width.is_multiple_of(*parts))
            .map(move |parts| width / parts)
    };
    let mut widths: Vec<usize> = dips
        .iter()
        .take(60)
        .flat_map(|(width, _)| fractions(*width).chain(width - 3..width + 4))
        .collect();
    widths.retain(|width| (NARROWEST..widest).contains(width));
    widths.sort_unstable();
    widths.dedup();
    let scored: Vec<(usize, f64)> = widths
        .into_iter()
        .map(|width| (width, unlike(width, 30_000)))
        .collect();
    let &(best, least) = scored.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    let (width, score) = *scored.iter().find(|(width, score)| {
        (best.is_multiple_of(*width) || *score <= least) && *score <= 1.15 * least
    })?;
    let stands_out = [width - 1, width + 1]
        .into_iter()
        .all(|beside| unlike(beside, 30_000) > 1.01 * score);
    // In a grey scene all lines are alike whatever their colour, so one line can pass for `apart`
    // shorter ones. True neighbours have their edges in the same places.
    let whole = apart == 1 || edges_agree(&samples, size, width, width * size + blanking, apart);
    (stands_out && whole && score < 0.5 * highest).then_some(width)
}
