//! Finding what stands in the way where there is no waveform, by trying without it.

use super::hookup::Hookup;
use super::pairing::Pairing;
use super::solution::Solution;
use super::solve::{Rates, attempt};
use super::unfit::{About, Unfit};
use crate::diagnostic::Span;
use crate::model::{BoardBus, Drive, Wiring};

/// A tick so fine that it is not what stands in the way of a waveform.
pub const FINE_TICK_HZ: u32 = 1_000_000_000;

/// Something that a board says, and the board without it.
struct Suspect {
    span: Span,
    help: &'static str,
    without: Wiring,
}

fn suspects(wiring: &Wiring) -> Vec<Suspect> {
    let mut all = Vec::new();
    let mut add = |span: Option<Span>, help: &'static str, remove: &dyn Fn(&mut Wiring)| {
        let mut without = wiring.clone();
        remove(&mut without);
        all.extend(span.map(|span| Suspect {
            span,
            help,
            without,
        }));
    };
    let shorter = "there is a waveform without this; give a shorter time";
    add(wiring.places.margin, shorter, &|one| one.margin = 0);
    add(wiring.places.settling, shorter, &|one| one.settling = 0);
    let of_bus = "there is a waveform without this; give shorter times, or a longer latency";
    add(wiring.places.bus, of_bus, &|one| {
        one.bus = BoardBus::default();
    });
    for (index, wire) in wiring.wires.iter().enumerate() {
        let help = match wire.drive {
            Drive::Host { .. } if wire.delay == 0 && wire.spread == 0 => continue,
            Drive::Host { .. } => shorter,
            Drive::Tied(_) | Drive::From { .. } => "give this signal a pin of its own",
        };
        add(Some(wire.name.span), help, &|one| {
            one.wires.remove(index);
        });
    }
    all
}

/// Puts the blame on what the board says, if there is a waveform without that; or on the
/// descriptions, if no tick helps.
fn blamed(pairing: &Pairing<'_>, rates: Rates, unfit: Unfit) -> Unfit {
    if !matches!(unfit.about, About::Tick | About::Part | About::Sensor) {
        return unfit;
    }
    let works = |wiring: &Wiring, rates: Rates| {
        let hookup = Hookup {
            wiring,
            ..pairing.hookup
        };
        Pairing::new(hookup).is_ok_and(|other| attempt(&other, rates).is_ok())
    };
    let mut suspects = suspects(pairing.hookup.wiring).into_iter();
    if let Some(found) = suspects.find(|one| works(&one.without, rates)) {
        return Unfit::new(About::Board(found.span), unfit.message, found.help);
    }
    let fine = Rates::fastest(FINE_TICK_HZ);
    if unfit.about != About::Tick || works(&Wiring::default(), fine) {
        return unfit;
    }
    let about = match pairing.sensor {
        Some(_) => About::Sensor,
        None => About::Part,
    };
    let help = "no tick helps, so look at those limits. One with `from` and `min` also keeps the \
                signal of `from` level until `to`, unless `steady` says otherwise. A pulse \
                that lasts for several pixels can be `during` a part of the line";
    Unfit::new(about, unfit.message, help)
}

/// The waveform with the fewest ticks in a pixel, or with the rate that is asked for, and then with
/// the most margin.
pub fn solve(pairing: &Pairing<'_>, rates: Rates) -> Result<Solution, Unfit> {
    attempt(pairing, rates).map_err(|unfit| blamed(pairing, rates, unfit))
}
