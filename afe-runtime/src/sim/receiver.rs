//! The chip's side of the serial port: from pin levels to frames. The model runs on this, and so
//! does `afe trace`. Times are in picoseconds.
#![allow(missing_docs)]

use crate::describe::{Port, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Levels {
    pub clock: bool,
    pub data: bool,
    pub latch: bool,
    pub data_out: bool,
}

/// What was shifted in when the latch came.
#[derive(Clone, Copy, Debug)]
pub struct Latched {
    pub time: i128,
    /// The last 256 bits, of this frame and those before it. The very last is bit 0 of word 0.
    pub bits: [u64; 4],
    /// What the chip put out meanwhile.
    pub data_out: u64,
    /// The clocks since the select began or the last pulse ended.
    pub clocks: u64,
    /// The clocks that should have followed the latching edge, but did not.
    pub missing_clocks: u8,
}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// The latch pin has gone to its shifting level.
    Open,
    /// The edge on which the chip changes its output, after so many samples.
    Launch {
        clocks: u64,
        bits: u64,
    },
    /// The bits that the chip put out first since `Open`, as many as a register has.
    Answer(u32),
    Frame(Latched),
    /// A time was shorter than the limit of this name.
    TooShort {
        time: i128,
        limit: &'static str,
        measured: u64,
        needed: u64,
    },
}

/// The places of the limits in [`Timing::limits`](crate::describe::Timing::limits).
#[derive(Clone, Copy)]
enum Limit {
    ClockPeriod,
    ClockHigh,
    ClockLow,
    DataSetup,
    DataHold,
    SelectSetup,
    LatchSetup,
    LatchHold,
    LatchWidth,
}

const LIMITS: usize = Limit::LatchWidth as usize + 1;

/// When things last happened.
#[derive(Clone, Copy, Debug, Default)]
struct Last {
    clock: Option<i128>,
    sample: Option<i128>,
    data: Option<i128>,
    open: Option<i128>,
    latch: Option<i128>,
}

#[derive(Clone, Debug)]
pub struct Receiver {
    port: Port<'static>,
    limits: [(&'static str, u64); LIMITS],
    levels: Levels,
    last: Last,
    bits: [u64; 4],
    data_out: u64,
    clocks: u64,
    launched: bool,
    answer: (u32, u8),
    /// A frame that still needs clocks after its latching edge.
    pending: Option<Latched>,
    /// For each limit, the latest breach and the clock that it came at. It counts only if that
    /// clock turns out to be one of the frame's, and not one for another chip.
    held: [Option<(u64, Event)>; LIMITS],
}

impl Receiver {
    pub fn new(port: Port<'static>, levels: Levels, picos: impl Fn(Time) -> u64) -> Self {
        let mut limits = [("", 0); LIMITS];
        for (limit, (name, time)) in limits.iter_mut().zip(port.timing.limits()) {
            *limit = (name, picos(time));
        }
        let (last, bits, held) = (Last::default(), [0; 4], [None; LIMITS]);
        Self {
            port,
            limits,
            levels,
            last,
            bits,
            data_out: 0,
            clocks: 0,
            launched: false,
            answer: (0, 0),
            pending: None,
            held,
        }
    }

    fn is_shifting(&self) -> bool {
        self.levels.latch == self.port.latch.shifts_high()
    }

    /// The clocks of a frame that has begun and is not latched.
    pub fn open_clocks(&self) -> u64 {
        if self.is_shifting() { self.clocks } else { 0 }
    }

    fn breach(&self, limit: Limit, time: i128, since: Option<i128>) -> Option<Event> {
        let (limit, needed) = self.limits[limit as usize];
        let measured = u64::try_from(time - since?)
            .ok()
            .filter(|measured| *measured < needed)?;
        Some(Event::TooShort {
            time,
            limit,
            measured,
            needed,
        })
    }

    fn hold(&mut self, limit: Limit, time: i128, since: Option<i128>) {
        if let Some(event) = self.breach(limit, time, since) {
            self.held[limit as usize] = Some((self.clocks, event));
        }
    }

    fn open(&mut self, time: i128, emit: &mut impl FnMut(Event)) {
        self.finish(emit);
        self.breach(Limit::LatchWidth, time, self.last.latch)
            .map(&mut *emit);
        (self.last.open, self.last.sample, self.last.clock) = (Some(time), None, None);
        (self.clocks, self.launched, self.answer, self.held) = (0, false, (0, 0), [None; LIMITS]);
        emit(Event::Open);
    }

    fn close(&mut self, time: i128, emit: &mut impl FnMut(Event)) {
        self.last.latch = Some(time);
        if self.clocks == 0 {
            return;
        }
        let first = self.clocks.saturating_sub(self.port.frame.width.into());
        let own = self
            .held
            .into_iter()
            .flatten()
            .filter(|(clock, _)| *clock > first)
            .map(|(_, event)| event);
        own.chain(self.breach(Limit::LatchSetup, time, self.last.sample))
            .for_each(&mut *emit);
        let (bits, data_out, clocks, missing_clocks) = (
            self.bits,
            self.data_out,
            self.clocks,
            self.port.latch_clocks,
        );
        self.pending = Some(Latched {
            time,
            bits,
            data_out,
            clocks,
            missing_clocks,
        });
        if missing_clocks == 0 {
            self.finish(emit);
        }
    }

    /// Gives up waiting for clocks after the latch, as at the end of a capture.
    pub fn finish(&mut self, emit: &mut impl FnMut(Event)) {
        self.pending.take().map(Event::Frame).map(emit);
    }

    fn sample(&mut self, time: i128, emit: &mut impl FnMut(Event)) {
        self.clocks += 1;
        self.hold(Limit::ClockPeriod, time, self.last.sample);
        self.hold(Limit::DataSetup, time, self.last.data);
        self.hold(Limit::SelectSetup, time, self.last.open);
        self.hold(Limit::LatchHold, time, self.last.latch);
        self.last.sample = Some(time);
        let mut carry = u64::from(self.levels.data);
        for word in &mut self.bits {
            (*word, carry) = (*word << 1 | carry, *word >> 63);
        }
        self.data_out = self.data_out << 1 | u64::from(self.levels.data_out);
        // A chip whose clock idles past the sampling edge puts out nothing before its first launch.
        let (width, (bits, count)) = (self.port.frame.data_width(), &mut self.answer);
        if *count < width && (self.launched || self.port.samples_first()) {
            (*bits, *count) = (*bits << 1 | u32::from(self.levels.data_out), *count + 1);
            if *count == width {
                emit(Event::Answer(*bits));
            }
        }
    }

    fn clock_edge(&mut self, time: i128, emit: &mut impl FnMut(Event)) {
        let samples = self.levels.clock == self.port.samples_high();
        if self.is_shifting() {
            self.hold(
                if self.levels.clock {
                    Limit::ClockLow
                } else {
                    Limit::ClockHigh
                },
                time,
                self.last.clock,
            );
            self.last.clock = Some(time);
            if samples {
                self.sample(time, emit);
            } else {
                self.launched = true;
                emit(Event::Launch {
                    clocks: self.clocks,
                    bits: self.bits[0],
                });
            }
        } else if samples && let Some(frame) = &mut self.pending {
            frame.missing_clocks -= 1;
            let done = frame.missing_clocks == 0;
            self.breach(Limit::LatchHold, time, self.last.latch)
                .map(&mut *emit);
            if done {
                self.finish(emit);
            }
        }
    }

    /// Takes the levels from `time` on. Of changes at one instant, data comes first, and a clock
    /// edge counts as inside the frame.
    pub fn step(&mut self, time: i128, levels: Levels, emit: &mut impl FnMut(Event)) {
        let before = self.levels;
        self.levels = Levels {
            clock: before.clock,
            latch: before.latch,
            ..levels
        };
        if levels.data != before.data {
            self.hold(Limit::DataHold, time, self.last.sample);
            self.last.data = Some(time);
        }
        let opens = levels.latch != before.latch && !self.is_shifting();
        if opens {
            self.levels.latch = levels.latch;
            self.open(time, emit);
        }
        if levels.clock != before.clock {
            self.levels.clock = levels.clock;
            self.clock_edge(time, emit);
        }
        if levels.latch != before.latch && !opens {
            self.levels.latch = levels.latch;
            self.close(time, emit);
        }
    }
}
