//! What tests are built from: clocks, transports on the model, and the `afe` command.

use std::cell::RefCell;
use std::convert::Infallible;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use afe_runtime::blocking::{Shares, Transport};
use afe_runtime::part::{Part, Register};
use afe_runtime::units::Hertz;
use afe_runtime::{Blocking, Clocks, Driver, Frame};
use proptest::test_runner::{Config, RngSeed};

pub use crate::run::*;

/// Every clock at its top rate.
pub fn fastest<P: Part<Periods = [u8; N]>, const N: usize>() -> Clocks<P> {
    let limits = P::CHIP.clocks.iter().map(|clock| clock.max_hz);
    let rates: Vec<_> = limits.map(Hertz::from_hz).collect();
    Clocks::<P>::new(&rates).unwrap()
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Polls a future so many times at most, and then drops it.
pub fn poll<F: Future>(future: F, polls: usize) -> Option<F::Output> {
    let mut future = pin!(future);
    let mut context = Context::from_waker(Waker::noop());
    for _ in 0..polls {
        if let Poll::Ready(output) = future.as_mut().poll(&mut context) {
            return Some(output);
        }
    }
    None
}

pub fn finish<F: Future>(future: F) -> F::Output {
    poll(future, usize::MAX).unwrap()
}

/// Keeps the frames that a driver sends.
#[derive(Default)]
pub struct Tape {
    frames: RefCell<Vec<Frame>>,
}

pub struct Recorder<'a, P: Part> {
    tape: &'a Tape,
    clocks: Clocks<P>,
}

impl Tape {
    pub fn transport<P: Part<Periods = [u8; N]>, const N: usize>(&self) -> Recorder<'_, P> {
        self.at(fastest())
    }

    pub fn at<P: Part>(&self, clocks: Clocks<P>) -> Recorder<'_, P> {
        Recorder { tape: self, clocks }
    }

    pub fn take(&self) -> Vec<u64> {
        self.frames.take().into_iter().map(Frame::bits).collect()
    }
}

impl<P: Part> Transport<P> for Recorder<'_, P> {
    type Error = Infallible;

    fn clocks(&self) -> &Clocks<P> {
        &self.clocks
    }

    fn send(&mut self, frame: Frame) -> Result<(), Infallible> {
        self.tape.frames.borrow_mut().push(frame);
        Ok(())
    }

    fn pause(&mut self, _: u32) {}
}

impl<P: Part> Shares<P> for Recorder<'_, P> {
    fn hand_over(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn hold_off(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// Any register of a part, for tests that go through all of them.
#[derive(Clone, Copy)]
pub struct Raw<P>(pub u32, PhantomData<P>);

impl<P: Part> Register for Raw<P> {
    type Part = P;
    const SLOTS: std::ops::Range<usize> = 0..P::CHIP.slots.len();
    const FIELDS: u32 = u32::MAX;

    fn from_raw(raw: u32) -> Self {
        Self(raw, PhantomData)
    }

    fn raw(self) -> u32 {
        self.0
    }
}

/// A transport of some kind on a model, for the part that is in scope as `part`.
macro_rules! wire {
    ($model:ident, spi) => {{
        let clocks = wire!(@clocks);
        let device = $model.spi_device(wire!(@spi_mode), clocks.max_serial_clock());
        afe_runtime::transport::Spi::new(device, $model.delay(), clocks)
    }};
    ($model:ident, bus) => {{
        let bus = $model.spi_bus(wire!(@spi_mode), wire!(@clocks).max_serial_clock());
        wire!(@latched $model, Bus::new(bus))
    }};
    ($model:ident, pins) => {
        wire!(
            @latched $model,
            BitBang::with_input($model.clock(), $model.data(), $model.data_out())
        )
    };
    ($model:ident, two_way) => {
        wire!(@latched $model, TwoWay::new($model.clock(), $model.data()))
    };
    ($model:ident, gated($inner:tt)) => {
        afe_runtime::transport::Shared::gated(wire!($model, $inner), $model.gate())
    };
    ($model:ident, selected($inner:tt)) => {
        afe_runtime::transport::Shared::selected(wire!($model, $inner))
    };
    ($model:ident, read_back($mode:ident, $($inner:tt)*)) => {
        afe_runtime::transport::ReadBack::<part::modes::$mode, _, _>::new(
            wire!($model, $($inner)*),
            $model.pixel_port::<part::modes::$mode>(),
        )
    };
    (@clocks) => {
        $crate::rig::fastest::<part::Spec, _>()
    };
    (@spi_mode) => {
        <part::Spec as afe_runtime::part::Part>::CHIP.port.spi_mode()
    };
    (@latched $model:ident, $($wires:tt)*) => {
        afe_runtime::transport::Latched::new(
            afe_runtime::transport::wires::$($wires)*,
            $model.latch(),
            $model.delay(),
            wire!(@clocks),
        )
    };
}

/// Makes a test of `$case!(new_model, reads or writes, wiring)` for each part on each wiring.
///
/// A row is `test: part, reads or writes, [option of the model], wiring;`.
macro_rules! each_wiring {
    ($(#[$mark:meta])? $case:ident) => {
        each_wiring! { [$(#[$mark])?] $case:
            lm9810_pins: afe_lm9810, writes, [], gated(pins);
            lm9810_bus: afe_lm9810, writes, [], gated(bus);
            lm9820_pins: afe_lm9820, writes, [], gated(pins);
            lm9820_bus: afe_lm9820, writes, [], gated(bus);
            lm9823_spi: afe_lm9823, reads, [], spi;
            lm9823_bus: afe_lm9823, reads, [], bus;
            lm9823_pins: afe_lm9823, reads, [], pins;
            lm98503_spi: afe_lm98503, reads, [], spi;
            lm98503_bus: afe_lm98503, reads, [], bus;
            lm98503_pins: afe_lm98503, reads, [], pins;
            xrd9814b_spi: afe_xrd9814b, reads, [], read_back(ParallelColor, spi);
            xrd9814b_bus: afe_xrd9814b, reads, [], read_back(ByteMono, bus);
            xrd9814b_pins: afe_xrd9814b, writes, [], pins;
            xrd9814b_shared_pins: afe_xrd9814b, reads, [sharing_pins],
                read_back(ByteColor, selected(pins));
            xrd9816b_spi: afe_xrd9816b, reads, [], read_back(ByteColor, spi);
            xrd9816b_pins: afe_xrd9816b, reads, [], read_back(ParallelMono, pins);
            xrd9816b_shared_bus: afe_xrd9816b, reads, [sharing_pins],
                read_back(ParallelColor, selected(bus));
            ad9826_spi: afe_ad9826, reads, [with_data_resistor], spi;
            ad9826_bus: afe_ad9826, reads, [with_data_resistor], bus;
            ad9826_pins: afe_ad9826, writes, [], pins;
            ad9826_two_way: afe_ad9826, reads, [], two_way;
            wm8199_bus: afe_wm8199, reads, [], bus;
            wm8199_pins: afe_wm8199, reads, [], pins;
            backward_bus: crate::backward, writes, [], bus;
            backward_pins: crate::backward, writes, [], pins;
            backward_odd_spi: crate::backward_odd, reads, [], spi;
            backward_odd_pins: crate::backward_odd, reads, [], pins;
            wide_spi: crate::wide, reads, [], spi;
            wide_pins: crate::wide, reads, [], pins;
        }
    };
    (
        $marks:tt $case:ident:
        $($name:ident: $part:path, $can:ident, $option:tt, $kind:ident $(($($inner:tt)*))?;)*
    ) => {
        mod $case {
            use super::*;
            $(
                each_wiring! {
                    @test $marks $case, $name, $part, $can, $option, $kind $(($($inner)*))?
                }
            )*
        }
    };
    (
        @test [$(#[$mark:meta])?] $case:ident,
        $name:ident, $part:path, $can:ident, [$($option:ident)?], $($wiring:tt)*
    ) => {
        #[test]
        $(#[$mark])?
        fn $name() {
            use $part as part;
            let new_model = || afe_runtime::sim::Model::new(wire!(@clocks))$(.$option())?;
            $case!(new_model, $can, $($wiring)*);
        }
    };
}

macro_rules! if_reads {
    (reads, $then:block) => {
        $then
    };
    (writes, $then:block) => {};
}

/// A value for each stored slot that differs from `init`, breaks no rule and locks nothing.
pub fn other_values<P: Part>() -> Vec<(usize, u32)> {
    let mut image = P::INIT;
    let mut values = Vec::new();
    for slot in 0..P::CHIP.stored {
        let found =
            candidates::<P>(slot).find(|value| is_harmless_change::<P>(image, slot, *value));
        if let Some(value) = found {
            P::CHIP.set(image.as_mut(), slot, value);
            values.push((slot, value));
        }
    }
    values
}

/// A slot's `init`, scrambled in the bits that keep what a user writes.
fn candidates<P: Part>(slot: usize) -> impl Iterator<Item = u32> {
    let about = P::CHIP.slots[slot];
    let owned_by_driver = match P::CHIP.port.read_back_flag() {
        Some(flag) if usize::from(flag.slot) == slot => flag.mask(),
        _ => 0,
    };
    let free = about.fields & !about.self_clearing & !owned_by_driver;
    (1..200u32).map(move |attempt| {
        let noise = (attempt + slot as u32)
            .wrapping_mul(0x9E37_79B9)
            .rotate_left(13);
        about.init ^ (noise & free)
    })
}

fn is_harmless_change<P: Part>(mut image: P::Image, slot: usize, value: u32) -> bool {
    let chip = P::CHIP;
    let about = chip.slots[slot];
    chip.set(image.as_mut(), slot, value);
    let holds = |condition| chip.holds(image.as_ref(), condition);
    value != about.init
        && about.validate(value, about.fields).is_ok()
        && chip.broken_rule(image.as_ref()).is_none()
        && chip.locks.iter().all(|lock| !holds(lock.when))
        && chip.port.read.is_none_or(|read| holds(read.needs))
}

#[track_caller]
pub fn write_each<P: Part, T: Transport<P, Error: Debug>>(
    driver: &mut Driver<P, T, Blocking>,
    values: &[(usize, u32)],
) {
    for &(slot, value) in values {
        driver.write(slot, value).unwrap();
    }
}
