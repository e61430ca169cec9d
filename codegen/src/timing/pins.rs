//! The host's pins: those that the board gives, and the lowest free ones for the rest.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};

use afe_runtime::describe::Answer;

use super::pairing::Pairing;
use super::unfit::{About, Unfit};
use super::wires::{Made, Wire, on_board};
use super::words;
use crate::diagnostic::{At, Span};
use crate::model::{Drive, Host};

/// The name of the pin that a board's `step` asks for.
pub const STEP: &str = "STEP";

/// A Pico uses these pins itself, so they are not chosen for one.
const TAKEN_ON_A_PICO: Range<u16> = 23..26;

/// One row of a wiring table.
#[derive(Clone, Debug)]
pub struct Connection {
    /// A signal, a serial pin or a bus.
    pub name: String,
    /// The lowest of the host's pins for it; `None` if it takes none.
    pub pin: Option<u16>,
    /// How many neighbouring pins it has.
    pub pins: u16,
    pub is_bus: bool,
    /// What else there is to say of it.
    pub note: String,
    /// Where the board gives its pin, if it does.
    pub span: Option<Span>,
}

/// A connection, and the pin that the board gives it.
struct Wanted<'a> {
    connection: Connection,
    given: Option<&'a At<u16>>,
    kind: Option<Kind>,
}

/// A state machine of a PIO sets a run of pins, so signals that pulse alike are neighbours.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Running,
    Pausing,
    OfLine,
}

impl Kind {
    fn of(wire: &Wire) -> Self {
        if wire.role.is_slow() {
            Self::OfLine
        } else if wire.pauses {
            Self::Pausing
        } else {
            Self::Running
        }
    }
}

impl<'a> Wanted<'a> {
    fn new(name: &str, pins: u16, note: String, given: Option<&'a At<u16>>) -> Self {
        let connection = Connection {
            name: name.to_owned(),
            pin: given.map(|pin| pin.value),
            pins,
            is_bus: false,
            note,
            span: given.map(|pin| pin.span),
        };
        Self {
            connection,
            given,
            kind: None,
        }
    }

    fn lacks_pin(&self) -> bool {
        self.connection.pin.is_none() && self.connection.pins > 0
    }

    fn of_kind(self, kind: Kind) -> Self {
        Self {
            kind: Some(kind),
            ..self
        }
    }
}

fn given_pin<'a>(pairing: &Pairing<'a>, name: &str) -> Option<&'a At<u16>> {
    match &on_board(&pairing.hookup, name)?.drive {
        Drive::Host { pin, .. } => pin.as_ref(),
        Drive::Tied(_) | Drive::From { .. } => None,
    }
}

fn buses<'a>(pairing: &Pairing<'a>) -> Result<Vec<Wanted<'a>>, Unfit> {
    let afes = pairing.inputs.afes;
    let given = &pairing.hookup.wiring.bus.pins;
    if let Some(first) = given.first().filter(|_| given.len() != afes) {
        let message = format!(
            "this has pins for {} AFEs, and the board has {afes}",
            given.len()
        );
        let help = "give the pin of each AFE's lowest bit";
        return Err(Unfit::new(About::Board(first.span), message, help));
    }
    let pins = pairing.hookup.output_mode().layout.pins.into();
    let bus = |afe: usize| {
        let name = match afes {
            1 => "bus".to_owned(),
            _ => format!("bus {}", afe + 1),
        };
        let mut bus = Wanted::new(&name, pins, "lowest bit first".to_owned(), given.get(afe));
        bus.connection.is_bus = true;
        bus
    };
    Ok((0..afes).map(bus).collect())
}

fn signals<'a>(pairing: &Pairing<'a>) -> impl Iterator<Item = Wanted<'a>> {
    let mut wires: Vec<&Wire> = pairing.wires.iter().collect();
    wires.sort_by_key(|wire| Kind::of(wire));
    wires.into_iter().map(|wire| {
        let (pins, mut notes) = match wire.made {
            Made::ByHost { inverts: false } => (1, Vec::new()),
            Made::ByHost { inverts: true } => (1, vec!["through an inverter".to_owned()]),
            Made::Tied if wire.idles_high => (0, vec!["tied high".to_owned()]),
            Made::Tied => (0, vec!["tied low".to_owned()]),
            Made::From { wire, inverts } => {
                let how = if inverts {
                    "inverted from"
                } else {
                    "joined to"
                };
                (0, vec![format!("{how} {}", pairing.wires[wire].name)])
            }
        };
        if wire.delay > 0 {
            notes.push(format!("{} late", words::time(wire.delay)));
        }
        let given = given_pin(pairing, &wire.name);
        Wanted::new(&wire.name, pins, notes.join(", "), given).of_kind(Kind::of(wire))
    })
}

fn step<'a>(pairing: &Pairing<'a>) -> Result<Option<Wanted<'a>>, Unfit> {
    let Some(step) = &pairing.hookup.wiring.step else {
        return Ok(None);
    };
    if pairing.wires.iter().any(|wire| wire.name == STEP) {
        let message = format!("a chip has a signal that is called {STEP} too");
        let about = About::Board(step.width.span);
        return Err(Unfit::new(about, message, "rename that one"));
    }
    let note = "high at the start of each line".to_owned();
    let wanted = Wanted::new(STEP, 1, note, step.pin.as_ref());
    Ok(Some(wanted.of_kind(Kind::OfLine)))
}

fn serial<'a>(pairing: &Pairing<'a>) -> Vec<Wanted<'a>> {
    let part = pairing.hookup.part;
    let port = &part.chip.port;
    let always_shares = port.sharing.is_some_and(|sharing| !sharing.optional);
    let mut wanted = Vec::new();
    for (index, name) in [port.pins.clock, port.pins.data, port.pins.latch]
        .iter()
        .enumerate()
    {
        let shared = part.shared_pins.get(index).filter(|_| always_shares);
        wanted.push(match shared {
            Some(pin) => Wanted::new(name, 0, format!("it is {pin} of the bus"), None),
            None => Wanted::new(name, 1, "serial".to_owned(), given_pin(pairing, name)),
        });
    }
    let answers_on_own_pin = matches!(
        port.answer(),
        Some(Answer::NextFrame { bus_pin: None } | Answer::SameFrame { two_way: false })
    );
    if answers_on_own_pin {
        let name = port.pins.data_out;
        let note = "serial, only for reads".to_owned();
        wanted.push(Wanted::new(name, 1, note, given_pin(pairing, name)));
    }
    wanted
}

/// Refuses a pin for a serial signal that has none of its own.
fn check_all_are_used(pairing: &Pairing<'_>, wanted: &[Wanted<'_>]) -> Result<(), Unfit> {
    let is_used = |pin: &At<u16>| {
        wanted
            .iter()
            .any(|one| one.connection.span == Some(pin.span))
    };
    for wire in &pairing.hookup.wiring.wires {
        if let Drive::Host { pin: Some(pin), .. } = &wire.drive
            && !is_used(pin)
        {
            let message = format!("`{}` has no pin of its own on this part", wire.name);
            return Err(Unfit::new(About::Board(pin.span), message, "leave it out"));
        }
    }
    Ok(())
}

/// The pins that the signals of one kind have so far.
fn pins_of<'w>(wanted: &'w [Wanted<'_>], kind: Kind) -> impl Iterator<Item = u16> + 'w {
    let own = wanted.iter().filter(move |one| one.kind == Some(kind));
    own.filter_map(|one| one.connection.pin)
}

fn run_of(pins: impl Iterator<Item = u16>) -> Option<RangeInclusive<u16>> {
    let pins: BTreeSet<u16> = pins.collect();
    Some(*pins.first()?..=*pins.last()?)
}

/// The pin from which on the rest of a kind's signals are placed: the lowest with which their run
/// has no signal of another kind in it, if there is one.
fn start_for(kind: Kind, wanted: &[Wanted<'_>], taken: &BTreeSet<u16>) -> u16 {
    let lacks_pin = |one: &&Wanted<'_>| one.kind == Some(kind) && one.lacks_pin();
    let count = wanted.iter().filter(lacks_pin).count();
    let others = [Kind::Running, Kind::Pausing, Kind::OfLine].into_iter();
    let others = others.filter(|other| *other != kind);
    let others: Vec<_> = others
        .filter_map(|other| run_of(pins_of(wanted, other)))
        .collect();
    let is_apart = |start: &u16| {
        let chosen = (*start..).filter(|pin| !taken.contains(pin)).take(count);
        let own = run_of(chosen.chain(pins_of(wanted, kind)));
        let overlaps = |other: &RangeInclusive<u16>| {
            let mut own = own.iter();
            own.any(|own| own.start() <= other.end() && other.start() <= own.end())
        };
        !others.iter().any(overlaps)
    };
    let beyond_all = taken.last().map_or(0, |last| last + 1);
    (0..=beyond_all).find(is_apart).unwrap_or(0)
}

/// Gives pins to the connections that have none.
fn choose(wanted: &mut [Wanted<'_>], mut taken: BTreeSet<u16>, has_pio: bool) {
    for index in 0..wanted.len() {
        if !wanted[index].lacks_pin() {
            continue;
        }
        let kind = wanted[index].kind.filter(|_| has_pio);
        let start = kind.map_or(0, |kind| start_for(kind, wanted, &taken));
        let connection = &mut wanted[index].connection;
        let pins = |first: u16| first..first + connection.pins;
        let is_free = |first: &u16| taken.range(pins(*first)).next().is_none();
        let first = (start..).find(is_free).unwrap_or(start);
        taken.extend(pins(first));
        connection.pin = Some(first);
    }
}

impl Pairing<'_> {
    /// Each bus, signal and serial pin, with the host's pins for it.
    pub fn connections(&self) -> Result<Vec<Connection>, Unfit> {
        let mut wanted = buses(self)?;
        wanted.extend(signals(self));
        wanted.extend(step(self)?);
        wanted.extend(serial(self));
        check_all_are_used(self, &wanted)?;

        let mut users: BTreeMap<u16, String> = BTreeMap::new();
        for Wanted {
            connection, given, ..
        } in &wanted
        {
            let Some(first) = given else {
                continue;
            };
            for pin in first.value..first.value + connection.pins {
                if let Some(other) = users.insert(pin, connection.name.clone()) {
                    let message = format!("pin {pin} is both {other} and {}", connection.name);
                    let help = "give one of them another pin, or none";
                    return Err(Unfit::new(About::Board(first.span), message, help));
                }
            }
        }
        let wiring = self.hookup.wiring;
        let mut taken: BTreeSet<u16> = users.into_keys().collect();
        if wiring.has_pico() {
            taken.extend(TAKEN_ON_A_PICO);
        }
        choose(&mut wanted, taken, wiring.host != Some(Host::Other));
        Ok(wanted.into_iter().map(|one| one.connection).collect())
    }
}
