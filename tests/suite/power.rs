//! Power-down: the driver waits for the chip to wake, and the model does not convert meanwhile.

use afe_runtime::blocking::Transport;
use afe_runtime::part::Part;
use afe_runtime::sim::{Model, Violation};
use afe_runtime::units::Voltage;
use embedded_hal::delay::DelayNs;

use crate::rig::{afe, fastest, finish, poll};

const SIGNAL: Voltage = Voltage::from_milli(500);

fn converts<P: Part>(model: &Model<P>, channel: P::Channel) -> bool {
    let code = model.convert(channel, SIGNAL).unwrap();
    let checked = model.check();
    assert_eq!(
        code == 0,
        checked == Err(Violation::PoweredDown),
        "{code}, {checked:?}"
    );
    checked.is_ok()
}

/// The nanoseconds that a call takes.
fn timed<P: Part, T, E: std::fmt::Debug>(
    model: &Model<P>,
    call: impl FnOnce() -> Result<T, E>,
) -> u64 {
    let start = model.now();
    call().unwrap();
    model.now() - start
}

#[test]
fn the_lm9810_gets_50_us_and_only_when_it_wakes() {
    use afe_lm9810::{self as part, Channel, Settings, registers::Power};
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Lm9810::new(wire!(model, gated(pins)));
    let down = Power::INIT.with_down(true);
    assert!(
        timed(&model, || afe.init()) >= 50_000,
        "it may have been left powered down"
    );
    assert!(timed(&model, || afe.power().write(Power::INIT)) < 2_000);
    for by_apply in [false, true] {
        assert!(timed(&model, || afe.power().write(down)) < 2_000);
        assert!(!converts(&model, Channel::Red));
        let init = Settings::INIT.check().unwrap();
        let took = timed(&model, || {
            if by_apply {
                afe.apply(&init)
            } else {
                afe.power().write(Power::INIT)
            }
        });
        assert!((50_000..52_000).contains(&took), "{took}");
        assert!(converts(&model, Channel::Red));
    }
}

#[test]
fn the_xrd_gets_5_us_however_it_wakes() {
    use afe_xrd9816b::{self as part, Channel, registers::Config2};
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Xrd9816b::new_async(wire!(model, bus));
    let standby = Config2::RESET.with_standby(true);
    finish(afe.init()).unwrap();
    finish(afe.config2().write(standby)).unwrap();
    let took = timed(&model, || finish(afe.digital_reset()));
    assert!((5_000..6_000).contains(&took));
    assert!(converts(&model, Channel::Blue));

    // A future that is dropped during the wait leaves it to the next call.
    for polls in 1.. {
        finish(afe.config2().write(standby)).unwrap();
        if poll(afe.config2().write(Config2::RESET), polls).is_some() {
            break;
        }
        finish(afe.apply(&part::Settings::INIT.check().unwrap())).unwrap();
        assert!(converts(&model, Channel::Blue), "{polls}");
    }
}

#[test]
fn the_model_wakes_in_its_own_time() {
    use afe_xrd9814b::{self as part, Channel, modes::ParallelColor};
    let model = Model::<part::Spec>::new(fastest());
    let mut port = wire!(model, pins);
    for standby in [0x02, 0x00] {
        port.send(part::Spec::CHIP.port.frame.write(1, standby))
            .unwrap();
    }
    model.delay().delay_us(4);
    assert!(!converts(&model, Channel::Red));
    assert_eq!(model.bus::<ParallelColor>(&[7, 7, 7]).last(), Some(0));
    assert_eq!(model.check(), Err(Violation::PoweredDown));
    model.delay().delay_us(1);
    assert!(converts(&model, Channel::Red));
}

#[test]
fn each_part_stops_by_its_own_bit() {
    fn stops<P: Part<Periods = [u8; 3]>>(address: u32, value: u32) -> bool {
        let model = Model::<P>::new(fastest());
        model.corrupt(address, value);
        model.convert(P::CHANNELS[0], SIGNAL);
        model.check() == Err(Violation::PoweredDown)
    }
    assert!(stops::<afe_ad9826::Spec>(0, 0xFC) && !stops::<afe_ad9826::Spec>(0, 0xF8));
    assert!(stops::<afe_lm9823::Spec>(0, 0x63) && !stops::<afe_lm9823::Spec>(0, 0x62));
    assert!(stops::<afe_lm98503::Spec>(0xC, 0x4F) && !stops::<afe_lm98503::Spec>(0xC, 0x4E));
    // The WM8199's table 3: with SELPD set, EN has no effect and each block has its own bit.
    assert!(stops::<afe_wm8199::Spec>(1, 0x02) && !stops::<afe_wm8199::Spec>(1, 0x0A));
    let model = Model::<afe_wm8199::Spec>::new(fastest());
    model.corrupt(1, 0x0A);
    model.corrupt(9, 0x02);
    assert_eq!(
        afe_wm8199::Channel::ALL.map(|channel| converts(&model, channel)),
        [true, false, true]
    );
}

#[test]
fn encode_says_where_to_wait() {
    afe("encode lm9810 --init")
        .ok()
        .says(&["wait 50000 ns after frame 8"]);
    afe("encode xrd9814b config2.standby=true config2.standby=false")
        .ok()
        .says(&["wait 5000 ns after frame 2"]);
    assert_eq!(
        afe("encode xrd9814b config2.clamp_level=mv1300").ok().err,
        ""
    );
}
