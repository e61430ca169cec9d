//! The slow player, on pins that each take a while.

use std::cell::RefCell;
use std::convert::Infallible;
use std::time::Duration;

use afe_runtime::port::PlayError;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin};

use crate::chips::{Chips, chart, shade};
use crate::{slow, strip};

/// What setting one pin takes.
const PIN_NS: u32 = 60;

struct Port {
    chips: Chips,
    levels: u32,
}

struct Pin<'a>(&'a RefCell<Port>, u8);

impl ErrorType for Pin<'_> {
    type Error = Infallible;
}

impl Pin<'_> {
    fn set(&mut self, high: bool) -> Result<(), Infallible> {
        let port = &mut *self.0.borrow_mut();
        port.levels = port.levels & !(1 << self.1) | u32::from(high) << self.1;
        (port.chips.set)(port.levels);
        (port.chips.wait)(PIN_NS);
        Ok(())
    }
}

impl OutputPin for Pin<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set(false)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set(true)
    }
}

impl InputPin for Pin<'_> {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        let port = self.0.borrow();
        Ok((port.chips.read)() >> self.1 & 1 != 0)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

#[test]
fn it_gives_first_light() {
    let (model, chips) = chips!(slow, afe_tcd1708d, ["OS1" => 0], 0, chart(400));
    let levels = slow::TABLE.lead_in().next().unwrap().values[0];
    let port = RefCell::new(Port { chips, levels });
    let outputs = slow::OUTPUTS.map(|(_, pin)| Pin(&port, pin));
    let bus = std::array::from_fn(|bit| Pin(&port, bit as u8));
    let step = Duration::from_nanos((1_000 + 9 * PIN_NS).into());
    let mut player = slow::player(outputs, bus, model.delay(), step).unwrap();
    slow::driver([model.clock(), model.data(), model.latch()], &mut player).unwrap();

    let mut words = [0; slow::WORDS];
    let mut samples = [0; slow::SAMPLES];
    for line in 0..2 {
        assert_eq!(player.line(&mut words, 7), Ok(line));
        slow::DECODER.decode(&words, &mut samples).unwrap();
        for (x, sample) in samples[slow::ACTIVE].iter().enumerate() {
            let code = shade(2 * x, line as usize, None) * 400 * 65_536 / 4_000;
            assert!(sample.abs_diff(code as u16) <= 1, "{line} {x}");
        }
    }
    (port.borrow().chips.check)().unwrap();
    let short = player.line(&mut words[1..], 0).unwrap_err();
    assert_eq!(short.to_string(), "a line has 7594 words");
}

#[test]
fn a_step_that_breaks_a_limit_is_refused() {
    let (model, chips) = chips!(strip, afe_tcd1708d, ["OS1" => 0], 0, chart(400));
    let port = RefCell::new(Port { chips, levels: 0 });
    let with_step = |nanos| {
        let outputs = strip::OUTPUTS.map(|(_, pin)| Pin(&port, pin));
        let bus = std::array::from_fn(|bit| Pin(&port, bit as u8));
        strip::player(outputs, bus, model.delay(), Duration::from_nanos(nanos)).err()
    };
    // SH is high for 128 ticks, and the datasheet allows it 5000 ns.
    assert_eq!(with_step(37), None);
    assert!(matches!(
        with_step(40),
        Some(PlayError::TooSlow { limit: "t3", .. })
    ));
}
