//! A failure or a dropped future at every step of every operation: the shadow is never wrong, the
//! host never fights the chip, and a resync restores every register.

use afe_runtime::part::{Part, access};
use afe_runtime::sim::{Model, Violation};
use afe_runtime::{Async, Blocking, Config, Driver};

use crate::rig::{Raw, finish, other_values, poll};

#[track_caller]
fn assert_honest<P: Part, T, M>(driver: &mut Driver<P, T, M>, model: &Model<P>, case: &str) {
    for (index, slot) in P::CHIP.slots[..P::CHIP.stored].iter().enumerate() {
        if let Some(known) = driver.handle::<Raw<P>, access::WriteOnly>(index).shadow() {
            assert_eq!(
                model.register(slot.address).unwrap() & slot.stable(),
                known.0 & slot.stable(),
                "{}: {case}",
                slot.name
            );
        }
    }
    assert_ne!(model.check(), Err(Violation::Contention), "{case}");
}

/// The settings that have the first three of these values.
fn config_with<P: Part<Image = [u8; N]>, const N: usize>(values: &[(usize, u32)]) -> Config<P> {
    let mut image = P::INIT;
    for &(slot, value) in values.iter().take(3) {
        P::CHIP.set(&mut image, slot, value);
    }
    Config::check(image).unwrap()
}

/// Two plain writes, and then each write that does more than store a value.
fn writes_to_cut<P: Part>(values: &[(usize, u32)]) -> Vec<(usize, u32)> {
    let chip = P::CHIP;
    let mut writes = Vec::new();
    for (slot, _) in [values[0], values[values.len() - 1]] {
        writes.push((slot, chip.slots[slot].init));
    }
    for (slot, about) in chip.slots.iter().enumerate() {
        if let Some(reset) = about.resets_on {
            writes.push((slot, about.init | reset));
        } else if slot >= chip.stored && !about.is_readable() {
            writes.push((slot, 1 & about.fields));
        }
    }
    writes
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Operation {
    Init,
    Apply,
    Verify,
    Write { slot: usize, value: u32 },
}

fn operations<P: Part>(values: &[(usize, u32)]) -> Vec<Operation> {
    let mut operations = vec![Operation::Init, Operation::Apply, Operation::Verify];
    for (slot, value) in writes_to_cut::<P>(values) {
        operations.push(Operation::Write { slot, value });
    }
    operations
}

/// A wiring that cannot read has nothing to cut.
macro_rules! verify {
    (reads, $call:expr) => {
        $call
    };
    (writes, $call:expr) => {
        true
    };
}

/// `$done!` makes a call in full, and `$cut!` cuts it at a step. Both say whether it succeeded.
macro_rules! sweep {
    ($io:ident, $done:ident, $cut:ident, $new_model:ident, $can:ident, $($wiring:tt)*) => {
        let values = other_values::<part::Spec>();
        let (spare, spare_value) = values[values.len() - 2];
        for operation in operations::<part::Spec>(&values) {
            for step in 0.. {
                let model = $new_model();
                let mut driver = Driver::<part::Spec, _, $io>::new(wire!(model, $($wiring)*));
                assert!($done!(driver.init()));
                for &(slot, value) in &values {
                    assert!($done!(driver.write(slot, value)));
                }

                let has_ended = match operation {
                    Operation::Init => $cut!(model, step, driver.init()),
                    Operation::Apply => $cut!(model, step, driver.apply(&config_with(&values))),
                    Operation::Verify => verify!($can, $cut!(model, step, driver.verify())),
                    Operation::Write { slot, value } => {
                        $cut!(model, step, driver.write(slot, value))
                    }
                };
                if has_ended {
                    assert!(
                        step > 0 || operation == Operation::Verify,
                        "{operation:?} has no steps"
                    );
                    break;
                }

                let case = format!("{operation:?}, step {step}");
                assert_honest(&mut driver, &model, &case);
                if step % 2 == 0 {
                    let _ = $done!(driver.write(spare, spare_value));
                    assert_honest(&mut driver, &model, &case);
                }
                assert!($done!(driver.resync()) && driver.is_synced(), "{case}");
                assert_honest(&mut driver, &model, &case);
                assert!($done!(driver.write(values[0].0, values[0].1)));
                assert_eq!(model.check(), Ok(()), "{case}");
            }
        }
    };
}

macro_rules! returns {
    ($call:expr) => {
        $call.is_ok()
    };
}

macro_rules! fails_at {
    ($model:ident, $step:ident, $call:expr) => {{
        $model.fail_after(Some($step));
        let done = $call.is_ok();
        $model.fail_after(None);
        done
    }};
}

macro_rules! failing {
    ($($case:tt)*) => { sweep!(Blocking, returns, fails_at, $($case)*) };
}
each_wiring!(failing);

macro_rules! finishes {
    ($call:expr) => {
        finish($call).is_ok()
    };
}

macro_rules! dropped_at {
    ($model:ident, $step:ident, $call:expr) => {
        poll($call, $step + 1).is_some_and(|done| done.is_ok())
    };
}

macro_rules! dropped {
    ($($case:tt)*) => { sweep!(Async, finishes, dropped_at, $($case)*) };
}
each_wiring!(dropped);

#[test]
fn a_transport_with_its_own_latch_forgets_only_one_register() {
    use afe_lm9823::{self as part, Channel, registers::Gain};
    let model = Model::<part::Spec>::new(crate::rig::fastest());
    let mut afe = part::Lm9823::new(wire!(model, pins));
    afe.init().unwrap();
    model.fail_after(Some(9));
    afe.gain(Channel::Red)
        .write(Gain::from_bits(7).unwrap())
        .unwrap_err();
    assert_eq!(afe.gain(Channel::Red).shadow(), None);
    assert_eq!(afe.gain(Channel::Green).shadow(), Some(Gain::RESET));
    afe.resync().unwrap();
    assert_eq!(model.register(4), Some(7));
}
