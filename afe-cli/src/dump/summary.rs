//! Each channel's minimum, mean, maximum and clipped share.

use std::collections::BTreeMap;
use std::ops::Range;

use afe_runtime::decode::Kernel;

use super::bus::Bus;
use super::colors::Colors;

/// The samples in a step of the vectorised loop. Most cycles of channels divide it.
const LANES: usize = 96;
/// So few steps that no lane's sum or count overflows.
const MAX_STEPS: usize = 1 << 15;

/// What is kept of some samples.
#[derive(Clone, Copy)]
pub struct Figures {
    pub min: u16,
    pub max: u16,
    pub sum: u64,
    pub count: u64,
    /// How many are at either end of the range.
    clipped: u64,
}

impl Figures {
    const EMPTY: Self = Self {
        min: u16::MAX,
        max: 0,
        sum: 0,
        count: 0,
        clipped: 0,
    };

    fn of_sample(sample: u16, top_code: u16) -> Self {
        Self {
            min: sample,
            max: sample,
            sum: sample.into(),
            count: 1,
            clipped: (sample == 0 || sample >= top_code).into(),
        }
    }

    fn add(&mut self, other: Self) {
        self.min = self.min.min(other.min);
        self.max = self.max.max(other.max);
        self.sum += other.sum;
        self.count += other.count;
        self.clipped += other.clipped;
    }

    pub fn mean(&self) -> f64 {
        self.sum as f64 / self.count as f64
    }

    pub fn clipped_percent(&self) -> f64 {
        100.0 * self.clipped as f64 / self.count as f64
    }
}

/// As [`tally`], for whole steps of a cycle that divides them.
fn tally_in_lanes(steps: &[[u16; LANES]], top_code: u16, places: &mut [Figures]) {
    let mut min = [u16::MAX; LANES];
    let mut max = [0; LANES];
    let mut sum = [0u32; LANES];
    let mut clipped = [0u16; LANES];
    Kernel::best().vectorize(
        #[inline(always)]
        || {
            for step in steps {
                for (lane, &sample) in step.iter().enumerate() {
                    min[lane] = min[lane].min(sample);
                    max[lane] = max[lane].max(sample);
                    sum[lane] += u32::from(sample);
                    // Zero wraps to the top, so one comparison finds both ends.
                    clipped[lane] += u16::from(sample.wrapping_sub(1) >= top_code.wrapping_sub(1));
                }
            }
        },
    );
    for (lane, place) in (0..LANES).zip((0..places.len()).cycle()) {
        places[place].add(Figures {
            min: min[lane],
            max: max[lane],
            sum: sum[lane].into(),
            count: steps.len() as u64,
            clipped: clipped[lane].into(),
        });
    }
}

/// Adds samples to the figures of each place in their cycle.
fn tally(samples: &[u16], top_code: u16, places: &mut [Figures]) {
    let cycle = places.len();
    let mut rest = samples;
    if LANES.is_multiple_of(cycle) {
        let (steps, beyond_steps) = samples.as_chunks::<LANES>();
        for steps in steps.chunks(MAX_STEPS) {
            tally_in_lanes(steps, top_code, places);
        }
        rest = beyond_steps;
    }
    for (&sample, place) in rest.iter().zip((0..cycle).cycle()) {
        places[place].add(Figures::of_sample(sample, top_code));
    }
}

/// The figures of all lines so far.
pub struct Summary<'a> {
    colors: &'a Colors,
    line_samples: usize,
    top_code: u16,
    pub lines: usize,
    /// For each line of the colour sequence, and each place in its cycle of channels.
    places: Vec<Vec<Figures>>,
}

impl<'a> Summary<'a> {
    /// For lines of `width` pixels.
    pub fn new(bus: &'a Bus<'_>, width: usize) -> Self {
        let colors = &bus.colors;
        let places_along = |line| vec![Figures::EMPTY; colors.along(line).len().max(1)];
        Self {
            colors,
            line_samples: width * bus.samples_in_pixel(),
            top_code: bus.top_code(),
            lines: 0,
            places: (0..colors.lines()).map(places_along).collect(),
        }
    }

    /// Takes in some whole lines.
    pub fn add(&mut self, lines: &[u16]) {
        match &mut self.places[..] {
            // One cycle runs on from line to line, so they can all be taken at once.
            [places] if self.line_samples.is_multiple_of(places.len()) => {
                tally(lines, self.top_code, places);
            }
            sequence => {
                for (line, number) in lines.chunks(self.line_samples).zip(self.lines..) {
                    tally(line, self.top_code, &mut sequence[number % sequence.len()]);
                }
            }
        }
        self.lines += lines.len() / self.line_samples;
    }

    /// Takes in only some of the samples of each of some whole lines.
    pub fn add_some(&mut self, lines: &[u16], samples: Range<usize>) {
        for line in lines.chunks_exact(self.line_samples) {
            let turn = self.lines % self.places.len();
            let places = &mut self.places[turn];
            let first = samples.start % places.len();
            places.rotate_left(first);
            tally(&line[samples.clone()], self.top_code, places);
            places.rotate_right(first);
            self.lines += 1;
        }
    }

    /// The figures of each channel that has samples; under `None` if the channel is not known.
    pub fn channels(&self) -> BTreeMap<Option<usize>, Figures> {
        let mut channels = BTreeMap::new();
        for (line, places) in self.places.iter().enumerate() {
            for (place, figures) in places.iter().enumerate() {
                if figures.count > 0 {
                    let channel = self.colors.along(line).get(place).copied();
                    channels
                        .entry(channel)
                        .or_insert(Figures::EMPTY)
                        .add(*figures);
                }
            }
        }
        channels
    }
}
