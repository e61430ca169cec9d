//! Finding the two levels of a digital signal in its volts, and switching between them.

use std::collections::BTreeMap;

/// A signal that swings by less is taken to stay at one level.
const LEAST_SWING: f64 = 0.25;
/// So is one whose levels lie fewer deviations of their noise apart. A sine has 4, and noise 2.7.
const LEAST_DEVIATIONS: f64 = 3.0;
/// The share of the swing that lies between the two switching levels.
const HYSTERESIS_SHARE: f64 = 0.2;
/// A signal that stays above this is high, as an input of TTL takes it.
const TTL_THRESHOLD: f64 = 1.4;

/// How often each voltage has come, to 11 bits.
pub struct Histogram(BTreeMap<i32, u64>);

/// Some voltages, each with its count.
type Counted = [(f64, f64)];

/// The count, the mean and the variance of some voltages.
fn moments(counted: &Counted) -> (f64, f64, f64) {
    let count: f64 = counted.iter().map(|(_, count)| count).sum();
    let mean = counted
        .iter()
        .map(|(volts, count)| volts * count)
        .sum::<f64>()
        / count;
    let squares = counted
        .iter()
        .map(|(volts, count)| (volts - mean).powi(2) * count);
    (count, mean, squares.sum::<f64>() / count)
}

/// A low and a high level.
#[derive(Clone, Copy)]
struct Split {
    low: f64,
    high: f64,
    /// How much of the signal's variance it accounts for.
    weight: f64,
}

impl Split {
    /// Moves a first guess at the middle until it is halfway between the means on either side.
    fn from(counted: &Counted, mut middle: f64) -> Option<Self> {
        let mut found = None;
        for _ in 0..16 {
            let (below, above) = counted.split_at(counted.partition_point(|one| one.0 < middle));
            let (low_count, low, low_variance) = moments(below);
            let (high_count, high, high_variance) = moments(above);
            middle = (low + high) / 2.0;
            let count = low_count + high_count;
            let noise = ((low_variance * low_count + high_variance * high_count) / count).sqrt();
            let weight = low_count * high_count * (high - low).powi(2);
            let is_clear = high - low >= LEAST_SWING.max(LEAST_DEVIATIONS * noise);
            found = is_clear.then_some(Self { low, high, weight });
        }
        found
    }
}

impl Histogram {
    pub fn new() -> Self {
        Self(BTreeMap::new())
    }

    pub fn add(&mut self, volts: f64) {
        *self
            .0
            .entry((volts as f32).to_bits() as i32 >> 13)
            .or_default() += 1;
    }

    /// From the lowest.
    fn counted(&self) -> Vec<(f64, f64)> {
        let volts = |key: i32| f64::from(f32::from_bits((key << 13) as u32));
        let mut counted: Vec<(f64, f64)> = self
            .0
            .iter()
            .map(|(key, count)| (volts(*key), *count as f64))
            .collect();
        counted.sort_by(|one, other| one.0.total_cmp(&other.0));
        counted
    }

    /// The signal's low and high level, or twice its mean if it has only one.
    pub fn levels(&self) -> (f64, f64) {
        let counted = self.counted();
        let (Some(lowest), Some(highest)) = (counted.first(), counted.last()) else {
            return (0.0, 0.0);
        };
        let (_, mean, _) = moments(&counted);
        // The first guess suits a signal with spikes, and the second one with rare pulses.
        let guesses = [mean, (lowest.0 + highest.0) / 2.0];
        let splits = guesses
            .into_iter()
            .filter_map(|guess| Split::from(&counted, guess));
        let best = splits.max_by(|one, other| one.weight.total_cmp(&other.weight));
        best.map_or((mean, mean), |split| (split.low, split.high))
    }
}

/// A Schmitt trigger.
pub struct Trigger {
    pub threshold: f64,
    pub hysteresis: f64,
    /// Whether the signal was found to stay at one level, and so never switches.
    pub is_flat: bool,
    /// `None` before the first sample.
    is_high: Option<bool>,
    last_volts: f64,
}

impl Trigger {
    /// For a signal with these levels. What is given replaces what would follow from those.
    pub fn new((low, high): (f64, f64), threshold: Option<f64>, hysteresis: Option<f64>) -> Self {
        let is_flat = low == high && threshold.is_none();
        Self {
            threshold: threshold.unwrap_or((low + high) / 2.0),
            hysteresis: hysteresis.unwrap_or(HYSTERESIS_SHARE * (high - low).max(LEAST_SWING)),
            is_flat,
            is_high: None,
            last_volts: 0.0,
        }
    }

    /// The level at which a flat signal is taken to be.
    pub fn is_flat_high(&self) -> bool {
        self.threshold > TTL_THRESHOLD
    }

    /// Takes the next sample. If that switches it, gives the new level, and how far from the last
    /// sample to this one it did.
    pub fn step(&mut self, volts: f64) -> Option<(bool, f64)> {
        let before = std::mem::replace(&mut self.last_volts, volts);
        let Some(was_high) = self.is_high else {
            let is_high = if self.is_flat {
                self.is_flat_high()
            } else {
                volts > self.threshold
            };
            self.is_high = Some(is_high);
            return Some((is_high, 1.0));
        };
        let toward = if was_high { -1.0 } else { 1.0 };
        let level = self.threshold + toward * self.hysteresis / 2.0;
        if self.is_flat || toward * (volts - level) <= 0.0 {
            return None;
        }
        self.is_high = Some(!was_high);
        Some((
            !was_high,
            ((level - before) / (volts - before)).clamp(0.0, 1.0),
        ))
    }
}
