//! What each network of a line begins with: the edges of the pixel, fixed, and the limits.

use afe_runtime::describe::pixel::{Length, Limit, Measure, Role};

use super::layout::Layout;
use crate::timing::builder::Builder;
use crate::timing::network::TICK;
use crate::timing::pairing::Pairing;
use crate::timing::pixel::Pixel;
use crate::timing::train::{Pulse, Train};
use crate::timing::unfit::Unfit;
use crate::timing::wires::Owner;

/// Places the edges of a line around those of a pixel.
pub struct Planner<'p, 'a> {
    pub pairing: &'p Pairing<'a>,
    pub pixel: &'p Pixel,
    pub hz: u32,
    pub layout: Layout,
}

pub fn round_up(ticks: i64, multiple: i64) -> i64 {
    (ticks + multiple - 1).div_euclid(multiple) * multiple
}

impl<'p, 'a> Planner<'p, 'a> {
    pub fn new(pairing: &'p Pairing<'a>, pixel: &'p Pixel, hz: u32) -> Self {
        Self {
            pairing,
            pixel,
            hz,
            layout: Layout::new(pairing),
        }
    }

    pub fn is_in_head(&self, wire: usize) -> bool {
        let own = &self.pairing.wires[wire];
        let starts_line = matches!(own.role, Role::Line | Role::Shutter);
        own.root == wire && own.owner == Owner::Sensor && starts_line
    }

    /// A network with the pixel's edges fixed. A signal that pauses counts as one long pulse, from
    /// its first edge after the pause to its last before the next.
    pub fn builder(&self, line: i64, pause: i64) -> Builder<'p, 'a> {
        let mut builder = Builder::new(self.pairing, self.hz, self.pixel.ticks);
        let wires = self.pairing.wires.iter().zip(&self.pixel.pulses);
        for ((wire, pulse), own) in wires.zip(&mut builder.pulses) {
            *own = *pulse;
            let Some(pulse) = pulse.filter(|_| wire.pauses) else {
                continue;
            };
            let period = pulse.lead.period;
            let at = |train: Train, ticks: i64| Train {
                ticks,
                period: line,
                ..train
            };
            *own = Some(Pulse {
                lead: at(pulse.lead, pause + pulse.lead.ticks.rem_euclid(period)),
                trail: at(pulse.trail, line - (-pulse.trail.ticks).rem_euclid(period)),
                ..pulse
            });
        }
        builder
    }

    /// Adds the marks, and the limits that the pixel has not seen to.
    pub fn add_limits(
        &self,
        builder: &mut Builder<'p, 'a>,
        with_periods: bool,
    ) -> Result<(), Unfit> {
        builder.copy_pulses();
        for (owner, waves) in self.pairing.sides() {
            for index in 0..waves.marks.len() {
                let in_pixel = self.pixel.marks[owner as usize][index];
                let count = builder.count_of(owner, index as u8);
                let count = count.filter(|count| in_pixel.is_none() || count.each_pixel);
                let in_line = count.and_then(|count| {
                    let start = builder.train(owner, count.after)?;
                    builder.counted(owner, count, start)
                });
                if let (Some(edge), Some(train)) = (in_line, in_pixel) {
                    builder.among(edge, train);
                }
                builder.marks[owner as usize].push(in_pixel.or(in_line));
            }
        }
        let mut of_pixel = Builder::new(self.pairing, self.hz, self.pixel.ticks);
        of_pixel.pulses.clone_from(&self.pixel.pulses);
        of_pixel.marks.clone_from(&self.pixel.marks);
        builder.add_limits(|owner, limit| {
            let is_period = matches!(limit.measure, Measure::Period(_));
            !of_pixel.has_events_of(owner, limit) && (with_periods || !is_period)
        })
    }

    /// The ticks of the least figures of the limits that are `wanted`.
    pub fn least_ticks(&self, wanted: impl Fn(Owner, Measure) -> bool) -> Vec<i64> {
        let margin = self.pairing.hookup.wiring.margin;
        let least = |(_, limit): (Owner, &Limit<'_>)| match limit.min {
            Some(Length::Picos(picos)) => self.ticks_in(picos.max(0) + margin) + 1,
            Some(Length::Periods { thousandths, .. }) => {
                (i64::from(thousandths) / 1_000 + 1) * self.pixel.pattern
            }
            None => 0,
        };
        let limits = self.pairing.limits();
        let limits = limits.filter(|(owner, limit)| wanted(*owner, limit.measure));
        limits.map(least).collect()
    }

    /// To the nearest tick.
    pub fn ticks_in(&self, picos: i64) -> i64 {
        ((i128::from(picos) * i128::from(self.hz) + TICK / 2) / TICK) as i64
    }
}
