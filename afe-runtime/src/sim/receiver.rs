//! The chip's side of the serial port: from pin levels to frames. The model runs on this, and so
//! does `afe trace`. Times are in picoseconds.

use crate::describe::port::Port;
use crate::describe::time::Time;

/// Whether each serial pin is high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Levels {
    /// The serial clock.
    pub clock: bool,
    /// The chip's data input.
    pub data: bool,
    /// The select or latch.
    pub latch: bool,
    /// The chip's data output.
    pub data_out: bool,
}

/// What was shifted in when the latch came.
#[derive(Clone, Copy, Debug)]
pub struct Latched {
    /// When it came.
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

impl Latched {
    /// The level of the bit that so many came after.
    pub fn level(&self, later: usize) -> bool {
        let word = self.bits.get(later / 64);
        word.is_some_and(|word| word >> (later % 64) & 1 != 0)
    }
}

/// Something that the receiver saw.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// The latch pin has gone to its shifting level.
    Open,
    /// The chip has taken a bit. Only a port with bursts, which may be of any length, tells this.
    Bit(bool),
    /// The edge on which the chip changes its output.
    Launch {
        /// The samples so far.
        clocks: u64,
        /// The last 64 of them, with the latest at bit 0.
        bits: u64,
    },
    /// The bits that the chip put out first since `Open`, as many as a register has.
    Answer(u32),
    /// A frame is over.
    Frame(Latched),
    /// A time was shorter than its limit.
    TooShort {
        /// When it ended.
        time: i128,
        /// The limit's key in a description.
        limit: &'static str,
        /// How long it was.
        measured: u64,
        /// How long it must be.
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

/// A chip's shift register, which also times its inputs.
#[derive(Clone, Debug)]
pub struct Receiver {
    port: Port<'static>,
    /// Each [`Limit`]'s key and time.
    limits: [(&'static str, u64); LIMITS],
    levels: Levels,
    last: Last,
    /// As in [`Latched`], and so are the next two.
    bits: [u64; 4],
    data_out: u64,
    clocks: u64,
    /// Whether the chip's output has had an edge to change on in this frame.
    launched: bool,
    /// The first bits that the chip has put out in this frame.
    answer: u32,
    /// How many those are.
    answer_bits: u8,
    /// A frame that still needs clocks after its latching edge.
    pending: Option<Latched>,
    /// For each limit, the latest breach and the clock that it came at. It counts only if that
    /// clock turns out to be one of the frame's, and not one for another chip.
    held: [Option<(u64, Event)>; LIMITS],
}

impl Receiver {
    /// For pins that begin at `levels`. `picos` gives the length of a limit.
    pub fn new(port: Port<'static>, levels: Levels, picos: impl Fn(Time) -> u64) -> Self {
        let mut limits = [("", 0); LIMITS];
        for (limit, (name, time)) in limits.iter_mut().zip(port.timing.limits()) {
            *limit = (name, picos(time));
        }
        Self {
            port,
            limits,
            levels,
            last: Last::default(),
            bits: [0; 4],
            data_out: 0,
            clocks: 0,
            launched: false,
            answer: 0,
            answer_bits: 0,
            pending: None,
            held: [None; LIMITS],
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
        let measured = u64::try_from(time - since?).ok()?;
        if measured >= needed {
            return None;
        }
        Some(Event::TooShort {
            time,
            limit,
            measured,
            needed,
        })
    }

    /// Keeps a breach until it is known whose clock it came at.
    fn hold(&mut self, limit: Limit, time: i128, since: Option<i128>) {
        if let Some(event) = self.breach(limit, time, since) {
            self.held[limit as usize] = Some((self.clocks, event));
        }
    }

    /// Reports a breach at once.
    fn check(&self, limit: Limit, time: i128, since: Option<i128>, emit: &mut impl FnMut(Event)) {
        if let Some(event) = self.breach(limit, time, since) {
            emit(event);
        }
    }

    fn open(&mut self, time: i128, emit: &mut impl FnMut(Event)) {
        self.finish(emit);
        self.check(Limit::LatchWidth, time, self.last.latch, emit);
        self.last.open = Some(time);
        self.last.sample = None;
        self.last.clock = None;
        self.clocks = 0;
        self.launched = false;
        self.answer = 0;
        self.answer_bits = 0;
        self.held = [None; LIMITS];
        emit(Event::Open);
    }

    fn close(&mut self, time: i128, emit: &mut impl FnMut(Event)) {
        self.last.latch = Some(time);
        if self.clocks == 0 {
            return;
        }
        let before_frame = if self.port.bursts {
            0
        } else {
            self.clocks.saturating_sub(self.port.frame.width.into())
        };
        for (clock, event) in self.held.into_iter().flatten() {
            if clock > before_frame {
                emit(event);
            }
        }
        self.check(Limit::LatchSetup, time, self.last.sample, emit);
        self.pending = Some(Latched {
            time,
            bits: self.bits,
            data_out: self.data_out,
            clocks: self.clocks,
            missing_clocks: self.port.latch_clocks,
        });
        if self.port.latch_clocks == 0 {
            self.finish(emit);
        }
    }

    /// Gives up waiting for clocks after the latch, as at the end of a capture.
    pub fn finish(&mut self, emit: &mut impl FnMut(Event)) {
        if let Some(frame) = self.pending.take() {
            emit(Event::Frame(frame));
        }
    }

    fn sample(&mut self, time: i128, emit: &mut impl FnMut(Event)) {
        self.clocks += 1;
        self.hold(Limit::ClockPeriod, time, self.last.sample);
        self.hold(Limit::DataSetup, time, self.last.data);
        self.hold(Limit::SelectSetup, time, self.last.open);
        self.hold(Limit::LatchHold, time, self.last.latch);
        self.last.sample = Some(time);
        if self.port.bursts {
            emit(Event::Bit(self.levels.data));
        }
        let mut carry = u64::from(self.levels.data);
        for word in &mut self.bits {
            let top = *word >> 63;
            *word = *word << 1 | carry;
            carry = top;
        }
        self.data_out = self.data_out << 1 | u64::from(self.levels.data_out);
        // A chip whose clock idles past the sampling edge puts out nothing before its first launch.
        let is_answering = self.launched || self.port.samples_first();
        let width = self.port.frame.data_width();
        if is_answering && self.answer_bits < width {
            self.answer = self.answer << 1 | u32::from(self.levels.data_out);
            self.answer_bits += 1;
            if self.answer_bits == width {
                emit(Event::Answer(self.answer));
            }
        }
    }

    fn clock_edge(&mut self, time: i128, emit: &mut impl FnMut(Event)) {
        let samples = self.levels.clock == self.port.samples_high();
        if self.is_shifting() {
            let ended = if self.levels.clock {
                Limit::ClockLow
            } else {
                Limit::ClockHigh
            };
            self.hold(ended, time, self.last.clock);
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
            self.check(Limit::LatchHold, time, self.last.latch, emit);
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
