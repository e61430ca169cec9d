//! One wiring, cut at each step of each call.

use std::fmt::Debug;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use afe_runtime::Clocks;
use afe_runtime::part::access;
use afe_runtime::sim::{Model, Violation};
use afe_runtime::units::Voltage;
use afe_runtime::{Async, Driver};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::calls::{AUTO, CONTROL, Call, DOWN, OFFSET, Port, Raw};
use crate::erased::{self, Erased};

#[derive(Clone, Copy, Debug)]
pub enum Cut {
    /// The HAL fails.
    Failure,
    /// The future is dropped.
    Drop,
}

pub struct Wiring<P: Port> {
    pub name: &'static str,
    pub cut: Cut,
    pub board: fn(Model<P>) -> Model<P>,
    pub port: for<'a> fn(&'a Model<P>) -> erased::Port<'a>,
}

pub fn clocks<P: Port>() -> Clocks<P> {
    Clocks::<P>::new(&[]).unwrap()
}

/// `None` if the future is still pending after so many polls.
fn poll(future: impl Future<Output = bool>, polls: usize) -> Option<bool> {
    let mut future = pin!(future);
    let mut context = Context::from_waker(Waker::noop());
    for _ in 0..polls {
        if let Poll::Ready(done) = future.as_mut().poll(&mut context) {
            return Some(done);
        }
    }
    None
}

struct Bench<'a, P: Port, const CONTAINS_FAULTS: bool> {
    model: &'a Model<P>,
    driver: Driver<P, Erased<'a, P, CONTAINS_FAULTS>, Async>,
}

impl<P: Port, const CONTAINS_FAULTS: bool> Bench<'_, P, CONTAINS_FAULTS> {
    /// Makes a call, and returns whether it succeeded. After any call, the shadow must be right.
    fn call(&mut self, call: Call, dice: u32, cut: Option<(Cut, usize)>, case: &dyn Debug) -> bool {
        let mut polls = usize::MAX;
        match cut {
            Some((Cut::Failure, step)) => self.model.fail_after(Some(step)),
            Some((Cut::Drop, step)) => polls = step + 1,
            None => {}
        }
        let done = poll(call.make(&mut self.driver, dice), polls);
        self.model.fail_after(None);
        self.assert_honest(case);
        done == Some(true)
    }

    fn shadow(&mut self, slot: usize) -> Option<u32> {
        let handle = self.driver.handle::<Raw<P>, access::WriteOnly>(slot);
        handle.shadow().map(|known| known.0)
    }

    fn assert_honest(&mut self, case: &dyn Debug) {
        let chip_owns_offset = self.model.register(CONTROL as u32).unwrap() & AUTO != 0;
        for (index, slot) in P::CHIP.slots[..P::CHIP.stored].iter().enumerate() {
            if let Some(known) = self.shadow(index) {
                let held = self.model.register(slot.address).unwrap();
                assert_eq!(
                    known & slot.stable(),
                    held & slot.stable(),
                    "{}: {case:?}",
                    slot.name
                );
                assert!(
                    index != OFFSET || !chip_owns_offset,
                    "the chip owns the offset: {case:?}"
                );
            }
        }
        assert_ne!(self.model.check(), Err(Violation::Contention), "{case:?}");
    }

    /// Once a write has gone through, a chip that the shadow has as powered must be awake.
    fn assert_awake(&mut self, case: &dyn Debug) {
        let control = self.shadow(CONTROL);
        if control.is_some_and(|control| control & DOWN == 0) {
            self.model.convert(P::CHANNELS[0], Voltage::from_milli(1));
            assert_eq!(self.model.check(), Ok(()), "{case:?}");
        }
    }
}

/// The arguments of the calls in one case.
#[derive(Clone, Copy, Debug)]
struct Dice {
    start: u32,
    first: u32,
    then: u32,
    write: u32,
}

/// Cuts `first` at `step` and goes on with `then`. Returns whether `first` had ended by that step.
fn run_case<P: Port, const CONTAINS_FAULTS: bool>(
    wiring: &Wiring<P>,
    first: Call,
    step: usize,
    then: Call,
    dice: Dice,
) -> bool {
    let case = &(wiring.name, wiring.cut, first, step, then, dice);
    let model = (wiring.board)(Model::new(clocks()));
    let port = Erased::<P, CONTAINS_FAULTS> {
        steps: (wiring.port)(&model).steps,
        clocks: clocks(),
    };
    let mut bench = Bench {
        model: &model,
        driver: Driver::new(port),
    };
    // The offset stays unlocked, so that no first call is refused.
    assert!(
        bench.call(Call::Apply, dice.start & !AUTO, None, case),
        "{case:?}"
    );
    if bench.call(first, dice.first, Some((wiring.cut, step)), case) {
        return true;
    }
    bench.call(then, dice.then, None, case);
    // What the cut has left on the pins may show only in a later frame, or a later handing over.
    // A write is refused while the read-back flag is not known, unless it is to the flag's
    // register.
    let written = bench.call(Call::Write, dice.write, None, case)
        || bench.call(Call::WriteControl, dice.write, None, case);
    assert!(written, "{case:?}");
    bench.assert_awake(case);
    assert!(bench.call(Call::Stream, 0, None, case), "{case:?}");
    if dice.write >> 29 == 0 {
        assert!(
            bench.call(Call::Resync, 0, None, case) && bench.driver.is_synced(),
            "{case:?}"
        );
        bench.assert_awake(case);
    }
    false
}

/// A write is followed by every call at each of its steps. The other calls are made of the same
/// steps, and are followed by one call at each, at random.
pub fn check<P: Port>(wiring: &Wiring<P>) {
    let contains_faults = (wiring.port)(&Model::new(clocks())).contains_faults;
    let run_case = if contains_faults {
        run_case::<P, true>
    } else {
        run_case::<P, false>
    };
    let mut random = TestRng::from_seed(RngAlgorithm::XorShift, &[7; 16]);
    for first in Call::ALL {
        let steps = (0..2_000).position(|step| {
            let any = random.random_range(0..Call::ALL.len());
            let followers = if first == Call::Write {
                &Call::ALL[..]
            } else {
                &Call::ALL[any..=any]
            };
            // The call's own arguments decide how many steps it has, so they stay the same.
            let own = (first as u32 + 1).wrapping_mul(0x9E37_79B9) >> 7;
            let mut has_ended = false;
            for &then in followers {
                let dice = Dice {
                    start: random.random(),
                    first: own,
                    then: random.random(),
                    write: random.random(),
                };
                has_ended |= run_case(wiring, first, step, then, dice);
            }
            has_ended
        });
        assert!(
            steps.is_some(),
            "{first:?} never succeeds on {}",
            wiring.name
        );
        assert!(
            first != Call::Write || steps > Some(1),
            "nothing is cut on {}",
            wiring.name
        );
    }
}
