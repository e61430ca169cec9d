//! The driver's part in calibration: sending each setting, and asking for each line.

use crate::part::Part;

/// The bits of `slot` that hold any channel's gain or offset.
fn analog_mask<P: Part>(slot: usize) -> u32 {
    let masks = (0..P::CHANNELS.len()).map(|channel| P::CHIP.analog_mask(channel, slot));
    masks.fold(0, |all, mask| all | mask)
}

#[rustfmt::skip]
#[path = "blocking/run.rs"]
mod blocking;

mod asynch {
    use super::analog_mask;
    use crate::calibrate::error::CalibrationError;
    use crate::calibrate::goal::{Goal, Light};
    use crate::calibrate::levels::Levels;
    use crate::calibrate::search::{Search, Verdict};
    use crate::driver::state::Driver;
    use crate::error::Error;
    use crate::part::Part;
    use crate::transport::traits::Async;
    use crate::transport::traits::asynch::Transport;

    impl<P: Part, T: Transport<P>> Driver<P, T, Async> {
        /// Sends the gains and offsets of `next`.
        async fn adjust(&mut self, next: P::Image) -> Result<(), Error<T::Error>> {
            let slots = self.shadow.edit(next, analog_mask::<P>)?;
            self.flush(Some(slots)).await
        }

        /// Finds and sends settings that meet the goal, and returns how many lines that took. If
        /// there are none, it sends those that it began with.
        ///
        /// `afe` is the generated driver, which `capture` may use, and `driver` finds this in it.
        pub async fn calibrate<A, E>(
            afe: &mut A,
            driver: impl Fn(&mut A) -> &mut Self,
            goal: Goal,
            mut capture: impl AsyncFnMut(&mut A, Light, &mut Levels<P>) -> Result<(), E>,
        ) -> Result<usize, CalibrationError<P::Channel, T::Error, E>> {
            if !goal.suits(P::CHIP.max_code()) {
                return Err(CalibrationError::Goal);
            }
            let mut search = Search::<P>::new(goal, driver(afe).shadow.wanted);
            let outcome = loop {
                let image = search.probe();
                driver(afe).adjust(image).await?;
                let mut levels = Levels::EMPTY;
                if let Err(error) = capture(afe, search.light, &mut levels).await {
                    break Err(CalibrationError::Capture(error));
                }
                match search.record(image, &levels) {
                    None => {}
                    Some(Verdict::Solved(image)) => break Ok(image),
                    Some(Verdict::NoSamples) => break Err(CalibrationError::NoSamples),
                    Some(Verdict::Failed(channel, problem)) => {
                        break Err(CalibrationError::Channel(channel, problem));
                    }
                }
            };
            let last = *outcome.as_ref().unwrap_or(&search.before);
            driver(afe).adjust(last).await?;
            outcome.map(|_| search.lines)
        }
    }
}
