//! The wires between the host and the modelled chip: who drives each, at what level, and when.

use super::analog::Analog;
use super::chip::Registers;
use super::receiver::{Event, Latched, Levels, Receiver};
use super::{Injected, Violation};
use crate::Clocks;
use crate::describe::{Answer, PowerDown, Sharing, Time};
use crate::part::Part;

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

#[derive(Debug)]
pub struct Board<P: Part> {
    pub chip: Registers<P>,
    pub analog: Analog,
    pub now: u64,
    pub frames: usize,
    pub violation: Option<Violation>,
    pub steps_left: Option<usize>,
    pub data_resistor: bool,
    pub clocks: Clocks<P>,
    /// For each way of powering down, when the chip will have woken from it.
    pub awake_at: [u64; PowerDown::MAX],
    sharing: Option<Sharing>,
    outputs: [Output; 4],
    receiver: Receiver,
    reply: Option<Reply>,
    /// The chip's output while it drives it, and when that last changed.
    data_out: (Option<bool>, u64),
    /// When the chip last let go of the shared pins.
    freed: Option<u64>,
    /// When the last frame was latched.
    pub latched: Option<u64>,
    #[cfg(feature = "std")]
    log: std::vec::Vec<(u64, u32)>,
}

impl<P: Part> Board<P> {
    pub fn new(clocks: Clocks<P>) -> Self {
        let port = &P::CHIP.port;
        let (clock, latch) = (port.clock_idle.is_high(), port.latch.idles_high());
        let streaming = port
            .sharing
            .and_then(|sharing| sharing.gate)
            .is_some_and(|serial| !serial.is_high());
        let mut board = Self {
            chip: Registers::new(),
            analog: Analog::TYPICAL,
            now: 0,
            frames: 0,
            violation: None,
            steps_left: None,
            data_resistor: false,
            clocks,
            awake_at: [0; PowerDown::MAX],
            sharing: None,
            outputs: [clock, false, latch, streaming].map(|level| Output {
                level,
                driven: true,
                pull: level,
            }),
            receiver: Receiver::new(
                *port,
                Levels {
                    clock,
                    latch,
                    ..Levels::default()
                },
                |time| clocks.picos(time),
            ),
            reply: None,
            data_out: (None, 0),
            freed: None,
            latched: None,
            #[cfg(feature = "std")]
            log: std::vec::Vec::new(),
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
        let count = self
            .sharing
            .map_or(0, |sharing| if sharing.latch { 3 } else { 2 });
        [Wire::Clock, Wire::Data, Wire::Latch]
            .into_iter()
            .take(count)
    }

    pub fn report(&mut self, violation: Violation) {
        self.violation.get_or_insert(violation);
    }

    /// Reports a limit if less than its time has passed since `since`.
    pub fn require(&mut self, since: Option<u64>, limit: &'static str, time: Time) {
        if since
            .is_some_and(|since| (self.now - since).saturating_mul(1_000) < self.clocks.picos(time))
        {
            self.report(Violation::Timing { limit });
        }
    }

    /// Counts one step towards a planned failure.
    pub fn step(&mut self) -> Result<(), Injected> {
        let fails = self.steps_left == Some(0);
        self.steps_left = self.steps_left.and_then(|left| left.checked_sub(1));
        if fails { Err(Injected) } else { Ok(()) }
    }

    /// The level that the host gives a wire.
    fn level(&self, wire: Wire) -> bool {
        let Output {
            level,
            driven,
            pull,
        } = self.outputs[wire as usize];
        if driven { level } else { pull }
    }

    fn is_two_way() -> bool {
        P::CHIP.port.answer() == Some(Answer::SameFrame { two_way: true })
    }

    /// Whether the shared pins, if there are any, are serial pins now.
    fn is_freed(&self) -> bool {
        match self.sharing {
            None => false,
            Some(Sharing {
                gate: Some(serial), ..
            }) => self.level(Wire::Gate) == serial.is_high(),
            Some(_) => self.level(Wire::Latch) == P::CHIP.port.latch.shifts_high(),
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
        let (level, since) = self.data_out;
        self.require(
            level.map(|_| since),
            "read_delay",
            P::CHIP.port.timing.read_delay,
        );
        self.output_level()
    }

    fn output_level(&self) -> bool {
        self.data_out
            .0
            .unwrap_or(Self::is_two_way() && self.level(Wire::Data))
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

    fn launch(&mut self) {
        self.reply = self.reply.and_then(|reply| {
            Some(Reply {
                left: reply.left.checked_sub(1)?,
                ..reply
            })
        });
        self.data_out = (
            self.reply.map(|reply| reply.bits >> reply.left & 1 != 0),
            self.now,
        );
    }

    fn latch(&mut self, frame: Latched) {
        let port = &P::CHIP.port;
        let width = u64::from(port.frame.width);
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
            let before = self.chip.image;
            if let Err(violation) = self.chip.take(frame.bits[0]) {
                self.report(violation);
            }
            self.start_waking(before.as_ref());
        }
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
                if matches!(answer, Some(Answer::SameFrame { .. }))
                    && clocks + u64::from(tail) == port.frame.width.into()
                {
                    let request = port.frame.parse(bits.wrapping_shl(tail.into()));
                    self.start_reply(P::CHIP.slot_at(request.address).filter(|_| request.read));
                }
                self.launch();
            }
            (Event::Frame(frame), _) => self.latch(frame),
            (Event::TooShort { limit, .. }, _) => self.report(Violation::Timing { limit }),
            (Event::Open | Event::Answer(_), _) => {}
        }
    }

    fn check_shared_pins(&mut self) {
        let timing = &P::CHIP.port.timing;
        let host_drives = self
            .shared_wires()
            .any(|wire| self.outputs[wire as usize].driven);
        if self.is_freed() {
            let since = *self.freed.get_or_insert(self.now);
            self.require(
                host_drives.then_some(since),
                "bus_release",
                timing.bus_release,
            );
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

    /// Lets the chip see the wires as they are now.
    fn settle(&mut self) {
        let (clock, data, latch) = (
            self.level(Wire::Clock),
            self.level(Wire::Data),
            self.level(Wire::Latch),
        );
        let gated_off =
            self.sharing.is_some_and(|sharing| sharing.gate.is_some()) && !self.is_freed();
        if !gated_off {
            let mut receiver = self.receiver.clone();
            let was_open = receiver.open_clocks() > 0;
            let levels = Levels {
                clock,
                data,
                latch,
                data_out: false,
            };
            receiver.step(i128::from(self.now) * 1_000, levels, &mut |event| {
                self.on(event)
            });
            self.receiver = receiver;
            if latch != P::CHIP.port.latch.shifts_high() {
                (self.reply, self.data_out.0) = (None, None);
                self.latched = if was_open {
                    Some(self.now)
                } else {
                    self.latched
                };
            }
        }
        self.check_shared_pins();
        let both_drive = self.data_out.0.is_some() && self.outputs[Wire::Data as usize].driven;
        if Self::is_two_way() && both_drive && !self.data_resistor {
            self.report(Violation::Contention);
        }
        #[cfg(feature = "std")]
        {
            let data = if Self::is_two_way() {
                self.output_level()
            } else {
                data
            };
            let levels = [
                clock,
                data,
                latch,
                self.output_level(),
                self.level(Wire::Gate),
            ];
            self.log.pop_if(|(time, _)| *time == self.now);
            self.log.push((
                self.now,
                levels
                    .iter()
                    .rev()
                    .fold(0, |word, level| word << 1 | u32::from(*level)),
            ));
        }
    }

    #[cfg(feature = "std")]
    pub fn vcd(&self) -> std::string::String {
        let port = &P::CHIP.port;
        let data_out = matches!(
            port.answer(),
            Some(Answer::NextFrame { .. } | Answer::SameFrame { two_way: false })
        );
        let gate = port.sharing.is_some_and(|sharing| sharing.gate.is_some());
        let pins = [
            port.pins.clock,
            port.pins.data,
            port.pins.latch,
            port.pins.data_out,
            port.pins.gate,
        ];
        let names = pins
            .into_iter()
            .zip([true, true, true, data_out, gate])
            .map(|(name, has)| has.then_some(name));
        let mut text = std::string::String::new();
        let mut vcd = super::vcd::Writer::new(&mut text, P::CHIP.name, names);
        for &(time, levels) in &self.log {
            vcd.levels(&mut text, time, levels);
        }
        vcd.end(&mut text, self.now + 100);
        text
    }
}
