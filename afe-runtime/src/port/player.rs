//! Playing a table slowly, on any pins.

use core::fmt;
use core::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};

use super::table::{Run, Table};
use crate::word::Word;

/// Why a table was not played.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum PlayError<E> {
    /// So long a step would break a limit. With a slower `tick` in the board, a pulse has fewer.
    #[non_exhaustive]
    TooSlow {
        /// The limit's symbol.
        limit: &'static str,
        /// The longest step that keeps it.
        longest: Duration,
    },
    /// The buffer does not hold exactly the words of a line.
    #[non_exhaustive]
    Length {
        /// Those words.
        needed: usize,
    },
    /// The HAL's error.
    Pin(E),
}

impl<E: fmt::Debug> fmt::Display for PlayError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooSlow { limit, longest } => write!(
                f,
                "a step of more than {} ns breaks `{limit}`; give the board a slower tick",
                longest.as_nanos()
            ),
            Self::Length { needed } => write!(f, "a line has {needed} words"),
            Self::Pin(error) => write!(f, "a pin failed: {error:?}"),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for PlayError<E> {}

/// Plays a table one pin at a time, for first light on any board. A generated board's `player`
/// makes one.
///
/// A *step* is one turn of its loop: it may read the bus, sets the pins that change, and then waits
/// for a tick. The clocks stand still between calls, so that time is part of a step too.
///
/// As a [`DelayNs`] it keeps the part's clock running, which some parts need to be programmed.
#[derive(Debug)]
pub struct Player<V: 'static, O: OutputPin, I, D, const OUTPUTS: usize, const BUS: usize> {
    table: Table<V>,
    outputs: [O; OUTPUTS],
    bus: [I; BUS],
    delay: D,
    tick_ns: u32,
    /// What the pins have; `None` at first, and after a failure.
    levels: Option<u32>,
    /// The number of the next line; `None` if the lead-in must come first.
    next: Option<u32>,
    /// A failure in a delay, which could not report it.
    failure: Option<O::Error>,
}

impl<V, O, I, D, const OUTPUTS: usize, const BUS: usize> Player<V, O, I, D, OUTPUTS, BUS>
where
    V: Copy + Into<u32>,
    O: OutputPin,
    I: InputPin<Error = O::Error>,
    D: DelayNs,
{
    #[doc(hidden)]
    pub fn new(
        table: Table<V>,
        outputs: [O; OUTPUTS],
        bus: [I; BUS],
        delay: D,
        longest_step: Duration,
    ) -> Result<Self, PlayError<O::Error>> {
        if let Some((nanos, limit)) = table.0.longest_step {
            let longest = Duration::from_nanos(nanos.into());
            if longest_step > longest {
                return Err(PlayError::TooSlow { limit, longest });
            }
        }
        Ok(Self {
            table,
            outputs,
            bus,
            delay,
            tick_ns: 1_000_000_000u32.div_ceil(table.0.tick_hz.max(1)),
            levels: None,
            next: None,
            failure: None,
        })
    }

    /// Plays the next line with so many pixel periods added to its exposure, and returns its
    /// number. The first, and one after a delay or a failure, is number 0 and has the lead-in.
    ///
    /// # Errors
    /// If `words` has the wrong length, or a pin fails.
    pub fn line<W: Word>(
        &mut self,
        words: &mut [W],
        added_pixels: u32,
    ) -> Result<u32, PlayError<O::Error>> {
        let needed = self.table.0.words;
        if words.len() != needed {
            return Err(PlayError::Length { needed });
        }
        if let Some(error) = self.failure.take() {
            return Err(PlayError::Pin(error));
        }
        let next = self.next.take();
        let number = next.unwrap_or(0);
        let lead_in = self.table.lead_in().filter(|_| next.is_none());
        let mut free = words.iter_mut();
        for run in lead_in.chain(self.table.line(number, added_pixels)) {
            for _ in 0..run.repeats {
                self.play(run, &mut free).map_err(PlayError::Pin)?;
            }
        }
        self.next = Some(number.wrapping_add(1));
        Ok(number)
    }

    /// Gives back the outputs, the pins of the bus and the delay.
    pub fn release(self) -> ([O; OUTPUTS], [I; BUS], D) {
        (self.outputs, self.bus, self.delay)
    }

    /// Plays a run's values once.
    fn play<W: Word>(
        &mut self,
        run: Run<V>,
        free: &mut core::slice::IterMut<'_, W>,
    ) -> Result<(), O::Error> {
        let mut reads = run.reads.iter().peekable();
        for (tick, value) in run.values.iter().enumerate() {
            if reads.next_if(|read| usize::from(**read) == tick).is_some()
                && let Some(word) = free.next()
            {
                *word = W::narrow(self.read()?);
            }
            self.set((*value).into())?;
            self.delay.delay_ns(self.tick_ns);
        }
        Ok(())
    }

    fn read(&mut self) -> Result<u16, O::Error> {
        let mut word = 0;
        for pin in self.bus.iter_mut().rev() {
            word = word << 1 | u16::from(pin.is_high()?);
        }
        Ok(word)
    }

    fn set(&mut self, levels: u32) -> Result<(), O::Error> {
        let changed = self.levels.take().map_or(u32::MAX, |old| old ^ levels);
        for change in self.table.0.order {
            let bit = 1u32.wrapping_shl(change.bit.into());
            if changed & bit != 0
                && (levels & bit != 0) == change.high
                && let Some(pin) = self.outputs.get_mut(usize::from(change.output))
            {
                pin.set_state(change.high.into())?;
            }
        }
        self.levels = Some(levels);
        Ok(())
    }
}

impl<V, O, I, D, const OUTPUTS: usize, const BUS: usize> DelayNs
    for Player<V, O, I, D, OUTPUTS, BUS>
where
    V: Copy + Into<u32>,
    O: OutputPin,
    I: InputPin<Error = O::Error>,
    D: DelayNs,
{
    /// Plays as many ticks as that time would have at the board's own rate.
    fn delay_ns(&mut self, ns: u32) {
        self.next = None;
        let Some(run) = self.table.lead_in().next() else {
            return;
        };
        let ticks = (u64::from(ns) * u64::from(self.table.0.tick_hz)).div_ceil(1_000_000_000);
        for _ in 0..ticks.div_ceil(run.values.len().max(1) as u64) {
            if let Err(error) = self.play::<u8>(run, &mut [].iter_mut()) {
                self.failure = Some(error);
                return self.delay.delay_ns(ns);
            }
        }
    }
}
