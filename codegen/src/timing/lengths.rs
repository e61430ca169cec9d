//! The lengths of a pixel that are worth trying.

use afe_runtime::describe::pixel::{Force, Length, Limit, Measure};

use super::network::TICK;
use super::pairing::Pairing;
use crate::limits;
use crate::number::gcd;

/// Lengths in ticks.
pub struct Lengths {
    /// Each is a multiple of this, so that all cycles of a clock are alike.
    pub step: i64,
    /// What the limits on periods allow.
    pub shortest: i64,
    pub longest: i64,
    /// Beyond this, a longer pixel helps no limit.
    pub ample: i64,
}

fn least_common_multiple(one: i64, other: i64) -> i64 {
    one / gcd(one.into(), other.into()) as i64 * other
}

/// The least and the most that a limit requires, where they are times.
fn required_picos(limit: &Limit<'_>) -> [Option<i64>; 2] {
    [limit.min, limit.max].map(|length| match length {
        Some(Length::Picos(picos)) if limit.force != Force::Advice => Some(picos),
        _ => None,
    })
}

/// All the times that the samples, the bus and the board need, one after another.
fn sampling_picos(pairing: &Pairing<'_>) -> i64 {
    let wiring = pairing.hookup.wiring;
    let mut picos = pairing.valid_after() + wiring.bus.setup + wiring.bus.hold + 6 * wiring.margin;
    for sample in pairing.reference.iter().chain([&pairing.video]) {
        picos += sample.at.delay.abs() + sample.setup + sample.hold + wiring.settling;
    }
    if let Some(sensor) = pairing.sensor {
        for window in sensor.reference.iter().chain([&sensor.video]) {
            picos += window.from.delay.abs() + window.to.delay.abs();
        }
    }
    for wire in &pairing.wires {
        picos += wire.delay + 2 * wire.spread;
    }
    picos
}

impl Lengths {
    pub fn new(pairing: &Pairing<'_>, hz: u32) -> Self {
        // Every number of cycles divides a pixel of this length, so its periods come out exact.
        let all_cycles = (1..=16).chain([i64::from(pairing.clock_cycles())]);
        let unit = all_cycles.fold(1, least_common_multiple);
        let periods = (0..pairing.wires.len()).filter_map(|wire| pairing.period(wire, unit));
        let cycles: Vec<i64> = periods.map(|period| (unit / period).max(1)).collect();
        let step = cycles.iter().copied().fold(1, least_common_multiple);
        let ticks = |picos: i64| (i128::from(picos) * i128::from(hz) / TICK) as i64;

        let mut shortest = step;
        let mut longest = limits::PIXEL_TICKS;
        let mut in_a_row = ticks(sampling_picos(pairing)) + 2 * pairing.wires.len() as i64;
        for (owner, limit) in pairing.limits() {
            let [min, max] = required_picos(limit);
            in_a_row += ticks(min.unwrap_or(0).abs() + pairing.hookup.wiring.margin) + 1;
            if let Measure::Period(signal) = limit.measure
                && let Some(period) = pairing.period(pairing.wire(owner, signal), unit)
            {
                let pixel = |picos: i64| {
                    let whole = i128::from(ticks(picos)) * i128::from(unit);
                    (whole / i128::from(period)) as i64
                };
                shortest = shortest.max(min.map_or(0, pixel));
                longest = longest.min(max.map_or(i64::MAX, pixel));
            }
        }
        let shortest = (shortest + step - 1) / step * step;
        let most_cycles = cycles.iter().max().unwrap_or(&1);
        Self {
            step,
            shortest,
            longest: (longest / step * step).max(step),
            ample: shortest + 2 * in_a_row * most_cycles,
        }
    }

    /// The last that is worth trying when the shortest is sought.
    pub fn last(&self) -> i64 {
        self.longest.min(self.ample)
    }

    pub fn rising(&self) -> impl Iterator<Item = i64> + use<> {
        (self.shortest..=self.last()).step_by(self.step as usize)
    }

    /// Those around one, nearest first.
    pub fn around(&self, ticks: i64) -> impl Iterator<Item = i64> + use<> {
        let shortest = self.shortest;
        let start = ticks.min(self.longest).max(shortest);
        let last = self.longest.min(self.ample.max(start + 64 * self.step));
        let farthest = (last - start).max(start - shortest);
        let distances = (0..=farthest).step_by(self.step as usize);
        let both_ways = distances.flat_map(move |distance| [start + distance, start - distance]);
        let is_allowed = move |one: &i64| (shortest..=last).contains(one);
        both_ways.skip(1).filter(is_allowed)
    }
}
