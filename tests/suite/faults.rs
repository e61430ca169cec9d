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

/// Runs operation `$number`, or leaves its loop if there is none.
macro_rules! operation {
    ($driver:ident, $number:ident, $can:ident, $values:ident, $run:ident) => {{
        let chip = part::Spec::CHIP;
        let mut image = part::Spec::INIT;
        $values.iter().take(3).for_each(|&(slot, value)| chip.set(&mut image, slot, value));
        let special = (0..chip.slots.len()).filter_map(|slot| match chip.slots[slot] {
            about if about.resets_on.is_some() => Some((slot, about.init | about.resets_on?)),
            about if slot >= chip.stored && !about.is_readable() => Some((slot, 1 & about.fields)),
            _ => None,
        });
        let writes: Vec<_> = [$values[0], $values[$values.len() - 1]].map(|(slot, _)| (slot, chip.slots[slot].init)).into_iter().chain(special).collect();
        match $number {
            0 => $run!($driver.init()),
            1 => $run!($driver.apply(&Config::check(image).unwrap())),
            2 => operation!(@$can $driver, $run),
            number if number - 3 < writes.len() => $run!($driver.write(writes[number - 3].0, writes[number - 3].1)),
            _ => return,
        }
    }};
    (@reads $driver:ident, $run:ident) => { $run!($driver.verify()) };
    (@writes $driver:ident, $run:ident) => { true };
}

macro_rules! sweep {
    ($io:ident, $done:ident, $cut:ident, $new_model:ident, $can:ident, $($wiring:tt)*) => {
        let values = other_values::<part::Spec>();
        let (spare, spare_value) = values[values.len() - 2];
        for number in 0usize.. {
            for step in 0.. {
                let model = $new_model();
                let mut driver = Driver::<part::Spec, _, $io>::new(wire!(model, $($wiring)*));
                assert!($done!(driver.init()));
                values.iter().for_each(|&(slot, value)| assert!($done!(driver.write(slot, value))));
                macro_rules! run {
                    ($call:expr) => { $cut!(model, step, $call) };
                }
                if operation!(driver, number, $can, values, run) {
                    assert!(step > 0 || number == 2, "operation {number} has no steps");
                    break;
                }
                let case = format!("operation {number}, step {step}");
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
    assert_eq!(
        (
            afe.gain(Channel::Red).shadow(),
            afe.gain(Channel::Green).shadow()
        ),
        (None, Some(Gain::RESET))
    );
    afe.resync().unwrap();
    assert_eq!(model.register(4), Some(7));
}
