//! Each channel's minimum, mean, maximum and clipped share, and pins that never move.

use std::collections::BTreeMap;

use afe_runtime::decode::{Kernel, Word};
use afe_runtime::describe::Layout;

use super::{Colors, Warning};

/// The bits that have been high, and those that have been low.
#[derive(Default)]
pub struct Pins {
    high: u16,
    low: u16,
}

impl Pins {
    pub fn add<W: Word>(&mut self, words: &[W]) {
        // In a sound dump every pin has moved after a few words, and the rest need no look.
        let all = u16::MAX >> (16 - W::BITS);
        for block in words.chunks(16 << 10) {
            if self.high & self.low & all == all {
                return;
            }
            let (high, low) = block.iter().fold((0, 0), |(high, low), word| {
                (high | word.widen(), low | !word.widen())
            });
            (self.high, self.low) = (self.high | high, self.low | low);
        }
    }

    /// Too few pixels would make any pin look stuck.
    pub fn stuck(&self, layout: &Layout<'_>, bits: &[u8], pixels: u64) -> Vec<Warning> {
        let used = layout
            .pieces
            .iter()
            .fold(0, |all, piece| all | piece.place(u32::MAX));
        let each = [(self.high, false), (self.low, true)]
            .into_iter()
            .filter_map(|(seen, high)| {
                let pins = (0..bits.len())
                    .filter(|pin| used >> pin & 1 != 0 && seen >> bits[*pin] & 1 == 0);
                let pins: Vec<usize> = pins.collect();
                (!pins.is_empty() && pixels >= 64).then_some(Warning::Stuck { high, pins })
            });
        each.collect()
    }
}

#[derive(Clone, Copy)]
pub struct Figures {
    pub min: u16,
    pub max: u16,
    pub sum: u64,
    pub count: u64,
    clipped: u64,
}

const NONE: Figures = Figures {
    min: u16::MAX,
    max: 0,
    sum: 0,
    count: 0,
    clipped: 0,
};

/// The samples in a step of the vectorised loop. Most cycles of channels divide it.
const LANES: usize = 96;

impl Figures {
    fn add(&mut self, other: Self) {
        let (min, max) = (self.min.min(other.min), self.max.max(other.max));
        *self = Self {
            min,
            max,
            sum: self.sum + other.sum,
            count: self.count + other.count,
            clipped: self.clipped + other.clipped,
        };
    }
}

/// Adds samples to the figures of each place in their cycle.
fn tally(samples: &[u16], top: u16, places: &mut [Figures]) {
    let cycle = places.len();
    let (blocks, rest) = if LANES.is_multiple_of(cycle) {
        samples.as_chunks::<LANES>()
    } else {
        (&[][..], samples)
    };
    // So few blocks that no lane overflows.
    for blocks in blocks.chunks(1 << 15) {
        let (mut min, mut max, mut sum, mut clipped) =
            ([u16::MAX; LANES], [0; LANES], [0u32; LANES], [0u16; LANES]);
        Kernel::best().vectorize(
            #[inline(always)]
            || {
                for block in blocks {
                    for (lane, &sample) in block.iter().enumerate() {
                        (min[lane], max[lane]) = (min[lane].min(sample), max[lane].max(sample));
                        sum[lane] += u32::from(sample);
                        clipped[lane] += u16::from(sample.wrapping_sub(1) >= top.wrapping_sub(1));
                    }
                }
            },
        );
        for (lane, place) in (0..LANES).zip((0..cycle).cycle()) {
            let count = blocks.len() as u64;
            places[place].add(Figures {
                min: min[lane],
                max: max[lane],
                sum: sum[lane].into(),
                count,
                clipped: clipped[lane].into(),
            });
        }
    }
    for (&sample, place) in rest.iter().zip((0..cycle).cycle()) {
        let clipped = (sample == 0 || sample >= top).into();
        places[place].add(Figures {
            min: sample,
            max: sample,
            sum: sample.into(),
            count: 1,
            clipped,
        });
    }
}

pub struct Summary<'a> {
    colors: &'a Colors,
    /// The samples in a line.
    length: usize,
    top: u16,
    pub lines: usize,
    /// For each line of the sequence, and each place in its cycle.
    places: Vec<Vec<Figures>>,
}

impl<'a> Summary<'a> {
    pub fn new(colors: &'a Colors, length: usize, top: u16) -> Self {
        let places = (0..colors.lines())
            .map(|line| vec![NONE; colors.along(line).len().max(1)])
            .collect();
        Self {
            colors,
            length,
            top,
            lines: 0,
            places,
        }
    }

    pub fn add(&mut self, lines: &[u16]) {
        let uniform = self.places.len() == 1 && self.length.is_multiple_of(self.places[0].len());
        for (index, run) in lines
            .chunks(if uniform {
                lines.len().max(1)
            } else {
                self.length
            })
            .enumerate()
        {
            tally(
                run,
                self.top,
                &mut self.places[(self.lines + index) % self.colors.lines()],
            );
        }
        self.lines += lines.len() / self.length;
    }

    /// The figures of each channel that has samples; under `None` if the channel is not known.
    pub fn channels(&self) -> BTreeMap<Option<usize>, Figures> {
        let mut channels = BTreeMap::new();
        for (line, places) in self.places.iter().enumerate() {
            for (place, figures) in places
                .iter()
                .enumerate()
                .filter(|(_, figures)| figures.count > 0)
            {
                channels
                    .entry(self.colors.along(line).get(place).copied())
                    .or_insert(NONE)
                    .add(*figures);
            }
        }
        channels
    }

    pub fn print(&self, names: &[&str]) {
        eprintln!(
            "{:<10} {:>7} {:>9} {:>7} {:>8}",
            "channel", "min", "mean", "max", "clipped"
        );
        for (
            channel,
            Figures {
                min,
                max,
                sum,
                count,
                clipped,
            },
        ) in self.channels()
        {
            let (mean, share) = (
                sum as f64 / count as f64,
                100.0 * clipped as f64 / count as f64,
            );
            eprintln!(
                "{:<10} {min:>7} {mean:>9.1} {max:>7} {share:>7.2}%",
                channel.map_or("all", |channel| names[channel])
            );
        }
    }
}
