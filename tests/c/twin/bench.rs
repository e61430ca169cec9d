//! The Rust side: pins that write down what a driver does, and pass it on to the model.
//!
//! The C side writes the same lines, and is given the numbers after each `=` as its answers.

use std::cell::RefCell;
use std::fmt::Write;
use std::rc::Rc;

pub use afe_runtime::blocking::PixelBus;
pub use afe_runtime::decode::Word;
use afe_runtime::embedded_hal::delay::DelayNs;
use afe_runtime::embedded_hal::digital::{self, InputPin, OutputPin};
use afe_runtime::embedded_hal::spi::{self, SpiBus};
pub use afe_runtime::part::{Part, Register};
use afe_runtime::sim::Model;
pub use afe_runtime::transport::wires::{BitBang, Bus, Tristate, TwoWay};
pub use afe_runtime::transport::{Latched, ReadBack, Shared};
use afe_runtime::{BrokenRule, Clocks, Error, VerifyError};
pub use afe_runtime::units;

pub enum Step<'b> {
    Wait(u32),
    Set(usize, bool),
    Drive(usize, bool),
    Get(usize),
    Transfer(&'b mut [u8]),
    Corrupt(usize, u32),
}

type Chip = Box<dyn FnMut(Step<'_>) -> bool>;

pub fn chip<P: Part>(model: &'static Model<P>, clocks: Clocks<P>) -> Chip {
    let mut pins = [model.clock(), model.data(), model.latch(), model.gate(), model.gate()];
    let rate = clocks.max_serial_clock();
    Box::new(move |step| match step {
        Step::Wait(ns) => {
            model.delay().delay_ns(ns);
            true
        }
        Step::Set(pin, high) => pins[pin].set_state(high.into()).is_ok(),
        Step::Drive(pin, true) => pins[pin].drive().is_ok(),
        Step::Drive(pin, false) => pins[pin].release().is_ok(),
        Step::Get(3) => model.data_out().is_high().unwrap(),
        Step::Get(pin) => pins[pin].is_high().unwrap(),
        Step::Transfer(bytes) => {
            let mut bus = model.spi_bus(P::CHIP.port.spi_mode(), rate);
            bus.transfer_in_place(bytes).and(bus.flush()).is_ok()
        }
        Step::Corrupt(slot, value) => model.corrupt(P::CHIP.address(slot % P::CHIP.slots.len()), value),
    })
}

struct World {
    chip: Chip,
    log: String,
    /// The callbacks before one fails. Less than 0 is never.
    countdown: i64,
}

#[derive(Debug)]
pub struct Failed;

impl digital::Error for Failed {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl spi::Error for Failed {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

/// Any pin, the SPI controller, or the delay.
#[derive(Clone)]
pub struct Wire(Rc<RefCell<World>>, usize);

impl Wire {
    pub fn new(chip: Chip) -> Self {
        let log = String::new();
        Self(Rc::new(RefCell::new(World { chip, log, countdown: -1 })), 0)
    }

    pub fn pin(&self, pin: usize) -> Self {
        Self(self.0.clone(), pin)
    }

    fn note(&self, text: String) {
        self.0.borrow_mut().log += &text;
    }

    fn begin(&self, text: String) -> Result<(), Failed> {
        let mut world = self.0.borrow_mut();
        world.countdown -= 1;
        let fails = world.countdown == -1;
        write!(world.log, "\n{text}{}", if fails { " fails" } else { "" }).unwrap();
        if fails { Err(Failed) } else { Ok(()) }
    }

    fn step(&self, step: Step<'_>) -> bool {
        (self.0.borrow_mut().chip)(step)
    }

    fn turn(&self, drives: bool) -> Result<(), Failed> {
        // The controller has the clock and the data.
        for pin in if self.1 == CONTROLLER { 0..2 } else { self.1..self.1 + 1 } {
            self.begin(format!("drive {pin} {}", u8::from(drives)))?;
            self.step(Step::Drive(pin, drives));
        }
        Ok(())
    }

    /// Makes each call of a script, and returns all that was written down.
    pub fn play(&self, script: &str, call: &mut dyn FnMut([i64; 4]) -> (Outcome, bool)) -> String {
        for line in script.lines() {
            let numbers: Vec<i64> = line.split(' ').map(|one| one.parse().unwrap()).collect();
            let [which, a, b, c, countdown, upset] = numbers[..] else {
                panic!("{line}");
            };
            self.note(format!("\ncall {which} {a} {b} {c}"));
            self.0.borrow_mut().countdown = countdown;
            if upset > 0 {
                self.step(Step::Corrupt(upset as usize >> 8, upset as u32 & 0xFF));
            }
            let (outcome, is_synced) = call([which, a, b, c]);
            let text = match outcome {
                Ok(numbers) => "ok".to_owned() + &spaced(numbers),
                Err(Refusal(text)) => text.into(),
            };
            self.note(format!("\n-> {text}, synced {}", u8::from(is_synced)));
        }
        self.0.borrow().log.clone()
    }
}

pub const CONTROLLER: usize = 9;

fn spaced<N: std::fmt::Display>(numbers: impl IntoIterator<Item = N>) -> String {
    numbers.into_iter().map(|number| format!(" {number}")).collect()
}

impl digital::ErrorType for Wire {
    type Error = Failed;
}

impl spi::ErrorType for Wire {
    type Error = Failed;
}

impl OutputPin for Wire {
    fn set_low(&mut self) -> Result<(), Failed> {
        self.set_state(false.into())
    }

    fn set_high(&mut self) -> Result<(), Failed> {
        self.set_state(true.into())
    }

    fn set_state(&mut self, level: digital::PinState) -> Result<(), Failed> {
        self.begin(format!("set {} {}", self.1, u8::from(bool::from(level))))?;
        self.step(Step::Set(self.1, level.into()));
        Ok(())
    }
}

impl InputPin for Wire {
    fn is_high(&mut self) -> Result<bool, Failed> {
        self.begin(format!("get {}", self.1))?;
        let is_high = self.step(Step::Get(self.1));
        self.note(format!(" = {}", u8::from(is_high)));
        Ok(is_high)
    }

    fn is_low(&mut self) -> Result<bool, Failed> {
        self.is_high().map(|high| !high)
    }
}

impl Tristate<Failed> for Wire {
    fn drive(&mut self) -> Result<(), Failed> {
        self.turn(true)
    }

    fn release(&mut self) -> Result<(), Failed> {
        self.turn(false)
    }
}

impl DelayNs for Wire {
    fn delay_ns(&mut self, ns: u32) {
        if ns > 0 {
            self.note(format!("\nwait {ns}"));
            self.step(Step::Wait(ns));
        }
    }
}

impl SpiBus for Wire {
    fn read(&mut self, _: &mut [u8]) -> Result<(), Failed> {
        unreachable!()
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Failed> {
        self.transfer_in_place(&mut bytes.to_vec())
    }

    fn transfer(&mut self, _: &mut [u8], _: &[u8]) -> Result<(), Failed> {
        unreachable!()
    }

    fn transfer_in_place(&mut self, bytes: &mut [u8]) -> Result<(), Failed> {
        self.begin(format!("transfer{}", spaced(&*bytes)))?;
        self.step(Step::Transfer(bytes));
        self.note(format!(" ={}", spaced(bytes)));
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Failed> {
        Ok(())
    }
}

/// The model's pixel bus.
pub struct Sampler<B>(pub Wire, pub B);

impl<W: Word, B: PixelBus<W>> PixelBus<W> for Sampler<B> {
    type Error = Failed;

    fn sample(&mut self, words: &mut [W]) -> Result<(), Failed> {
        self.0.begin(format!("bus {}", words.len()))?;
        self.1.sample(words).or(Err(Failed))?;
        self.0.note(format!(" ={}", spaced(words.iter().map(|word| word.widen()))));
        Ok(())
    }
}

pub struct Refusal(std::borrow::Cow<'static, str>);
pub type Outcome = Result<Vec<i64>, Refusal>;
pub const RANGE: Refusal = Refusal(std::borrow::Cow::Borrowed("range"));
pub const UNKNOWN: Refusal = Refusal(std::borrow::Cow::Borrowed("unknown 0"));

impl From<BrokenRule> for Refusal {
    fn from(rule: BrokenRule) -> Self {
        Self(format!("rule{}", spaced(rule.message().bytes())).into())
    }
}

impl<E> From<Error<E>> for Refusal {
    fn from(error: Error<E>) -> Self {
        let text = match error {
            Error::Transport(_) => "port".into(),
            Error::Unknown { address, .. } => format!("unknown {address}"),
            Error::Rule(rule) => return rule.into(),
            Error::OutOfRange(_) => "range".into(),
            Error::Clock(_) => "clock".into(),
            Error::Invalid { address, value, .. } => format!("answer {address} {value}"),
            _ => unreachable!(),
        };
        Self(text.into())
    }
}

impl<P: Part, E> From<VerifyError<P, E>> for Refusal {
    fn from(error: VerifyError<P, E>) -> Self {
        match error {
            VerifyError::Driver(error) => error.into(),
            VerifyError::Differs(all) => {
                let each = all.iter().flat_map(|one| [one.address, one.wanted, one.found & 0xFF]);
                Self(format!("differs{}", spaced(each)).into())
            }
            _ => unreachable!(),
        }
    }
}

pub fn narrow<N: TryFrom<i64>>(number: i64) -> Result<N, Refusal> {
    N::try_from(number).or(Err(RANGE))
}

/// Settings that were given what does not fit are `None`.
pub fn stage<S>(settings: &mut Option<S>, change: impl FnOnce(S) -> Result<S, Refusal>) -> Vec<i64> {
    *settings = settings.take().and_then(|old| change(old).ok());
    Vec::new()
}

/// Decodes three pixels of random words.
pub fn decode<W: Word>(counts: [usize; 2], mut seed: i64, decoder: fn(&[W], &mut [u16])) -> Vec<i64> {
    let mut word = || {
        seed = (seed * 69_069 + 1) & 0xFFFF_FFFF;
        W::narrow((seed >> 16) as u16)
    };
    let words: Vec<W> = (0..3 * counts[0]).map(|_| word()).collect();
    let mut samples = vec![0; 3 * counts[1]];
    decoder(&words, &mut samples);
    samples.into_iter().map(i64::from).collect()
}
