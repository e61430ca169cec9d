//! Telling the pattern of a short line from a ripple with sharp edges, which whitening leaves.

/// No longer pattern is taken for a ripple.
pub const LONGEST: usize = 511;
/// Several turns of a ripple make a whole number of pixels. No longer pattern is taken for those.
const LONGEST_BEAT: usize = 127;

/// A signal, parted into what repeats and what does not.
pub struct Folded {
    /// The mean of the values at each place of the period.
    pattern: Vec<f32>,
    pub rest: Vec<f32>,
}

/// The variance of some values.
fn power(values: &[f32]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().map(|one| f64::from(*one)).sum::<f64>() / count;
    values
        .iter()
        .map(|one| (f64::from(*one) - mean).powi(2))
        .sum::<f64>()
        / count
}

impl Folded {
    pub fn new(signal: &[f32], period: usize) -> Self {
        let mean_at = |place: usize| {
            let own = signal[place..].iter().step_by(period);
            let count = own.len() as f64;
            (own.map(|one| f64::from(*one)).sum::<f64>() / count) as f32
        };
        let pattern: Vec<f32> = (0..period).map(mean_at).collect();
        let pairs = signal.iter().zip(pattern.iter().cycle());
        let rest = pairs.map(|(value, mean)| value - mean).collect();
        Self { pattern, rest }
    }

    /// From each place of the pattern to the one so many further round.
    fn steps(&self, distance: usize) -> Vec<f32> {
        let later = self.pattern.iter().cycle().skip(distance);
        self.pattern
            .iter()
            .zip(later)
            .map(|(one, later)| later - one)
            .collect()
    }

    /// Whether the pattern nearly repeats within itself.
    fn is_beat(&self) -> bool {
        let unlike: Vec<f64> = (1..=self.pattern.len() / 2)
            .map(|one| power(&self.steps(one)))
            .collect();
        let own = power(&self.pattern);
        let mut after_first_rise = unlike.iter().skip_while(|one| **one < 2.0 * own);
        self.pattern.len() <= LONGEST_BEAT && after_first_rise.any(|one| *one < own)
    }

    /// Whether it is as a sawtooth or a square wave is: it has one or two steps and no other
    /// detail, and the rest is only noise.
    fn is_plain(&self) -> bool {
        let length = self.pattern.len() as f64;
        let mut squares: Vec<f64> = self
            .steps(1)
            .iter()
            .map(|one| f64::from(*one).powi(2))
            .collect();
        squares.sort_by(|one, other| other.total_cmp(one));
        let rest_steps: Vec<f32> = self.rest.windows(2).map(|two| two[1] - two[0]).collect();
        let noise = power(&rest_steps);
        let detail = squares.iter().sum::<f64>() - noise * length * length / self.rest.len() as f64;

        let is_steady = power(&self.rest) < 4.0 * noise;
        let is_smooth = detail < power(&self.pattern) * length;
        is_steady && is_smooth && squares[0] + squares[1] > 0.6 * detail
    }

    pub fn may_be_ripple(&self) -> bool {
        self.is_plain() || self.is_beat()
    }
}
