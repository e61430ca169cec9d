//! The signals of a part and a sensor as one list, with the way in which the board makes each.

use afe_runtime::describe::pixel::{Role, Waves};

use super::hookup::Hookup;
use super::unfit::{About, Unfit};
use crate::diagnostic::{At, Span};
use crate::model::{self, Drive, Fault, Part};
use crate::names;

/// The chip that a signal or a limit belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Part,
    Sensor,
}

/// How a signal is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Made {
    /// By a pin of the host.
    ByHost {
        /// Whether a driver inverts it on its way.
        inverts: bool,
    },
    /// By tying it to its idle level.
    Tied,
    /// On the board, from another signal.
    From { wire: usize, inverts: bool },
}

/// One signal. The part's come first, and then the sensor's.
#[derive(Clone, Debug)]
pub struct Wire {
    /// Its name in the datasheet. A sensor's has `SENSOR_` before it if the part has it too.
    pub name: String,
    pub owner: Owner,
    /// Its index among its owner's signals.
    pub signal: u8,
    pub made: Made,
    /// The wire whose pulses it has in the end, which may be itself.
    pub root: usize,
    /// Whether it is the opposite of that.
    pub inverts: bool,
    /// What that wire does.
    pub role: Role,
    pub pauses: bool,
    pub idles_high: bool,
    /// From the tick to the chip's pin, and how far that may be off, in picoseconds.
    pub delay: i64,
    pub spread: i64,
}

/// The names of the part's serial pins.
fn serial_pins<'a>(part: &Part<'a>) -> [&'a str; 4] {
    let pins = part.chip.port.pins;
    [pins.clock, pins.data, pins.latch, pins.data_out]
}

/// What the board says of a pin.
pub fn on_board<'a>(hookup: &Hookup<'a>, name: &str) -> Option<&'a model::Wire> {
    let mut wires = hookup.wiring.wires.iter();
    wires.find(|wire| names::key(&wire.name) == names::key(name))
}

/// What a signal is called among those of both chips.
pub fn wire_name(part: &Part<'_>, owner: Owner, name: &str) -> String {
    let of_part = part.pixel_side.iter().flat_map(|side| &side.signals);
    let mut taken = of_part
        .map(|signal| signal.name.as_str())
        .chain(serial_pins(part));
    if owner == Owner::Sensor && taken.any(|own| names::key(own) == names::key(name)) {
        format!("SENSOR_{name}")
    } else {
        name.to_owned()
    }
}

/// The wires as the descriptions have them.
fn add_described(hookup: &Hookup<'_>, wires: &mut Vec<Wire>, waves: &Waves<'_>, owner: Owner) {
    for (signal, described) in (0..).zip(waves.signals) {
        let shape = described.shape(&hookup.situation());
        wires.push(Wire {
            name: wire_name(hookup.part, owner, described.name),
            owner,
            signal,
            made: Made::ByHost { inverts: false },
            root: wires.len(),
            inverts: false,
            role: shape.role,
            pauses: shape.pauses,
            idles_high: shape.idle.is_high(),
            delay: 0,
            spread: 0,
        });
    }
}

/// The wire that one follows at once, and whether it is its opposite.
fn described_source(wires: &[Wire], index: usize) -> Option<(usize, bool)> {
    let base = index - usize::from(wires[index].signal);
    match wires[index].role {
        Role::Same(signal) => Some((base + usize::from(signal), false)),
        Role::Opposite(signal) => Some((base + usize::from(signal), true)),
        _ => None,
    }
}

fn find(wires: &[Wire], name: &At<String>) -> Result<usize, Unfit> {
    let names = wires.iter().map(|wire| wire.name.as_str());
    Fault::find("signal", name, names).map_err(|fault| Unfit::at(name.span, fault))
}

fn refuse<T>(span: Span, message: &str, help: &str) -> Result<T, Unfit> {
    Err(Unfit::new(About::Board(span), message, help))
}

/// Gives a wire what the board says of it.
fn apply(wires: &mut [Wire], given: &model::Wire) -> Result<(), Unfit> {
    let index = find(wires, &given.name)?;
    let made = match &given.drive {
        Drive::Host { inverts, .. } => Made::ByHost { inverts: *inverts },
        Drive::From { signal, inverts } => Made::From {
            wire: find(wires, signal)?,
            inverts: *inverts,
        },
        Drive::Tied(high) => {
            let wire = &mut wires[index];
            if wire.owner == Owner::Sensor && matches!(wire.role, Role::Line | Role::Shutter) {
                let message = "the sensor starts no line without this signal";
                return refuse(given.name.span, message, "give it a pin");
            }
            if wire.role == Role::Tied && wire.idles_high != *high {
                let message = "with these settings, this must be at the other level";
                return refuse(given.name.span, message, "tie it there, or give it a pin");
            }
            wire.role = Role::Tied;
            wire.idles_high = *high;
            Made::Tied
        }
    };
    wires[index].made = made;
    wires[index].delay = given.delay;
    wires[index].spread = given.spread;
    Ok(())
}

/// Follows a wire to its root, by the board if `by_board` and else by the descriptions alone.
/// `None` if that goes in a circle.
fn follow(wires: &[Wire], index: usize, by_board: bool) -> Option<Wire> {
    let mut wire = wires[index].clone();
    let mut shares_path = true;
    for _ in 0..=wires.len() {
        let (source, inverts) = match wires[wire.root].made {
            Made::From { wire, inverts } if by_board => (wire, inverts),
            _ => match described_source(wires, wire.root) {
                Some(source) => {
                    shares_path = false;
                    source
                }
                None => {
                    let root = &wires[wire.root];
                    wire.role = root.role;
                    wire.pauses = root.pauses;
                    wire.idles_high = root.idles_high != wire.inverts;
                    return Some(wire);
                }
            },
        };
        if shares_path {
            wire.delay += wires[source].delay;
            wire.spread += wires[source].spread;
        }
        wire.root = source;
        wire.inverts ^= inverts;
    }
    None
}

/// Refuses a signal that the board makes from one which pulses otherwise.
fn check_made(hookup: &Hookup<'_>, wires: &[Wire], index: usize, cycles: u8) -> Result<(), Unfit> {
    let (Made::From { .. }, Some(given)) =
        (wires[index].made, on_board(hookup, &wires[index].name))
    else {
        return Ok(());
    };
    let span = given.name.span;
    let (Some(made), Some(described)) = (follow(wires, index, true), follow(wires, index, false))
    else {
        return refuse(
            span,
            "this signal is made from itself",
            "give one of them a pin",
        );
    };
    let plain = |role: Role| match role {
        Role::Clock => Role::Pixel(cycles),
        other => other,
    };
    if plain(made.role) != plain(described.role) {
        let message = "this signal does not pulse as often as the one that it is made from";
        return refuse(span, message, "make it from another, or give it a pin");
    }
    let source = follow(wires, described.root, true);
    let agrees = source.is_some_and(|source| {
        source.root == made.root && (source.inverts != described.inverts) == made.inverts
    });
    if !agrees {
        let relation = if described.inverts {
            "the opposite of"
        } else {
            "the same as"
        };
        let help = format!("it must be {relation} `{}`", wires[described.root].name);
        return refuse(span, "this is not how the datasheet has this signal", &help);
    }
    Ok(())
}

/// `cycles` are those of the bus's clock in a pixel.
pub fn wires(hookup: &Hookup<'_>, part: &Waves<'_>, cycles: u8) -> Result<Vec<Wire>, Unfit> {
    let mut wires = Vec::new();
    add_described(hookup, &mut wires, part, Owner::Part);
    if let Some(sensor) = hookup.sensor {
        add_described(hookup, &mut wires, &sensor.sensor.waves, Owner::Sensor);
    }
    for wire in wires.iter_mut().filter(|wire| wire.role == Role::Tied) {
        wire.made = Made::Tied;
    }
    let serial = serial_pins(hookup.part).map(names::key);
    for given in &hookup.wiring.wires {
        if !serial.contains(&names::key(&given.name)) {
            apply(&mut wires, given)?;
        } else if !matches!(given.drive, Drive::Host { .. }) {
            return refuse(given.name.span, "this is a serial pin", "give it a `pin`");
        } else if given.delay != 0 || given.spread != 0 {
            let message = "the serial port's waits take no account of a pin's delay";
            let help = "leave it out, and give the serial pins paths that are equally slow";
            return refuse(given.name.span, message, help);
        }
    }
    for index in 0..wires.len() {
        check_made(hookup, &wires, index, cycles)?;
    }
    let followed = (0..wires.len()).map(|index| follow(&wires, index, true));
    Ok(followed.flatten().collect())
}
