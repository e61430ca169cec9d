//! The host has each pin, and each state machine has a run of pins to itself.

use crate::host::plan::Plan;
use crate::host::score::Score;
use crate::timing::{About, Connection, Unfit};

/// What to tell one whose host is not an RP2040 or RP2350 at all.
pub const OTHER_HOST: &str = "for a host with no PIO, add `host: other`";

/// The outputs that one state machine sets, and the run of pins that they are in.
#[derive(Clone, Copy, Debug, Default)]
pub struct Group {
    /// A bit for each output of the score.
    pub mask: u32,
    pub first_pin: u8,
    pub pins: u8,
}

impl Group {
    /// Refuses a run in which another machine has a pin.
    pub fn new(score: &Score, mask: u32) -> Result<Self, Unfit> {
        let is_own = |index: &usize| mask >> index & 1 != 0;
        let mut own = (0..score.outputs.len()).filter(is_own);
        let Some(first) = own.next() else {
            return Ok(Self::default());
        };
        let last = own.next_back().unwrap_or(first);
        let [lowest, highest] = [first, last].map(|index| &score.outputs[index]);
        if let Some(index) = (first..last).find(|index| !is_own(index)) {
            let other = &score.outputs[index];
            let message = format!(
                "{} is on pin {}, between {} on {} and {} on {}, which another state machine sets",
                other.name, other.pin, lowest.name, lowest.pin, highest.name, highest.pin
            );
            let help = "keep three kinds of signal apart: those that always run, those that \
                        pause, and those of a line. With no `pin` at all, they are chosen so";
            let span = other.span.or(lowest.span).or(highest.span);
            return Err(Unfit::new(
                span.map_or(About::Part, About::Board),
                message,
                help,
            ));
        }
        Ok(Self {
            mask,
            first_pin: lowest.pin as u8,
            pins: (highest.pin - lowest.pin + 1) as u8,
        })
    }

    /// Some levels of the score, as the machine sets them.
    pub fn value(self, score: &Score, levels: u32) -> u32 {
        score.on_port(levels & self.mask) >> self.first_pin
    }
}

fn check_exists(plan: &Plan<'_, '_>, connection: &Connection) -> Result<(), Unfit> {
    let is_pico = plan.board.wiring.has_pico();
    let exists = |pin: &u16| match pin {
        23..=25 | 29 => !is_pico,
        _ => *pin < 30,
    };
    let first = connection.pin.unwrap_or(0);
    let Some(missing) = (first..first + connection.pins).find(|pin| !exists(pin)) else {
        return Ok(());
    };
    let (host, pins, count) = if is_pico {
        ("a Pico", "0 to 22 and 26 to 28", 26)
    } else {
        ("the host", "0 to 29", 30)
    };
    if let Some(span) = connection.span {
        let message = format!(
            "{} needs pin {missing}, and {host} has {pins}",
            connection.name
        );
        let help = format!("give one of those; a bare chip is `host: rp`, and {OTHER_HOST}");
        return Err(Unfit::new(About::Board(span), message, help));
    }
    let needed: u16 = plan.solved.connections.iter().map(|one| one.pins).sum();
    let message = format!(
        "no pin is left for {}: the board needs {needed}, and {host} has {count}",
        connection.name
    );
    let help = format!(
        "choose a mode with a narrower bus, wire fewer outputs with `inputs`, or make a signal on \
         the board with `same` or `opposite`; or, {OTHER_HOST}"
    );
    let span = plan.board.mode.as_ref().map(|mode| mode.span);
    Err(Unfit::new(
        span.map_or(About::Part, About::Board),
        message,
        help,
    ))
}

/// Refuses pins that the host lacks, and buses that one instruction cannot read. Returns the first
/// pin of the bus.
pub fn check(plan: &Plan<'_, '_>) -> Result<u8, Unfit> {
    for connection in &plan.solved.connections {
        check_exists(plan, connection)?;
    }
    let first = plan.solved.buses().find_map(|bus| bus.pin).unwrap_or(0);
    for (afe, bus) in plan.solved.buses().enumerate() {
        let expected = first + (afe * plan.lanes.spacing) as u16;
        if bus.pin != Some(expected) {
            let message = format!("{} is too far from the first to be read with it", bus.name);
            let help = format!("put it on pin {expected}, with `bus.pins`");
            let about = bus.span.map_or(About::Part, About::Board);
            return Err(Unfit::new(about, message, help));
        }
    }
    Ok(first as u8)
}
