//! Which channel each pixel of each line has.

/// The most lines after which a pattern may repeat.
pub const MAX_LINES: usize = 8;
/// The most pixels after which a line may repeat.
pub const MAX_PIXELS: usize = 8;

/// A colour sequence: the channel of each pixel, repeating along a line and from line to line.
/// Get the one in force from `Settings::pattern`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern<C> {
    first: C,
    lines: u8,
    lengths: [u8; MAX_LINES],
    channels: [[C; MAX_PIXELS]; MAX_LINES],
}

impl<C: Copy> Pattern<C> {
    pub(crate) fn filled(first: C, lines: usize) -> Self {
        let channels = [[first; MAX_PIXELS]; MAX_LINES];
        Self {
            first,
            lines: lines as u8,
            lengths: [0; MAX_LINES],
            channels,
        }
    }

    pub(crate) fn line_mut(&mut self, line: usize, length: usize) -> Option<&mut [C]> {
        *self.lengths.get_mut(line)? = length as u8;
        self.channels.get_mut(line)?.get_mut(..length)
    }

    /// After how many lines the pattern repeats.
    #[must_use]
    pub fn lines(&self) -> usize {
        self.lines.into()
    }

    /// The channels that repeat along a line. Line 0 is the first after the sequence starts.
    #[must_use]
    pub fn line(&self, line: usize) -> &[C] {
        let line = line.checked_rem(self.lines()).unwrap_or(0);
        let cycle = self.channels.get(line).zip(self.lengths.get(line));
        cycle
            .and_then(|(channels, &length)| channels.get(..length.into()))
            .unwrap_or_default()
    }

    /// The channel of one pixel.
    #[must_use]
    pub fn channel(&self, line: usize, pixel: usize) -> C {
        let cycle = self.line(line);
        let place = pixel.checked_rem(cycle.len());
        let channel = place.and_then(|place| cycle.get(place));
        channel.copied().unwrap_or(self.first)
    }

    /// Pairs each sample of a line with its channel.
    pub fn label<'a>(
        &'a self,
        line: usize,
        samples: &'a [u16],
    ) -> impl Iterator<Item = (C, u16)> + 'a {
        let channels = self.line(line).iter().copied().cycle();
        channels.zip(samples.iter().copied())
    }
}
