//! The line that gives an exposure: a longer one, a shutter, or a lamp that is lit for less.

use afe_runtime::describe::pixel::Role;

use super::body::Line;
use super::head::Head;
use super::planner::{Planner, round_up};
use crate::timing::builder::Named;
use crate::timing::network::TICK;
use crate::timing::unfit::{About, Unfit};
use crate::timing::words;

impl Planner<'_, '_> {
    fn has(&self, wanted: impl Fn(Role) -> bool) -> bool {
        self.pairing.wires.iter().any(|wire| wanted(wire.role))
    }

    fn time(&self, ticks: i64) -> String {
        words::time(i128::from(ticks) * TICK / i128::from(self.hz))
    }

    /// `shortest` is the line with no exposure asked for.
    pub fn exposed(&self, shortest: &Line, picos: i64) -> Result<Line, Unfit> {
        let head = Head {
            ticks: shortest.pause,
            pulses: shortest.pulses.clone(),
            shutter: None,
        };
        let pattern = self.pixel.pattern;
        let ticks = self.ticks_in(picos).max(1);
        let patterns = round_up(ticks - pattern / 2, pattern).max(pattern);
        let mut body = self.shortest(&head);
        let outcome = if self.has(|role| matches!(role, Role::Lamp(_))) {
            body.lit = Some(ticks);
            body.ticks += round_up((ticks - shortest.exposure).max(0), pattern);
            self.place(&head, body)?
        } else if patterns >= shortest.ticks {
            body.ticks = patterns;
            self.place(&head, body)?
        } else if self.has(|role| role == Role::Shutter) {
            self.with_shutter(Some(patterns))?
        } else {
            let message = format!(
                "the exposure is shorter than a line, which takes {}, and there is no shutter",
                self.time(shortest.ticks)
            );
            let help = "ask for that much or more, or for a higher pixel rate";
            return Err(Unfit::new(About::Exposure, message, help));
        };
        outcome.map_err(|limits| {
            let colliding = Named::listed(&limits, self.pairing);
            let message = format!("an exposure of {} breaks {colliding}", words::time(picos));
            let help = format!(
                "with none asked for, it is {}",
                self.time(shortest.exposure)
            );
            Unfit::new(About::Exposure, message, help)
        })
    }
}
