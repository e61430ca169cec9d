//! A program written against the first release. Do not edit it.

use std::cell::RefCell;
use std::convert::Infallible;
use std::error::Error as StdError;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use afe_runtime::calibrate::{CalibrationError, Goal, Light, Problem};
use afe_runtime::correct::Correction;
use afe_runtime::decode::LengthError;
use afe_runtime::embedded_hal::digital::{ErrorType, OutputPin};
use afe_runtime::int::{Index, SignMagnitude, u5};
use afe_runtime::part::{HasSelect, Mode, Part, TakesBytes};
use afe_runtime::sim::{self, Injected, Model, Violation};
use afe_runtime::transport::wires::{BitBang, Bus, Tristate, TwoWay};
use afe_runtime::transport::{Latched, LatchedError, ReadBack, Shared, Spi};
use afe_runtime::units::{Decibels, Hertz, Ratio, Voltage};
use afe_runtime::{Clocks, Error, Frame, VerifyError, asynch, blocking, config, fit};

afe_macros::chip!("ad9826.yaml");
afe_macros::chip!("lm9810.yaml");
afe_macros::chip!("lm9823.yaml");
afe_macros::chip!("lm98503.yaml");
afe_macros::chip!("wm8199.yaml");
afe_macros::chip!("xrd9814b.yaml");

type Outcome = Result<(), Box<dyn StdError>>;

/// A transport of the user's own, as to an FPGA. It keeps the frames.
struct Bridge<'a, P: Part> {
    frames: &'a RefCell<Vec<Frame>>,
    clocks: Clocks<P>,
}

impl<P: Part> blocking::Transport<P> for Bridge<'_, P> {
    type Error = Infallible;
    const CONTAINS_FAULTS: bool = true;

    fn clocks(&self) -> &Clocks<P> {
        &self.clocks
    }

    fn send(&mut self, frame: Frame) -> Result<(), Infallible> {
        self.frames.borrow_mut().push(frame);
        Ok(())
    }

    fn pause(&mut self, _ns: u32) {}
}

impl<P: Part> blocking::Readable<P> for Bridge<'_, P> {
    fn exchange(&mut self, frame: Frame, _latch: bool) -> Result<u32, Infallible> {
        self.frames.borrow_mut().push(frame);
        Ok(0)
    }
}

impl<P: Part> blocking::Shares<P> for Bridge<'_, P> {
    fn hand_over(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn hold_off(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

impl<P: Part> asynch::Transport<P> for Bridge<'_, P> {
    type Error = Infallible;

    fn clocks(&self) -> &Clocks<P> {
        &self.clocks
    }

    async fn send(&mut self, frame: Frame) -> Result<(), Infallible> {
        self.frames.borrow_mut().push(frame);
        Ok(())
    }

    async fn pause(&mut self, _ns: u32) {}
}

/// A pin of the user's own that can be let go.
struct Flex<'a, P: Part>(sim::Pin<'a, P>);

impl<P: Part> ErrorType for Flex<'_, P> {
    type Error = Injected;
}

impl<P: Part> OutputPin for Flex<'_, P> {
    fn set_low(&mut self) -> Result<(), Injected> {
        self.0.set_low()
    }

    fn set_high(&mut self) -> Result<(), Injected> {
        self.0.set_high()
    }
}

impl<P: Part> Tristate<Injected> for Flex<'_, P> {
    fn drive(&mut self) -> Result<(), Injected> {
        self.0.drive()
    }

    fn release(&mut self) -> Result<(), Injected> {
        self.0.release()
    }
}

/// A pixel bus of the user's own.
struct Idle;

impl blocking::PixelBus<u8> for Idle {
    type Error = Infallible;

    fn sample(&mut self, words: &mut [u8]) -> Result<(), Infallible> {
        words.fill(0);
        Ok(())
    }
}

fn block_on<F: Future>(future: F) -> F::Output {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return output;
        }
    }
}

fn show(name: &str, frames: &RefCell<Vec<Frame>>) {
    let frames = frames.take();
    let bits: Vec<String> = frames.iter().map(|frame| format!("{:X}", frame.bits())).collect();
    println!("{name}, {} bits: {}", frames[0].width(), bits.join(" "));
}

/// Starts a part and sets it up, once from the generated crate and once from the macro.
macro_rules! frames {
    ($made:ident, $expanded:ident: $($rest:tt)*) => {
        frames!(@$made: $($rest)*);
        frames!(@$expanded: $($rest)*);
    };
    (@$part:ident: $driver:ident($($mhz:literal),*), $mode:ident) => {{
        let frames = RefCell::new(Vec::new());
        let clocks = $part::clocks($(Hertz::from_mhz($mhz)),*)?;
        let mut afe = $part::$driver::new(Bridge { frames: &frames, clocks });
        afe.init()?;
        afe.set_mode::<$part::modes::$mode>()?;
        let channel = $part::Channel::ALL[1];
        let gain = afe.set_gain(channel, Decibels::from_milli(8_000))?;
        let offset = afe.set_offset(channel, Voltage::from_milli(-40)).ok();
        show(stringify!($part), &frames);
        println!("  {gain} {:?} {:?}", offset.map(Voltage::micro), afe.settings().latency::<$part::modes::$mode>());
    }};
}

fn own_transport() -> Outcome {
    frames!(afe_ad9826, ad9826: Ad9826(6), ColorBgr);
    frames!(afe_lm9810, lm9810: Lm9810(24, 6), Mclk);
    frames!(afe_lm9820, lm9820: Lm9820(24, 6), Packed);
    frames!(afe_lm9823, lm9823: Lm9823(12), Mono2);
    frames!(afe_lm98503, lm98503: Lm98503(18), Parallel);
    frames!(afe_wm8199, wm8199: Wm8199(24), NibbleMono2);
    frames!(afe_xrd9814b, xrd9814b: Xrd9814b(6), ByteMono);
    frames!(afe_xrd9816b, xrd9816b: Xrd9816b(6), ParallelColor);

    let frames = RefCell::new(Vec::new());
    let clocks = wm8199::clocks(Hertz::from_mhz(24))?;
    let mut afe = wm8199::Wm8199::new_async(Bridge { frames: &frames, clocks });
    block_on(async {
        afe.software_reset().await?;
        afe.gain_all().write(wm8199::registers::Gain::RESET.with_pga(0x4B)).await?;
        afe.setup1().modify(|setup| setup.with_cds(false)).await
    })?;
    show("async", &frames);

    let bridge = Bridge { frames: &frames, clocks: xrd9816b::clocks(Hertz::from_mhz(6))? };
    let mut afe = xrd9816b::Xrd9816b::new(ReadBack::<xrd9816b::modes::ByteColor, _, _>::new(bridge, Idle));
    afe.digital_reset().unwrap_err();
    afe.init()?;
    frames.take();
    afe.gain(xrd9816b::Channel::Blue).read()?;
    show("read back", &frames);
    Ok(())
}

fn on_spi<P: HasSelect + TakesBytes>(
    chip: &Model<P>,
    mode: afe_runtime::embedded_hal::spi::Mode,
    clocks: Clocks<P>,
) -> Spi<P, sim::SpiDevice<'_, P>, sim::Delay<'_, P>> {
    Spi::new(chip.spi_device(mode, clocks.max_serial_clock()), chip.delay(), clocks)
}

fn words<P: Part, D: Mode<P>>(chip: &Model<P>, samples: &[u16]) -> Vec<D::Word> {
    chip.bus::<D>(samples).collect()
}

fn driver_and_model() -> Outcome {
    use afe_lm9823::modes::{Color6, Mono2};
    use afe_lm9823::registers::{Boost, Cds, Gain, Offset};
    use afe_lm9823::{Channel, Config, Lm9823, Settings};

    const GAIN: Gain = Gain::RESET.with_boost(Boost::X3).with_pga(fit!(u5, 12));
    const MONO: Config = config!(Settings::INIT.with_mode::<Mono2>().with_gain(Channel::Red, GAIN));

    let clocks = afe_lm9823::clocks(Hertz::from_mhz(12))?;
    assert!(clocks.max_serial_clock() <= afe_lm9823::MAX_SERIAL_CLOCK);
    let chip = Model::new(clocks).seeded(1).with_input_noise(Voltage::from_micro(10));
    let mut afe = Lm9823::new(on_spi(&chip, afe_lm9823::SPI_MODE, clocks));
    assert!(matches!(afe.sample_mode().modify(|mode| mode), Err(Error::Unknown { address: 0, .. })));
    afe.init()?;
    afe.sample_mode().modify(|mode| mode.with_cds(Cds::Disabled))?;
    afe.offset(Channel::Blue).write(Offset::RESET.with_dac(SignMagnitude::try_new(-12)?))?;
    println!("{:?} {:?}", chip.register(3), afe.offset(Channel::Blue).read()?.dac().value());
    assert!(matches!(afe.set_gain(Channel::Red, Ratio::from_milli(20_000)), Err(Error::OutOfRange(_))));

    let mut line = [0; 3 * 16];
    let mut capture = |white: i32, light: Light, levels: &mut afe_runtime::calibrate::Levels<_>| {
        let signal = Voltage::from_milli(if light == Light::White { white } else { 10 });
        chip.expose::<Color6>(&mut line, |_, _| signal).ok_or("no line")?;
        levels.add_pixels::<Color6>(&line);
        Ok::<(), &str>(())
    };
    let dead = afe.calibrate(Goal::new(200, 60_000), |_, light, levels| capture(10, light, levels));
    assert!(matches!(dead, Err(CalibrationError::Channel(Channel::Red, Problem::NoLight))));
    afe.calibrate(Goal::new(200, 60_000), |_, light, levels| capture(600, light, levels))?;
    let white = chip.convert(Channel::Green, Voltage::from_milli(600)).ok_or("no chain")?;
    assert!((55_000..=60_100).contains(&white));

    let mut pixel = [0; 3];
    Color6::decode(&words::<_, Color6>(&chip, &[1, 2, 60_000]), &mut pixel)?;
    println!("{pixel:?}");
    afe.apply(&MONO)?;
    println!("{:?} {:?}", chip.register(4), afe.settings().pattern().map(|pattern| pattern.channel(0, 0)));
    assert!(matches!(afe.color_mode().write(afe_lm9823::registers::ColorMode::RESET), Err(Error::Rule(_))));

    chip.corrupt(5, 0x21);
    let Err(VerifyError::Differs(differences)) = afe.verify() else { return Err("verify found nothing".into()) };
    for difference in differences.iter() {
        println!("{} {} {} {}", difference.register, difference.address, difference.wanted, difference.found);
    }
    chip.power_cycle();
    afe.resync()?;
    afe.verify()?;
    chip.check()?;
    assert!(chip.frames() > 20 && chip.now() > 0 && chip.vcd().contains("SCLK"));
    words::<_, Color6>(&chip, &[]);
    assert!(matches!(chip.check(), Err(Violation::Rule { .. })));
    chip.fail_after(Some(0));
    assert!(matches!(afe.resync(), Err(Error::Transport(_))) && !afe.is_synced());
    let (_device, _delay) = afe.release().release();
    Ok(())
}

fn other_wirings() -> Outcome {
    let clocks = afe_lm9820::clocks(Hertz::from_mhz(24), Hertz::from_mhz(6))?;
    let chip = Model::new(clocks);
    let wires = BitBang::new(Flex(chip.clock()), Flex(chip.data()));
    let port = Latched::new(wires, Flex(chip.latch()), chip.delay(), clocks);
    let mut afe = afe_lm9820::Lm9820::new(Shared::gated(port, chip.gate()));
    afe.init()?;
    let mut line = [0; 1];
    for _ in 0..3 {
        chip.expose::<afe_lm9820::modes::Mclk>(&mut line, |channel, _| {
            print!("{channel:?} ");
            Voltage::from_milli(500)
        });
    }
    let mut streaming = afe.stream()?;
    streaming.pulse_gate(500)?;
    streaming.stop()?;
    chip.check()?;
    chip.fail_after(Some(0));
    assert!(matches!(afe.init(), Err(Error::Transport(LatchedError::Pin(_)))));

    let clocks = ad9826::clocks(Hertz::from_mhz(6))?;
    let chip = Model::new(clocks);
    let port = Latched::new(TwoWay::new(chip.clock(), chip.data()), chip.latch(), chip.delay(), clocks);
    let mut afe = ad9826::Ad9826::new_async(port);
    block_on(afe.init())?;
    println!("{:X}", block_on(afe.config().read())?.bits());
    chip.check()?;

    let clocks = afe_wm8199::clocks(Hertz::from_mhz(24))?;
    let chip = Model::new(clocks);
    let bus = Bus::new(chip.spi_bus(afe_wm8199::SPI_MODE, clocks.max_serial_clock()));
    let mut afe = afe_wm8199::Wm8199::new(Latched::new(bus, chip.latch(), chip.delay(), clocks));
    afe.init()?;
    println!("{:X}", afe.revision().read()?.value());
    chip.check()?;

    use afe_xrd9814b::modes::ByteColor;
    let clocks = afe_xrd9814b::clocks(Hertz::from_mhz(6))?;
    let chip = Model::new(clocks).sharing_pins();
    let port = Latched::new(BitBang::new(chip.clock(), chip.data()), chip.latch(), chip.delay(), clocks);
    let port = ReadBack::<ByteColor, _, _>::new(Shared::selected(port), chip.pixel_port::<ByteColor>());
    let mut afe = afe_xrd9814b::Xrd9814b::new(port);
    afe.init()?;
    afe.verify()?;
    chip.check()?;

    let clocks = lm98503::clocks(Hertz::from_mhz(18))?;
    let chip = Model::new(clocks);
    let wires = BitBang::with_input(chip.clock(), chip.data(), chip.data_out());
    let mut afe = lm98503::Lm98503::new(Latched::new(wires, chip.latch(), chip.delay(), clocks));
    afe.init()?;
    afe.cfa_line(Index::try_new(1)?).write(lm98503::registers::CfaLine::from_bits(0xC3)?)?;
    chip.clamp_black(Voltage::from_milli(40), 400);
    println!("{:?}", afe.cfa_line(fit!(Index<2>, 1)).shadow().map(|line| line.pixel3().value()));
    Ok(chip.check()?)
}

fn decoding() -> Outcome {
    use afe_lm9823::modes::Color6;
    let words = [0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6];
    let (mut red, mut green, mut blue) = ([0; 2], [0; 2], [0; 2]);
    Color6::decode_planar(&words, [&mut red, &mut green, &mut blue])?;
    println!("{} {} {:?}", Color6::WORDS, Color6::CHANNELS, [red, green, blue]);
    assert!(matches!(Color6::decode(&words[1..], &mut red), Err(LengthError::PartialPixel { words: 11, pixel: 6 })));

    let mut line = [0; 3];
    let mut stream = Color6::stream(&mut line)?.skip(1).blanking(2);
    for piece in [0xFF, 0, 1, 0, 2, 0, 3, 0xFF, 0xFF, 0, 4, 0, 5, 0, 6, 0xFF, 0xFF, 0].chunks(4) {
        stream.feed(piece, |line| println!("{} {:?}", line.number(), line.samples()));
    }
    assert_eq!(stream.pending(), 1);

    let plan = Color6::rewired::<u16>(&[15, 14, 13, 12, 11, 10, 9, 8])?;
    plan.decode(&[0x8000, 0x0100, 0, 0, 0, 0x4000], &mut line)?;
    let factors = [Correction::factor(100, 2_100, 4_000).ok_or("dead")?, Correction::ONE, Correction::ONE];
    Correction::new(&[100, 0, 1], &factors, 4_095)?.apply(&mut line)?;
    println!("{line:?}");
    Ok(())
}

fn main() -> Outcome {
    own_transport()?;
    driver_and_model()?;
    other_wirings()?;
    decoding()
}
