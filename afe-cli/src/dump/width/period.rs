//! The distance at which a whitened signal repeats, if one stands out beyond doubt.

use super::correlate::autocorrelation;
use super::ripple::{self, Folded};
use super::whiten::{ORDER, whitened};

const SHORTEST: usize = ORDER + 8;
/// With fewer, one likeness may be chance.
const FEWEST_LINES: usize = 3;
/// The most multiples of a period that count for it.
const MULTIPLES: usize = 8;
/// How many deviations of chance make a likeness sure.
const SURE: f64 = 6.0;
/// How many times the usual likeness at other distances makes one stand out.
const OUTSTANDING: f64 = 6.5;
/// The distances on either side of a period that the usual likeness is taken from.
const AROUND: usize = 150;

struct Likeness {
    signal: Vec<f32>,
    sums: Vec<f64>,
}

impl Likeness {
    fn length(&self) -> usize {
        self.signal.len()
    }

    /// The longest distance at which enough of the signal is left to compare.
    fn reach(&self) -> usize {
        self.length() * 7 / 8
    }

    /// The correlation at some distances taken together, and its deviation by chance.
    fn over(&self, distances: impl Iterator<Item = usize>) -> (f64, f64) {
        let mut sum = 0.0;
        let mut pairs = 0.0;
        for distance in distances.take_while(|one| *one < self.reach()) {
            sum += self.sums[distance];
            pairs += (self.length() - distance) as f64;
        }
        let pairs = f64::max(pairs, 1.0);
        (sum * self.length() as f64 / pairs, pairs.sqrt().recip())
    }

    fn at(&self, distance: usize) -> (f64, f64) {
        self.over([distance].into_iter())
    }

    fn of_period(&self, period: usize) -> (f64, f64) {
        self.over((1..=MULTIPLES).map(|count| count * period))
    }

    /// The median size of the likeness near a distance. It has what whitening left of any ripple.
    fn usual(&self, distance: usize) -> f64 {
        let near = distance.saturating_sub(AROUND).max(SHORTEST)..distance + AROUND;
        let near = near.filter(|one| *one < self.reach());
        let mut sizes: Vec<f64> = near.map(|one| self.at(one).0.abs()).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.get(sizes.len() / 2).copied().unwrap_or(f64::INFINITY)
    }

    /// In deviations of chance.
    fn score(&self, period: usize) -> f64 {
        let (likeness, chance) = self.of_period(period);
        likeness / chance
    }

    /// The shortest period that `best` is a multiple of; `None` if that is in doubt. Lines of other
    /// colours, of which there are `colors`, are less alike than those of one.
    fn shortest(&self, best: usize, colors: usize) -> Option<usize> {
        let (own, _) = self.at(best);
        let mut shortest = best;
        for count in (2..=best).filter(|count| best.is_multiple_of(*count)) {
            let period = best / count;
            let (between, chance) = self.over((1..count).map(|one| one * period));
            let are_colors = colors.is_multiple_of(count);
            let least_share = if are_colors { 0.02 } else { 0.2 };
            if between < (least_share * own).max(SURE / 2.0 * chance) {
                continue;
            }
            let is_alike = between > 0.65 * own || are_colors;
            if is_alike && period >= SHORTEST {
                shortest = period;
            } else if shortest == best || shortest.is_multiple_of(period) {
                return None;
            }
        }
        Some(shortest)
    }

    /// Whether the peak is sharp, and even on both sides. That of a slanting edge is beside the period.
    fn is_centred(&self, period: usize) -> bool {
        let (own, chance) = self.of_period(period);
        let is_sharp = |beside: usize| own - self.of_period(beside).0 > SURE / 2.0 * chance;
        let (first, chance) = self.at(period);
        let is_even = |offset: usize| {
            let tilt = self.at(period + offset).0 - self.at(period - offset).0;
            tilt.abs() < (0.25 * first).max(SURE * chance)
        };
        is_sharp(period - 1) && is_sharp(period + 1) && (1..=ORDER).all(is_even)
    }

    /// The greatest sure likeness at a distance that is no multiple of the period.
    fn rival(&self, period: usize) -> f64 {
        let others = (SHORTEST..self.length() / 2).filter(|one| !one.is_multiple_of(period));
        let all = others.map(|distance| self.at(distance));
        let sure = all.filter(|(likeness, chance)| *likeness > SURE * chance);
        sure.map(|(likeness, _)| likeness).fold(0.0, f64::max)
    }

    /// Whether some multiple does better than those beside it, as a line does with a pattern that
    /// repeats along it. By up to `slack` it may for other reasons.
    fn has_longer(&self, period: usize, slack: f64) -> bool {
        (2..self.length() / 2 / period).any(|count| {
            let (likeness, chance) = self.at(count * period);
            let (before, _) = self.at((count - 1) * period);
            let (after, _) = self.at((count + 1) * period);
            likeness - before.max(after) > slack.max(SURE * chance)
        })
    }

    /// Whether several pairs of lines are alike, and not just one with two spikes in it.
    fn is_shared(&self, period: usize) -> bool {
        let lines = self.signal.chunks(period);
        let product = |(one, next): (&[f32], &[f32])| -> f64 {
            one.iter()
                .zip(next)
                .map(|(one, next)| f64::from(one * next))
                .sum()
        };
        let pairs: Vec<f64> = lines.clone().zip(lines.skip(1)).map(product).collect();
        let total: f64 = pairs.iter().sum();
        pairs.iter().all(|pair| *pair < 0.6 * total)
    }
}

/// A period that some signal has beyond chance.
struct Found {
    period: usize,
    /// Whether no other could be meant.
    is_clear: bool,
}

fn strongest(signal: &[f32], colors: usize, is_possible: &dyn Fn(usize) -> bool) -> Option<Found> {
    let rest = whitened(signal);
    let likeness = Likeness {
        sums: autocorrelation(&rest),
        signal: rest,
    };
    let periods = (SHORTEST..=signal.len() / FEWEST_LINES).filter(|one| is_possible(*one));
    let scored = periods.map(|period| (period, likeness.score(period)));
    let (best, score) = scored.max_by(|one, other| one.1.total_cmp(&other.1))?;
    let (of_all, _) = likeness.of_period(best);
    // With two lines, the best may be a part of one that has the line among its multiples.
    let holds_at_once = likeness.at(best).0 > 0.25 * of_all;
    if score < SURE || of_all < OUTSTANDING * likeness.usual(best) || !holds_at_once {
        return None;
    }
    let shortest = likeness
        .shortest(best, colors)
        .filter(|one| is_possible(*one));
    let period = shortest.unwrap_or(best);
    // Lines of one colour show the rest best.
    let round = Some(period * colors).filter(|one| FEWEST_LINES * one <= signal.len());
    let round = round.unwrap_or(period);
    let (own, _) = likeness.at(round);
    let rival = likeness.rival(period);
    let is_clear = shortest.is_some()
        && likeness.is_centred(round)
        && likeness.is_shared(round)
        && rival < 0.9 * own
        && !likeness.has_longer(round, rival.max(0.02 * own));
    Some(Found { period, is_clear })
}

/// One of the periods that `is_possible` allows.
pub fn period(signal: &[f32], colors: usize, is_possible: impl Fn(usize) -> bool) -> Option<usize> {
    let first = strongest(signal, colors, &is_possible)?;
    if first.period > ripple::LONGEST {
        return first.is_clear.then_some(first.period);
    }
    let folded = Folded::new(signal, first.period);
    if first.is_clear && !folded.may_be_ripple() {
        return Some(first.period);
    }
    // The lines may yet be seen under that pattern.
    let second = strongest(&folded.rest, colors, &is_possible)?;
    let is_longer = second.period > first.period * colors;
    let is_shown_well = second.is_clear && 4 * second.period <= signal.len();
    (is_longer && is_shown_well).then_some(second.period)
}
