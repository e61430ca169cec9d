//! Finding the length of a line: the distance at which a dump is most like itself.

use afe_runtime::decode::{Plan, Word};

/// How much of a dump is looked at.
pub const LOOK_BYTES: usize = 4 << 20;
const WIDEST: usize = 65_536;
const NARROWEST: usize = 8;
/// The pixels compared for the score that every width gets.
const ROUGH_PIXELS: u64 = 192;
/// The pixels compared for the score of a likely width.
const FINE_PIXELS: u64 = 30_000;
/// How many of the best rough scores are followed up.
const FOLLOWED_DIPS: usize = 60;
/// Edges are taken over so many pixels, after which a mosaic's colours repeat.
const EDGE_PIXELS: usize = 4;

/// A width, and how unlike each other it makes neighbouring lines.
#[derive(Clone, Copy)]
struct Candidate {
    width: usize,
    score: f64,
}

/// The rough scores of all widths.
struct Survey {
    /// The widths that score well, best first.
    dips: Vec<Candidate>,
    worst_score: f64,
}

/// The start of a dump, ready to be cut into lines of any width.
struct Search {
    /// For each word, the first sample of a pixel that would start there.
    samples: Vec<u16>,
    pixel_words: usize,
    blanking: usize,
    /// The lines between two of the same colours.
    apart: usize,
}

/// `apart` is the lines between two of the same colours. `None` unless one width stands out.
pub fn find<W: Word>(plan: &Plan<W>, words: &[W], blanking: usize, apart: usize) -> Option<usize> {
    let search = Search {
        samples: sample_at_each_word(plan, words)?,
        pixel_words: plan.words(),
        blanking,
        apart,
    };
    let limit = search.width_limit()?;
    let survey = search.survey(limit);
    let Candidate { width, score } = search.best_of(&likely_widths(&survey.dips, limit))?;

    let is_worse = |beside: usize| search.score(beside, FINE_PIXELS) > 1.01 * score;
    let stands_out = is_worse(width - 1) && is_worse(width + 1);
    // In a grey scene all lines are alike whatever their colour, so one line can pass for `apart`
    // shorter ones. True neighbours have their edges in the same places.
    let is_whole_line = apart == 1 || search.edges_agree(width);
    (stands_out && is_whole_line && score < 0.5 * survey.worst_score).then_some(width)
}

/// Blanking can put a line's start at any word, so a pixel is decoded at each.
fn sample_at_each_word<W: Word>(plan: &Plan<W>, words: &[W]) -> Option<Vec<u16>> {
    let starts = words.len().checked_sub(plan.words())? + 1;
    let mut samples = vec![0; starts];
    for phase in 0..plan.words() {
        let pixels = (words.len() - phase) / plan.words();
        let whole_pixels = &words[phase..][..pixels * plan.words()];
        let mut decoded = vec![0; pixels * plan.channels()];
        plan.decode(whole_pixels, &mut decoded).ok()?;
        for pixel in 0..pixels {
            samples[phase + pixel * plan.words()] = decoded[pixel * plan.channels()];
        }
    }
    Some(samples)
}

/// A rough score may be lucky, or belong to several lines. So the widths beside each good one, and
/// those that divide it, are likely too.
fn likely_widths(dips: &[Candidate], limit: usize) -> Vec<usize> {
    let mut widths = Vec::new();
    for &Candidate { width, .. } in dips.iter().take(FOLLOWED_DIPS) {
        let line_counts = (1..=64).filter(|lines| width.is_multiple_of(*lines));
        widths.extend(line_counts.map(|lines| width / lines));
        widths.extend(width - 3..=width + 3);
    }
    widths.retain(|width| (NARROWEST..limit).contains(width));
    widths.sort_unstable();
    widths.dedup();
    widths
}

/// Spreads successive indices evenly over `0..count`, by the golden ratio.
fn scatter(index: u64, count: u64) -> u64 {
    let fraction = index.wrapping_mul(0x9E37_79B9) & 0xFFFF_FFFF;
    (fraction * count) >> 32
}

impl Search {
    /// The words from the start of one line to the start of the next.
    fn period(&self, width: usize) -> usize {
        width * self.pixel_words + self.blanking
    }

    /// Below this width, there are two lines of the same colours to compare.
    fn width_limit(&self) -> Option<usize> {
        let longest_period = self.samples.len() / (self.apart + 1);
        let line_words = longest_period.checked_sub(self.blanking + 1)?;
        Some((line_words / self.pixel_words).min(WIDEST))
    }

    /// The mean difference between pixels and those below them, over at most `wanted` pixels.
    fn score(&self, width: usize, wanted: u64) -> f64 {
        let period = self.period(width);
        let words = self.samples.len() + self.pixel_words - 1;
        let lines = (words + self.blanking) / period;
        let comparable = ((lines - self.apart) * width) as u64;
        let count = wanted.min(comparable);
        let mut sum = 0.0;
        for index in 0..count {
            let pixel = if count == comparable {
                index as usize
            } else {
                scatter(index, comparable) as usize
            };
            let word = pixel / width * period + pixel % width * self.pixel_words;
            let below = word + self.apart * period;
            sum += f64::from(self.samples[word].abs_diff(self.samples[below]));
        }
        sum / count as f64
    }

    fn survey(&self, limit: usize) -> Survey {
        let mut dips = Vec::new();
        let mut worst_score = 0.0f64;
        for width in 1..limit {
            let score = self.score(width, ROUGH_PIXELS);
            worst_score = worst_score.max(score);
            // Near pixels of one line are alike too, so only a dip after a rise counts.
            if width >= NARROWEST && score < 0.6 * worst_score {
                dips.push(Candidate { width, score });
            }
        }
        dips.sort_by(|a, b| a.score.total_cmp(&b.score).then(a.width.cmp(&b.width)));
        Survey { dips, worst_score }
    }

    /// The best of some rising widths; or one that divides it and is nearly as good, since several
    /// lines together score as one does.
    fn best_of(&self, widths: &[usize]) -> Option<Candidate> {
        let candidates: Vec<Candidate> = widths
            .iter()
            .map(|&width| Candidate {
                width,
                score: self.score(width, FINE_PIXELS),
            })
            .collect();
        let best = *candidates
            .iter()
            .min_by(|a, b| a.score.total_cmp(&b.score))?;
        candidates.into_iter().find(|candidate| {
            let may_replace =
                best.width.is_multiple_of(candidate.width) || candidate.score <= best.score;
            may_replace && candidate.score <= 1.15 * best.score
        })
    }

    /// Whether the edges along each line match those of the next line, and not just those of the
    /// next with the same colours.
    fn edges_agree(&self, width: usize) -> bool {
        let edges_in_line = width - EDGE_PIXELS;
        let mut edges = Vec::new();
        for line in self.samples.chunks_exact(self.period(width)) {
            let pixel = |x: usize| line[x * self.pixel_words];
            let edge = |x: usize| f64::from(pixel(x).abs_diff(pixel(x + EDGE_PIXELS)));
            edges.extend((0..edges_in_line).map(edge));
        }
        let mean = edges.iter().sum::<f64>() / edges.len() as f64;
        let covariance = |lines: usize| -> f64 {
            let below = edges.iter().skip(lines * edges_in_line);
            let pairs = edges.iter().zip(below);
            pairs.map(|(a, b)| (a - mean) * (b - mean)).sum()
        };
        covariance(1) > 0.4 * covariance(self.apart)
    }
}
