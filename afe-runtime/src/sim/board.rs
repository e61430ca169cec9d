//! The wires between the host and the modelled chip: who drives each, at what level, and when.

use super::analog::Analog;
use super::power::Power;
use super::receiver::{Event, Latched, Levels, Receiver};
#[cfg(feature = "std")]
use super::recording::Recording;
use super::registers::Registers;
use super::violation::{Injected, Violation};
use crate::clocks::Clocks;
use crate::describe::burst::Burst;
use crate::describe::port::{Answer, Sharing};
use crate::describe::time::Time;
use crate::part::Part;

/// One of the wires that the host drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wire {
    Clock,
    Data,
    Latch,
    Gate,
}

/// One of the host's pins.
#[derive(Clone, Copy, Debug)]
struct Output {
    level: bool,
    driven: bool,
    /// The level that a resistor gives the wire while no one drives it.
    pull: bool,
}

/// An answer that the chip is putting out.
#[derive(Clone, Copy, Debug)]
struct Reply {
    bits: u32,
    /// How many bits are still to be launched.
    left: u8,
}

/// A chip, and the host's side of its wires.
#[derive(Debug)]
pub struct Board<P: Part> {
    pub chip: Registers<P>,
    pub analog: Analog,
    /// Virtual time, in nanoseconds.
    pub now: u64,
    /// How many frames have been latched.
    pub frames: usize,
    /// The first violation that has not been taken.
    pub violation: Option<Violation>,
    /// The steps that pass before a planned failure.
    pub steps_left: Option<usize>,
    /// Whether host and chip may both drive a two-way data pin.
    pub data_resistor: bool,
    pub clocks: Clocks<P>,
    pub power: Power,
    /// How pins are shared, as this board is strapped.
    sharing: Option<Sharing>,
    outputs: [Output; 4],
    receiver: Receiver,
    reply: Option<Reply>,
    /// The chip's output while it drives it.
    data_out: Option<bool>,
    /// When the chip last put out a bit.
    launched: u64,
    /// When the chip last let go of the shared pins.
    freed: Option<u64>,
    /// When the last frame was latched.
    pub latched: Option<u64>,
    #[cfg(feature = "std")]
    pub recording: Recording,
}

impl<P: Part> Board<P> {
    pub fn new(clocks: Clocks<P>) -> Self {
        let port = &P::CHIP.port;
        let clock = port.clock_idle.is_high();
        let latch = port.latch.idles_high();
        let serial_level = port.sharing.and_then(|sharing| sharing.gate);
        let gate = serial_level.is_some_and(|level| !level.is_high());
        let idle = Levels {
            clock,
            latch,
            ..Levels::default()
        };
        let mut board = Self {
            chip: Registers::new(),
            analog: Analog::TYPICAL,
            now: 0,
            frames: 0,
            violation: None,
            steps_left: None,
            data_resistor: false,
            clocks,
            power: Power::AWAKE,
            sharing: None,
            outputs: [clock, false, latch, gate].map(|level| Output {
                level,
                driven: true,
                pull: level,
            }),
            receiver: Receiver::new(*port, idle, |time| clocks.picos(time)),
            reply: None,
            data_out: None,
            launched: 0,
            freed: None,
            latched: None,
            #[cfg(feature = "std")]
            recording: Recording::default(),
        };
        if port.sharing.is_some_and(|sharing| !sharing.optional) {
            board.share_pins();
        }
        board.settle();
        // The idle levels get some time of their own at the start of a recording.
        board.now = 100;
        board
    }

    pub fn share_pins(&mut self) {
        self.sharing = P::CHIP.port.sharing;
        for wire in self.shared_wires() {
            self.outputs[wire as usize].driven = false;
        }
    }

    fn shared_wires(&self) -> impl Iterator<Item = Wire> + use<P> {
        let wires: &[Wire] = match self.sharing {
            None => &[],
            Some(sharing) if sharing.latch => &[Wire::Clock, Wire::Data, Wire::Latch],
            Some(_) => &[Wire::Clock, Wire::Data],
        };
        wires.iter().copied()
    }

    /// Keeps a violation, if it is the first.
    pub fn report(&mut self, violation: Violation) {
        self.violation.get_or_insert(violation);
    }

    /// Reports a limit if less than its time has passed since `since`.
    pub fn require(&mut self, since: Option<u64>, limit: &'static str, time: Time) {
        let Some(since) = since else {
            return;
        };
        let picos = (self.now - since).saturating_mul(1_000);
        if picos < self.clocks.picos(time) {
            self.report(Violation::Timing { limit });
        }
    }

    /// Whether a channel converts now; with `None`, whether the chip does at all.
    pub fn is_powered(&self, channel: Option<usize>) -> bool {
        self.power
            .is_on::<P>(self.chip.image.as_ref(), self.now, channel)
    }

    /// As [`Self::is_powered`], and it is a violation if not.
    pub fn require_power(&mut self, channel: Option<usize>) -> bool {
        let powered = self.is_powered(channel);
        if !powered {
            self.report(Violation::PoweredDown);
        }
        powered
    }

    /// Counts one step towards a planned failure.
    pub fn step(&mut self) -> Result<(), Injected> {
        let fails = self.steps_left == Some(0);
        self.steps_left = self.steps_left.and_then(|left| left.checked_sub(1));
        if fails { Err(Injected) } else { Ok(()) }
    }

    /// The level that the host gives a wire.
    fn level(&self, wire: Wire) -> bool {
        let output = self.outputs[wire as usize];
        if output.driven {
            output.level
        } else {
            output.pull
        }
    }

    fn is_two_way() -> bool {
        P::CHIP.port.answer() == Some(Answer::SameFrame { two_way: true })
    }

    /// Whether the shared pins, if there are any, are serial pins now.
    fn is_freed(&self) -> bool {
        let Some(sharing) = self.sharing else {
            return false;
        };
        match sharing.gate {
            Some(serial) => self.level(Wire::Gate) == serial.is_high(),
            None => self.level(Wire::Latch) == P::CHIP.port.latch.shifts_high(),
        }
    }

    /// Whether the pixel bus carries something other than pixels.
    pub fn is_bus_busy(&self) -> bool {
        let answers_on_bus = matches!(
            P::CHIP.port.answer(),
            Some(Answer::NextFrame { bus_pin: Some(_) })
        );
        self.is_freed() || self.chip.is_reading_back() || (answers_on_bus && self.reply.is_some())
    }

    pub fn set(&mut self, wire: Wire, level: bool) {
        self.outputs[wire as usize].level = level;
        self.settle();
    }

    pub fn set_driven(&mut self, wire: Wire, driven: bool) {
        self.outputs[wire as usize].driven = driven;
        self.settle();
    }

    /// The level that the host reads from the chip's output.
    pub fn listen(&mut self) -> bool {
        let since = self.data_out.map(|_| self.launched);
        self.require(since, "read_delay", P::CHIP.port.timing.read_delay);
        self.output_level()
    }

    fn output_level(&self) -> bool {
        let from_host = Self::is_two_way() && self.level(Wire::Data);
        self.data_out.unwrap_or(from_host)
    }

    fn start_reply(&mut self, slot: Option<usize>) {
        let format = &P::CHIP.port.frame;
        let value = slot
            .filter(|_| self.chip.answers())
            .map(|slot| self.chip.value(slot));
        self.reply = value.map(|value| Reply {
            bits: format.serialize(value),
            left: format.data_width(),
        });
    }

    /// Puts out the next bit of the reply, or lets go of the output after its last.
    fn launch(&mut self) {
        self.reply = self.reply.and_then(|reply| {
            let left = reply.left.checked_sub(1)?;
            Some(Reply { left, ..reply })
        });
        self.data_out = self.reply.map(|reply| reply.bits >> reply.left & 1 != 0);
        self.launched = self.now;
    }

    fn latch(&mut self, frame: Latched) {
        let port = &P::CHIP.port;
        let width = u64::from(port.frame.width);
        if port.bursts && frame.clocks > width && frame.missing_clocks == 0 {
            return self.latch_burst(frame);
        }
        let whole = frame.clocks == width || (port.padding && frame.clocks > width);
        if !whole {
            self.report(Violation::FrameLength {
                clocks: frame.clocks,
            });
        }
        if frame.missing_clocks > 0 {
            self.report(Violation::MissingLatchClocks);
        } else if whole || port.padding {
            // A chip that takes the last bits takes them from a short frame too, old ones and all.
            self.frames += 1;
            self.take(frame.bits[0]);
        }
    }

    /// Carries out the whole writes of a burst, if the receiver holds all of it.
    fn latch_burst(&mut self, frame: Latched) {
        let clocks = frame.clocks;
        let count = usize::try_from(clocks).ok();
        let count = count.filter(|count| *count <= Burst::MAX_BITS).unwrap_or(0);
        let level = |bit: usize| frame.level(count - 1 - bit);
        let mut used = 0;
        self.frames += 1;
        for write in P::CHIP.writes_in_burst(self.chip.page, count, level) {
            self.take(write.frame.bits());
            used = write.end as u64;
        }
        if used != clocks {
            self.report(Violation::FrameLength { clocks });
        }
    }

    fn take(&mut self, bits: u64) {
        let before = self.chip.image;
        if let Err(violation) = self.chip.take(bits) {
            self.report(violation);
        }
        self.power
            .start_waking(before.as_ref(), self.now, &self.clocks);
    }

    fn on(&mut self, event: Event) {
        let port = &P::CHIP.port;
        match (event, port.answer()) {
            (Event::Open, Some(Answer::NextFrame { .. })) => {
                let asked = self.chip.asked.take();
                self.start_reply(asked);
                if port.samples_first() {
                    self.launch();
                }
            }
            (Event::Launch { clocks, bits }, answer) => {
                let tail = port.frame.tail_width();
                let data_is_next = clocks + u64::from(tail) == u64::from(port.frame.width);
                if data_is_next && matches!(answer, Some(Answer::SameFrame { .. })) {
                    let request = port.frame.parse(bits.wrapping_shl(tail.into()));
                    let slot = self.chip.slot_reached(request.address);
                    self.start_reply(slot.filter(|_| request.read));
                }
                self.launch();
            }
            (Event::Frame(frame), _) => self.latch(frame),
            (Event::TooShort { limit, .. }, _) => self.report(Violation::Timing { limit }),
            (Event::Open | Event::Bit(_) | Event::Answer(_), _) => {}
        }
    }

    fn check_shared_pins(&mut self) {
        let timing = &P::CHIP.port.timing;
        let host_drives = self
            .shared_wires()
            .any(|wire| self.outputs[wire as usize].driven);
        if self.is_freed() {
            let since = *self.freed.get_or_insert(self.now);
            let since = host_drives.then_some(since);
            self.require(since, "bus_release", timing.bus_release);
        } else {
            if self.freed.take().is_some() {
                self.require(self.latched, "gate_hold", timing.gate_hold);
                if self.sharing.is_some_and(|sharing| sharing.starts_line) {
                    self.chip.lines.begin();
                }
            }
            if host_drives {
                self.report(Violation::Contention);
            }
        }
    }

    /// Gives the serial port the levels that the wires have now.
    fn receive(&mut self) {
        let levels = Levels {
            clock: self.level(Wire::Clock),
            data: self.level(Wire::Data),
            latch: self.level(Wire::Latch),
            data_out: false,
        };
        let mut receiver = self.receiver.clone();
        let was_open = receiver.open_clocks() > 0;
        let picos = i128::from(self.now) * 1_000;
        receiver.step(picos, levels, &mut |event| self.on(event));
        self.receiver = receiver;
        if levels.latch != P::CHIP.port.latch.shifts_high() {
            self.reply = None;
            self.data_out = None;
            if was_open {
                self.latched = Some(self.now);
            }
        }
    }

    #[cfg(feature = "std")]
    fn record(&mut self) {
        let data = if Self::is_two_way() {
            self.output_level()
        } else {
            self.level(Wire::Data)
        };
        let levels = [
            self.level(Wire::Clock),
            data,
            self.level(Wire::Latch),
            self.output_level(),
            self.level(Wire::Gate),
        ];
        self.recording.note(self.now, levels);
    }

    /// Lets the chip see the wires as they are now.
    fn settle(&mut self) {
        let has_gate = self.sharing.is_some_and(|sharing| sharing.gate.is_some());
        if !has_gate || self.is_freed() {
            self.receive();
        }
        self.check_shared_pins();
        let both_drive = self.data_out.is_some() && self.outputs[Wire::Data as usize].driven;
        if Self::is_two_way() && both_drive && !self.data_resistor {
            self.report(Violation::Contention);
        }
        #[cfg(feature = "std")]
        self.record();
    }
}
