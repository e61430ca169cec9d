//! Programming the part: its serial pins, the rates of its clocks, and the frames to send.

use afe_runtime::Frame;
use afe_runtime::describe::pixel::Role;
use afe_runtime::describe::{Sharing, Step, Time};
use afe_runtime::units::Hertz;

use crate::model::Drive;
use crate::names;
use crate::timing::{About, Solved, Unfit, Wire, on_board, words};

/// A pin of the serial port.
#[derive(Clone, Debug)]
pub struct SerialPin {
    pub name: String,
    /// The host's.
    pub pin: u16,
    pub inverts: bool,
    /// The bit of the bus that it also is, if it is one.
    pub bus_bit: Option<u16>,
}

/// A frame, and the picoseconds to wait before it.
#[derive(Clone, Debug)]
pub struct Write {
    pub pause: u64,
    pub frame: Frame,
    /// The register's name, and its value.
    pub what: String,
}

/// How the part comes to have the board's settings.
#[derive(Clone, Debug)]
pub struct Startup {
    /// The clock, the data and the latch; then the chip's data output, if it has a pin for that.
    pub pins: Vec<SerialPin>,
    /// How those are shared with the bus, if they must be.
    pub sharing: Option<Sharing>,
    /// The rate of each of the part's clocks.
    pub rates: Vec<u32>,
    pub writes: Vec<Write>,
    /// The picoseconds to wait after the last.
    pub wake: u64,
}

/// The bit of the bus that a name such as `D2` stands for.
fn bus_bit(solved: &Solved<'_>, name: &str) -> Result<u16, Unfit> {
    let pins = solved.pairing.hookup.output_mode().layout.pins;
    let digits = name.trim_matches(|char: char| !char.is_ascii_digit());
    let bit = digits.parse().ok().filter(|bit| *bit < u16::from(pins));
    bit.ok_or_else(|| {
        let message = format!("it is not known which bit of the bus the serial pin `{name}` is");
        let help = "under `shares_bus`, name each by its bit, as `D2` does";
        Unfit::new(About::Part, message, help)
    })
}

fn serial_pins(solved: &Solved<'_>, is_shared: bool) -> Result<Vec<SerialPin>, Unfit> {
    let hookup = &solved.pairing.hookup;
    let names = hookup.part.chip.port.pins;
    let names = [names.clock, names.data, names.latch, names.data_out];
    let first_of_bus = solved.buses().find_map(|bus| bus.pin).unwrap_or(0);
    let mut pins = Vec::new();
    for (index, name) in names.into_iter().enumerate() {
        let shared = hookup.part.shared_pins.get(index).filter(|_| is_shared);
        let bus_bit = shared.map(|name| bus_bit(solved, name)).transpose()?;
        let own = solved.connection(name).and_then(|one| one.pin);
        let Some(pin) = bus_bit.map(|bit| first_of_bus + bit).or(own) else {
            continue;
        };
        let drive = on_board(hookup, name).map(|wire| &wire.drive);
        pins.push(SerialPin {
            name: name.to_owned(),
            pin,
            inverts: matches!(drive, Some(Drive::Host { inverts: true, .. })),
            bus_bit,
        });
    }
    Ok(pins)
}

/// A clock has the rate of its signal. One that the host does not make is taken at its slowest, so
/// that no wait is too short.
fn clock_rates(solved: &Solved<'_>) -> Result<Vec<u32>, Unfit> {
    let pairing = &solved.pairing;
    let part = pairing.hookup.part;
    let schedule = &solved.solution.schedule;
    let plain = |name: &str| names::key(name).replace('_', "");
    let mut rates = Vec::new();
    for (index, clock) in part.chip.clocks.iter().enumerate() {
        let wire = pairing.wires.iter().position(|wire| match wire.role {
            Role::Clock => part.bus_clock == Some(index),
            _ => plain(&wire.name) == plain(clock.name),
        });
        let period = wire.and_then(|wire| pairing.period(wire, schedule.pixel_ticks));
        rates.push(period.map_or(clock.min_hz, |ticks| schedule.tick_hz / ticks as u32));
    }
    let in_hertz: Vec<Hertz> = rates.iter().copied().map(Hertz::from_hz).collect();
    for (clock, hz) in part.chip.clocks.iter().zip(&rates) {
        let allowed = clock.min_hz..=clock.top_hz(&in_hertz);
        if !allowed.contains(hz) {
            let [now, least, most] = [*hz, *allowed.start(), *allowed.end()];
            let [now, least, most] = [now, least, most].map(|hz| words::rate(hz.into()));
            let message = format!("`{}` would run at {now}", clock.name);
            let help = format!("give a `pixel_rate` with which it is from {least} to {most}");
            return Err(Unfit::new(About::Tick, message, help));
        }
    }
    Ok(rates)
}

impl Startup {
    pub fn new(solved: &Solved<'_>) -> Result<Self, Unfit> {
        let pairing = &solved.pairing;
        let chip = pairing.hookup.part.chip;
        let sharing = chip.port.sharing.filter(|sharing| !sharing.optional);
        if sharing.is_some() && pairing.inputs.afes > 1 {
            let message = "several AFEs cannot be programmed through the pins of their buses";
            let help = "wire only as many outputs as one AFE takes, with `inputs`";
            return Err(Unfit::new(About::Part, message, help));
        }
        let gate = sharing.and_then(|sharing| sharing.gate);
        let has_gate = |wire: &Wire| wire.name == chip.port.pins.gate && wire.role.is_slow();
        let gate_wire = pairing.wires.iter().find(|wire| has_gate(wire));
        if gate.is_some_and(|level| gate_wire.is_none_or(|one| one.idles_high != level.is_high())) {
            let message = format!("`{}` must free the serial pins", chip.port.pins.gate);
            let help = "describe it under `timing.signals`, idle at that level, and do not tie it";
            return Err(Unfit::new(About::Part, message, help));
        }
        let mut startup = Self {
            pins: serial_pins(solved, sharing.is_some())?,
            sharing,
            rates: clock_rates(solved)?,
            writes: Vec::new(),
            wake: 0,
        };
        startup.add_writes(solved);
        Ok(startup)
    }

    /// In picoseconds, rounded up.
    pub fn picos(&self, time: Time) -> u64 {
        time.picos(&self.rates) + u64::from(matches!(time, Time::Cycles { .. }))
    }

    fn add_writes(&mut self, solved: &Solved<'_>) {
        let hookup = &solved.pairing.hookup;
        let chip = hookup.part.chip;
        let mut pause = 0;
        for step in hookup.part.start_up(hookup.image) {
            match step {
                Step::Wait(time) => pause += self.picos(time),
                Step::Write { address, value } => {
                    let name = chip.slot_at(address).map_or("", |one| chip.slots[one].name);
                    self.writes.push(Write {
                        pause: std::mem::take(&mut pause),
                        frame: chip.port.frame.write(address, value),
                        what: format!("{name} = {value:#04X}"),
                    });
                }
                Step::Store { .. } | Step::Trigger { .. } => {}
            }
        }
        let wakes = chip.power_down.iter().map(|state| self.picos(state.wake));
        self.wake = pause + wakes.max().unwrap_or(0);
    }
}
