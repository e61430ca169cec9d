//! What a line showed.

use core::marker::PhantomData;

use crate::part::{Mode, Part};

/// The most channels that a description may have.
pub const CHANNELS: usize = 16;

/// The samples of one channel, summed up.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    /// The lowest.
    pub min: u16,
    /// The highest.
    pub max: u16,
    /// Their sum.
    pub sum: u64,
    /// How many there are.
    pub count: u64,
}

impl Tally {
    /// No samples.
    pub const EMPTY: Self = Self {
        min: u16::MAX,
        max: 0,
        sum: 0,
        count: 0,
    };

    /// Takes in one more.
    pub fn add(&mut self, sample: u16) {
        self.min = self.min.min(sample);
        self.max = self.max.max(sample);
        self.sum += u64::from(sample);
        self.count += 1;
    }
}

/// What one line showed. Add only pixels that see the target. A channel that gets no samples is
/// left as it is.
#[derive(Clone, Debug)]
pub struct Levels<P>(pub(super) [Tally; CHANNELS], PhantomData<P>);

impl<P: Part> Levels<P> {
    pub(super) const EMPTY: Self = Self([Tally::EMPTY; CHANNELS], PhantomData);

    /// Adds samples of one channel.
    pub fn add(&mut self, channel: P::Channel, samples: &[u16]) {
        let mut tallies = self.0.iter_mut().zip(P::CHANNELS);
        let Some((tally, _)) = tallies.find(|(_, one)| **one == channel) else {
            return;
        };
        for sample in samples {
            tally.add(*sample);
        }
    }

    /// Adds interleaved pixels as the mode `D` decodes them. It must be a mode with more than one
    /// sample in a pixel, or this does not compile.
    pub fn add_pixels<D: Mode<P>>(&mut self, samples: &[u16]) {
        let channels = const {
            let channels = P::CHIP.modes[D::INDEX].channels;
            assert!(
                !channels.is_empty(),
                "in this mode the colour sequence gives the channels: use `add`"
            );
            channels
        };
        for (channel, sample) in channels.iter().cycle().zip(samples) {
            if let Some(tally) = self.0.get_mut(usize::from(*channel)) {
                tally.add(*sample);
            }
        }
    }
}
