//! Uses every kind of call with values that the optimiser cannot see. It is linked and not run: no
//! panic, formatting or floating-point code may end up in it.
#![no_std]
#![no_main]

use core::hint::black_box as any;

use afe_runtime::calibrate::{Goal, Levels};
use core::sync::atomic::AtomicU32;
use core::time::Duration;

use afe_runtime::correct::Correction;
use afe_runtime::link::Header;
use afe_runtime::rp::Hardware;
use afe_runtime::transport::wires::{BitBang, TwoWay};
use afe_runtime::transport::{Latched, ReadBack, Shared, Spi};
use afe_runtime::units::{Decibels, Hertz, Ratio, Voltage};
use embedded_hal::delay::DelayNs;
use qemu::opaque::Hal;

/// Makes every call on one part. `$call` lists the methods that only some parts have.
macro_rules! exercise {
    (
        $part:ident::$driver:ident($($clock:expr),*),
        $mode:ident,
        $channels:literal,
        $transport:expr
        $(, $call:ident)*
    ) => {
        if let Ok(clocks) = $part::clocks($(any($clock)),*) {
            use $part::{Channel, Settings, modes::$mode, registers::Gain};
            let mut afe = $part::$driver::new($transport(clocks));
            let channel = any(Channel::ALL[1]);
            any((
                clocks.max_serial_clock(),
                afe.init().is_ok(),
                afe.resync().is_ok(),
                afe.set_mode::<$mode>().is_ok(),
            ));

            any(afe.set_gain(channel, any(Ratio::from_milli(1))).is_ok());
            any(afe.set_gain(channel, any(Decibels::from_milli(1))).is_ok());
            any(afe.set_offset(channel, any(Voltage::from_milli(1))).is_ok());
            any(afe
                .gain(channel)
                .modify(|gain| Gain::from_bits(any(1)).unwrap_or(gain.with_pga(any(gain).pga())))
                .is_ok());
            any(any(Settings::INIT).check().is_ok_and(|config| afe.apply(&config).is_ok()));
            any((
                afe.settings().actual_gain(channel),
                afe.settings().latency::<$mode>(),
                afe.is_synced(),
            ));
            any(afe.settings().pattern().map(|pattern| pattern.channel(any(1), any(1))));
            $(any(afe.$call().is_ok());)*

            let capture = |_: &mut _, _, levels: &mut Levels<_>| {
                levels.add(any(channel), any(&[]));
                any(Ok::<(), ()>(()))
            };
            any(afe.calibrate(Goal::new(any(1), any(2)), capture).is_ok());

            any($mode::decode(any(&[]), any(&mut [])).is_ok());
            any($mode::decode_planar(any(&[]), any([(); $channels].map(|()| &mut [][..]))).is_ok());
            if let Ok(table) = Correction::new(any(&[]), any(&[]), any(1)) {
                any($mode::decode_corrected(any(&[]), any(&mut []), &table).is_ok());
                let planes = any([(); $channels].map(|()| &mut [][..]));
                let tables = any([table; $channels]);
                any($mode::decode_planar_corrected(any(&[]), planes, &tables).is_ok());
            }
            any($mode::rewired::<u16>(any(&[]))
                .is_ok_and(|plan| plan.decode(any(&[]), any(&mut [])).is_ok()));
            if let Ok(stream) = $mode::stream(any(&mut [])) {
                stream
                    .skip(any(1))
                    .blanking(any(1))
                    .feed(any(&[]), |line| _ = any(line.samples()));
            }
        }
    };
}

/// A PIO block of which the compiler knows nothing.
struct Block;

impl Hardware for Block {
    fn system_clock(&self) -> Hertz {
        any(Hertz::from_mhz(1))
    }

    fn read(&mut self, offset: u16) -> u32 {
        any(offset.into())
    }

    fn write(&mut self, offset: u16, value: u32) {
        any((offset, value));
    }

    fn connect(&mut self, pins: u32) {
        any(pins);
    }

    fn feed(&mut self, _: u8, script: &'static [AtomicU32]) {
        any(script);
    }

    fn drain(&mut self, _: u8, buffers: [&'static [AtomicU32]; 2]) {
        any(buffers);
    }

    fn stop_transfers(&mut self) {}

    async fn buffer_filled(&mut self) {}
}

fn exercise_board() {
    let time = any(Duration::ZERO);
    any(afe_scanner::driver([Hal, Hal, Hal], Hal).is_ok());
    if let Ok(mut scanner) = afe_scanner::Scanner::new(Block) {
        scanner.start();
        any(scanner.set_exposure(time).is_ok());
        if let Ok(Some(line)) = scanner.try_line() {
            any(line.decode(any(&mut [])).is_ok());
            any(Header::from_bytes(&any(line.header().to_bytes())));
        }
    }
    let outputs = afe_scanner::OUTPUTS.map(|_| Hal);
    if let Ok(mut player) = afe_scanner::player(outputs, [const { Hal }; 8], Hal, time) {
        player.delay_ns(any(1));
        any(player.line::<u8>(any(&mut []), any(1)).is_ok());
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let rate = Hertz::from_mhz(1);
    let pins = || BitBang::with_input(Hal, Hal, Hal);
    exercise!(
        afe_lm9823::Lm9823(rate),
        Color6,
        3,
        |clocks| Spi::new(Hal, Hal, clocks),
        verify
    );
    exercise!(
        afe_lm98503::Lm98503(rate),
        Parallel,
        1,
        |clocks| Latched::new(pins(), Hal, Hal, clocks),
        verify
    );
    exercise!(
        afe_wm8199::Wm8199(rate),
        NibbleColor8,
        3,
        |clocks| Latched::new(pins(), Hal, Hal, clocks),
        verify,
        software_reset
    );
    exercise!(
        afe_ad9826::Ad9826(rate),
        BlueRed,
        2,
        |clocks| Latched::new(TwoWay::new(Hal, Hal), Hal, Hal, clocks),
        verify
    );
    exercise!(
        afe_lm9810::Lm9810(rate, rate),
        Mclk,
        1,
        |clocks| Shared::gated(Latched::new(pins(), Hal, Hal, clocks), Hal),
        stream
    );
    exercise!(
        afe_xrd9816b::Xrd9816b(rate),
        ByteColor,
        3,
        |clocks| ReadBack::<ByteColor, _, _>::new(
            Shared::selected(Latched::new(pins(), Hal, Hal, clocks)),
            Hal
        ),
        verify,
        stream,
        digital_reset
    );
    any(Correction::new(any(&[]), any(&[]), any(1))
        .and_then(|table| table.apply(any(&mut [])))
        .is_ok());
    any(Correction::factor(any(1), any(1), any(1)));
    exercise_board();
    qemu::exit(true)
}
