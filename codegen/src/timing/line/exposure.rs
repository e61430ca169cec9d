//! The line that gives an exposure: a longer one, a shutter, or a lamp that is lit for less.

use afe_runtime::describe::pixel::Role;

use super::body::{Line, Outcome};
use super::head::Head;
use super::planner::{Planner, round_up};
use crate::timing::builder::Named;
use crate::timing::network::TICK;
use crate::timing::unfit::{About, Unfit};
use crate::timing::words;

impl<'a> Planner<'_, 'a> {
    fn has(&self, wanted: impl Fn(Role) -> bool) -> bool {
        self.pairing.wires.iter().any(|wire| wanted(wire.role))
    }

    fn time(&self, ticks: i64) -> String {
        words::time(i128::from(ticks) * TICK / i128::from(self.hz))
    }

    /// `shortest` is the line with no exposure asked for.
    pub fn exposed(&self, shortest: &Line, picos: i64) -> Result<Line, Unfit> {
        let ticks = self.ticks_in(picos).max(1);
        self.exposed_for(shortest, ticks)?.map_err(|limits| {
            let colliding = Named::listed(&limits, self.pairing);
            let message = format!("an exposure of {} breaks {colliding}", words::time(picos));
            let help = match self.next_that_works(shortest, ticks) {
                Some(ticks) => format!("one of {} keeps them", self.time(ticks)),
                None => format!(
                    "with none asked for, it is {}",
                    self.time(shortest.exposure)
                ),
            };
            Unfit::new(About::Exposure, message, help)
        })
    }

    /// Looks between an exposure that is too short and that of the shortest line.
    fn next_that_works(&self, shortest: &Line, mut too_short: i64) -> Option<i64> {
        let mut found = None;
        let mut enough = shortest.exposure;
        while too_short + 1 < enough {
            let middle = too_short.midpoint(enough);
            if let Ok(Ok(line)) = self.exposed_for(shortest, middle) {
                enough = middle;
                found = Some(line.exposure);
            } else {
                too_short = middle;
            }
        }
        found
    }

    /// The line, or the limits that it would break.
    fn exposed_for(&self, shortest: &Line, ticks: i64) -> Result<Outcome<'a>, Unfit> {
        let head = Head {
            ticks: shortest.pause,
            pulses: shortest.pulses.clone(),
            shutter: None,
        };
        let pattern = self.pixel.pattern;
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
        Ok(outcome)
    }
}
