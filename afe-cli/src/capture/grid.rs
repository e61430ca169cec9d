//! The time between samples, for a file that has only the times of its changes.
//!
//! Samples are taken to lie on the coarsest grid that fits those times. Where the times were rounded
//! as they were written, they fit it only to within their last digit.

use afe_codegen::number::gcd;
use afe_codegen::timing::words;

use super::levels::Remark;

/// The most samples that are tried for the shortest time between two changes.
const MOST_SAMPLES: i128 = 4_096;
/// A period of fewer roundings than this would fit by chance.
const FEWEST_ROUNDINGS: i128 = 8;
/// So would one that fewer times bear out.
const FEWEST_FITS: usize = 16;

/// The periods on whose multiples the times so far may lie, before they were rounded.
#[derive(Clone, Copy)]
struct Fit {
    shortest: f64,
    longest: f64,
    rounding: f64,
    /// The time from which multiples are counted.
    origin: i128,
    /// The times that have narrowed it.
    count: usize,
}

impl Fit {
    /// `None` if no period is left.
    fn with(mut self, time: i128) -> Option<Self> {
        let earliest = (time - self.origin) as f64 - self.rounding;
        let latest = (time - self.origin) as f64 + self.rounding;
        let fewest = (earliest / self.longest).ceil();
        let most = (latest / self.shortest).floor();
        if fewest > most {
            return None;
        }
        if fewest < most {
            // After a long pause, the number of samples cannot be told.
            self.origin = time;
        } else if most > 0.0 {
            self.shortest = self.shortest.max(earliest / most);
            self.longest = self.longest.min(latest / most);
            self.count += 1;
        }
        Some(self)
    }

    /// The coarsest for some rising times.
    fn coarsest(times: &[i128], rounding: i128) -> Option<Self> {
        let steps = times.windows(2).map(|pair| pair[1] - pair[0]);
        let least_step = steps.filter(|step| *step > 0).min()?;
        let most_samples = MOST_SAMPLES.min(least_step / (FEWEST_ROUNDINGS * rounding));
        (1..=most_samples).find_map(|samples| {
            let start = Self {
                shortest: (least_step - rounding) as f64 / samples as f64,
                longest: (least_step + rounding) as f64 / samples as f64,
                rounding: rounding as f64,
                origin: times[0],
                count: 0,
            };
            let fit = times.iter().try_fold(start, |fit, time| fit.with(*time));
            fit.filter(|fit| fit.count >= FEWEST_FITS)
        })
    }
}

pub struct Grid {
    /// The greatest common divisor of the times between changes.
    exact: i128,
    rounded: Option<Fit>,
    /// The last time that has been taken in.
    last: Option<i128>,
}

impl Grid {
    /// From the first times of a file, whose last digit is worth `rounding`.
    pub fn new(times: &[i128], rounding: i128) -> Self {
        let steps = times.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        let exact = steps.fold(0, gcd);
        let may_be_rounded = exact == rounding && times.is_sorted();
        Self {
            exact,
            rounded: may_be_rounded
                .then(|| Fit::coarsest(times, rounding))
                .flatten(),
            last: times.last().copied(),
        }
    }

    /// Takes in the next time, and gives the resolution as far as it is known by then.
    pub fn add(&mut self, time: i128) -> i128 {
        let last = *self.last.get_or_insert(time);
        if time > last {
            self.exact = gcd(self.exact, time - last);
            self.rounded = self.rounded.and_then(|fit| fit.with(time));
            self.last = Some(time);
        }
        match self.rounded {
            Some(fit) => (fit.longest + fit.rounding).ceil() as i128,
            None => self.exact,
        }
    }

    /// Says so if the times are taken as rounded.
    pub fn remark(&self) -> Option<Remark> {
        let fit = self.rounded?;
        let period = words::time(((fit.shortest + fit.longest) / 2.0).round() as i128);
        Some(Remark::Note(format!(
            "the times seem to be of samples {period} apart, which is taken as the resolution; \
             if that is wrong, give --sample-rate"
        )))
    }
}
