//! The driver's part in calibration: sending each setting, and asking for each line.

use super::{Io, Transport};
use crate::calibrate::Light::{Dark, White};
use crate::calibrate::solver::{Channel, Setting, Solver};
use crate::calibrate::{CHANNELS, CalibrationError, Goal, Levels, Light, Problem};
use crate::part::Part;
use crate::{Driver, Error};

/// A pair of lines gives the gain; two dark ones at that gain measure the offset; and a last pair
/// corrects both. More follow only while some channel needs them.
const OPENING: [Light; 5] = [Dark, White, Dark, Dark, White];
const MOST_LINES: usize = 16;

/// Calls `visit` for each channel that has a solver, and sets what it returns in `image`.
fn each_channel<P: Part>(
    solvers: &mut [Option<Solver>; CHANNELS],
    image: &mut P::Image,
    mut visit: impl FnMut(usize, &mut Solver, &mut Channel<'_>) -> Setting,
) {
    for (index, solver) in solvers.iter_mut().enumerate().take(P::CHANNELS.len()) {
        if let (Some(solver), Some(mut channel)) =
            (solver, Channel::new(P::CHIP, image.as_mut(), index))
        {
            let setting = visit(index, solver, &mut channel);
            channel.set(setting);
        }
    }
}

#[allow(missing_docs)]
impl<P: Part, T: Transport<P>> Driver<P, T, Io> {
    waits! {
        /// Sends the gains and offsets of `next`.
        async fn adjust(&mut self, next: P::Image) -> Result<(), Error<T::Error>> {
            let touched = |slot| {
                let masks = (0..P::CHANNELS.len()).map(|channel| P::CHIP.analog_mask(channel, slot));
                masks.fold(0, |all, mask| all | mask)
            };
            let slots = self.shadow.edit(next, touched)?;
            wait!(self.flush(Some(slots)))
        }

        /// `afe` is the generated driver, which `capture` may use, and `driver` finds this in it.
        pub async fn calibrate<A: Sized, E: Sized>(
            afe: &mut A,
            driver: impl Fn(&mut A) -> &mut Self,
            goal: Goal,
            mut capture: callback!((&mut A, Light, &mut Levels<P>) -> Result<(), E>),
        ) -> Result<usize, CalibrationError<P::Channel, T::Error, E>> {
            if !goal.suits(P::CHIP.max_code()) {
                return Err(CalibrationError::Goal);
            }
            let (before, mut solvers) = (driver(afe).shadow.wanted, [Some(Solver::new(goal)); CHANNELS]);
            let (mut light, mut lines) = (Dark, 0);
            let (image, outcome) = loop {
                let mut image = before;
                each_channel::<P>(&mut solvers, &mut image, |_, solver, channel| solver.probe(channel, light));
                wait!(driver(afe).adjust(image))?;
                let mut levels = Levels::EMPTY;
                if let Err(error) = wait!(capture(afe, light, &mut levels)) {
                    break (before, Err(CalibrationError::Capture(error)));
                }
                lines += 1;
                let lost = solvers.iter().zip(&levels.0).any(|(solver, tally)| solver.is_some() && tally.count == 0);
                solvers.iter_mut().zip(&levels.0).for_each(|(solver, tally)| *solver = solver.filter(|_| tally.count > 0));
                if (lost && lines > 1) || solvers.iter().take(P::CHANNELS.len()).all(Option::is_none) {
                    break (before, Err(CalibrationError::NoSamples));
                }

                let (mut needed, mut failed) = (None, None);
                each_channel::<P>(&mut solvers, &mut image, |index, solver, channel| {
                    if let Some(tally) = levels.0.get(index) {
                        solver.record(channel, channel.setting(), light, *tally);
                    }
                    let solution = solver.solve(channel);
                    match solver.needs(channel, solution) {
                        None => failed = failed.or(solution.problem.map(|problem| (index, problem))),
                        Some(_) if lines >= MOST_LINES => failed = failed.or(Some((index, solution.problem.unwrap_or(Problem::Unsteady)))),
                        // Dark comes first, since a white line is read against it.
                        Some(light) => needed = needed.filter(|needed| *needed == Dark).or(Some(light)),
                    }
                    solution.setting
                });
                let opening = OPENING.get(lines).copied();
                match failed.and_then(|(index, problem)| Some((*P::CHANNELS.get(index)?, problem))) {
                    Some((channel, problem)) if lines > OPENING.len() || problem == Problem::NoLight => {
                        break (before, Err(CalibrationError::Channel(channel, problem)));
                    }
                    _ => {}
                }
                match opening.or(needed).or((lines == OPENING.len()).then_some(Dark)) {
                    Some(next) => light = next,
                    None => break (image, Ok(lines)),
                }
            };
            wait!(driver(afe).adjust(image))?;
            outcome
        }
    }
}
