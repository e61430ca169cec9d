//! [`Hardware`] from embassy-rp.
//!
//! ```text
//! bind_interrupts!(struct Irqs { DMA_IRQ_1 => InterruptHandler<PIO0>; });
//!
//! let dma = (p.DMA_CH0, p.DMA_CH1, p.DMA_CH2, p.DMA_CH3);
//! let (hardware, serial) = Block::new(p.PIO0, dma, board::pins!(p), Irqs);
//! ```
#![allow(
    unsafe_code,
    reason = "the HAL has no transfers that chain, and no interrupt for them"
)]

use core::convert::Infallible;
use core::future::poll_fn;
use core::marker::PhantomData;
use core::sync::atomic::{AtomicBool, AtomicU32, Ordering, fence};
use core::task::Poll;

use embassy_rp::dma::ChannelInstance;
use embassy_rp::gpio::{AnyPin, Flex, SlewRate};
use embassy_rp::interrupt::typelevel::{Binding, DMA_IRQ_1, Handler, Interrupt};
use embassy_rp::pac::dma::regs::CtrlTrig;
use embassy_rp::pac::dma::vals::{DataSize, TreqSel};
use embassy_rp::{Peri, PeripheralType, clocks, pac, peripherals};
use embassy_sync::waitqueue::AtomicWaker;

use super::hardware::Hardware;
use crate::transport::wires::pins::Tristate;
use crate::units::Hertz;

/// The function of a GPIO for block 0. That for block 1 is the next.
const PIO_FUNCTION: u8 = 6;
/// Each block has eight requests for DMA: four of its TX FIFOs, and then four of its RX FIFOs.
const REQUESTS: u8 = 8;
/// The last register that a scanner uses.
const LAST_OFFSET: u16 = 0x124;

/// What DMA and the interrupt share with the program.
#[doc(hidden)]
#[repr(C, align(8))]
pub struct Shared {
    /// The addresses of the buffers. DMA reads them as a ring, which must be aligned to its size.
    buffers: [AtomicU32; 2],
    script: AtomicU32,
    /// The bit of the channel that fills the buffers.
    channel: AtomicU32,
    has_filled: AtomicBool,
    waker: AtomicWaker,
}

impl Shared {
    const fn new() -> Self {
        Self {
            buffers: [const { AtomicU32::new(0) }; 2],
            script: AtomicU32::new(0),
            channel: AtomicU32::new(0),
            has_filled: AtomicBool::new(false),
            waker: AtomicWaker::new(),
        }
    }
}

mod sealed {
    pub trait Sealed {
        const NUMBER: u8;
        const REGISTERS: super::pac::pio::Pio;
        fn shared() -> &'static super::Shared;
    }
}

/// `PIO0` or `PIO1`.
pub trait Instance: sealed::Sealed + PeripheralType + 'static {}

macro_rules! instance {
    ($name:ident, $number:literal) => {
        impl Instance for peripherals::$name {}

        impl sealed::Sealed for peripherals::$name {
            const NUMBER: u8 = $number;
            const REGISTERS: pac::pio::Pio = pac::$name;

            fn shared() -> &'static Shared {
                static SHARED: Shared = Shared::new();
                &SHARED
            }
        }
    };
}

instance!(PIO0, 0);
instance!(PIO1, 1);

/// Bind this to `DMA_IRQ_1`, which embassy-rp does not use itself.
#[derive(Debug)]
pub struct InterruptHandler<PIO>(PhantomData<PIO>);

impl<PIO: Instance> Handler<DMA_IRQ_1> for InterruptHandler<PIO> {
    unsafe fn on_interrupt() {
        let shared = PIO::shared();
        let own = pac::DMA.ints(1).read() & shared.channel.load(Ordering::Relaxed);
        if own != 0 {
            pac::DMA.ints(1).write_value(own);
            shared.has_filled.store(true, Ordering::Release);
            shared.waker.wake();
        }
    }
}

impl Tristate<Infallible> for Flex<'_> {
    fn drive(&mut self) -> Result<(), Infallible> {
        self.set_as_output();
        Ok(())
    }

    fn release(&mut self) -> Result<(), Infallible> {
        self.set_as_input();
        Ok(())
    }
}

/// A channel that moves data, and one that gives it its next address each time that it ends.
#[derive(Clone, Copy, Debug)]
struct Pair {
    data: u8,
    control: u8,
}

/// A PIO block, four DMA channels and the board's pins, which it keeps for good.
#[derive(Debug)]
pub struct Block<PIO> {
    feeding: Pair,
    draining: Pair,
    pio: PhantomData<PIO>,
}

type Pins<const N: usize> = [Peri<'static, AnyPin>; N];

impl<PIO: Instance> Block<PIO> {
    /// `pins` is from the board's `pins!`. This also returns the pins for its `driver`.
    pub fn new<A, B, C, D, const OWN: usize, const SERIAL: usize>(
        _pio: Peri<'static, PIO>,
        _dma: (
            Peri<'static, A>,
            Peri<'static, B>,
            Peri<'static, C>,
            Peri<'static, D>,
        ),
        pins: (Pins<OWN>, Pins<SERIAL>),
        _irq: impl Binding<DMA_IRQ_1, InterruptHandler<PIO>>,
    ) -> (Self, [Flex<'static>; SERIAL])
    where
        A: ChannelInstance,
        B: ChannelInstance,
        C: ChannelInstance,
        D: ChannelInstance,
    {
        let (own, serial) = pins;
        for pin in own {
            let mut pin = Flex::new(pin);
            pin.set_slew_rate(SlewRate::Fast);
            // Dropping it would switch its pad off.
            core::mem::forget(pin);
        }
        let block = Self {
            feeding: Pair {
                data: A::number(),
                control: B::number(),
            },
            draining: Pair {
                data: C::number(),
                control: D::number(),
            },
            pio: PhantomData,
        };
        let channel = 1 << C::number();
        PIO::shared().channel.store(channel, Ordering::Relaxed);
        pac::DMA.inte(1).modify(|enabled| *enabled |= channel);
        // SAFETY: `_irq` shows that our handler is bound, and that touches only atomics.
        unsafe { DMA_IRQ_1::enable() };
        (block, serial.map(Flex::new))
    }

    /// `None` if a scanner has no such register.
    fn register(offset: u16) -> Option<*mut u32> {
        let first = PIO::REGISTERS.as_ptr().cast::<u32>();
        (offset <= LAST_OFFSET).then(|| first.wrapping_add(usize::from(offset / 4)))
    }
}

fn address<T>(place: *const T) -> u32 {
    place.expose_provenance() as u32
}

fn channel(number: u8) -> pac::dma::Channel {
    pac::DMA.ch(usize::from(number))
}

/// Words at the pace of a request. A channel that chains to itself does not chain.
fn control(request: TreqSel, chain_to: u8) -> CtrlTrig {
    let mut control = CtrlTrig(0);
    control.set_en(true);
    control.set_high_priority(true);
    control.set_data_size(DataSize::SIZE_WORD);
    control.set_treq_sel(request);
    control.set_chain_to(chain_to);
    control
}

impl Pair {
    /// Has the control channel copy an address from `table` to `trigger`, now and after each slice.
    fn start(self, table: *const AtomicU32, trigger: *const u32, mut settings: CtrlTrig) {
        settings.set_irq_quiet(true);
        let control = channel(self.control);
        control.read_addr().write_value(address(table));
        control.write_addr().write_value(address(trigger));
        control.al2_trans_count().write_value(1);
        fence(Ordering::SeqCst);
        control.ctrl_trig().write_value(settings);
    }
}

impl<PIO: Instance> Hardware for Block<PIO> {
    fn system_clock(&self) -> Hertz {
        Hertz::from_hz(clocks::clk_sys_freq())
    }

    fn read(&mut self, offset: u16) -> u32 {
        // SAFETY: it is a register of the block, which we own.
        Self::register(offset).map_or(0, |register| unsafe { register.read_volatile() })
    }

    fn write(&mut self, offset: u16, value: u32) {
        if let Some(register) = Self::register(offset) {
            // SAFETY: it is a register of the block, which we own.
            unsafe { register.write_volatile(value) };
        }
    }

    fn connect(&mut self, pins: u32) {
        for pin in (0..30).filter(|pin| pins >> pin & 1 != 0) {
            let control = pac::IO_BANK0.gpio(pin).ctrl();
            control.write(|control| control.set_funcsel(PIO_FUNCTION + PIO::NUMBER));
        }
    }

    fn feed(&mut self, machine: u8, script: &'static [AtomicU32]) {
        let machine = machine % 4;
        let pair = self.feeding;
        let table = &PIO::shared().script;
        table.store(address(script.as_ptr()), Ordering::Relaxed);

        let request = TreqSel::from_bits(REQUESTS * PIO::NUMBER + machine);
        let mut settings = control(request, pair.control);
        settings.set_incr_read(true);
        settings.set_irq_quiet(true);
        let data = channel(pair.data);
        let fifo = PIO::REGISTERS.txf(machine.into()).as_ptr();
        data.write_addr().write_value(address(fifo));
        data.al2_trans_count().write_value(script.len() as u32);
        data.al1_ctrl().write_value(settings.0);

        let trigger = data.al3_read_addr_trig().as_ptr();
        pair.start(table, trigger, control(TreqSel::PERMANENT, pair.control));
    }

    fn drain(&mut self, machine: u8, buffers: [&'static [AtomicU32]; 2]) {
        let machine = machine % 4;
        let pair = self.draining;
        let table = &PIO::shared().buffers;
        for (entry, buffer) in table.iter().zip(buffers) {
            entry.store(address(buffer.as_ptr()), Ordering::Relaxed);
        }

        let request = TreqSel::from_bits(REQUESTS * PIO::NUMBER + 4 + machine);
        let mut settings = control(request, pair.control);
        settings.set_incr_write(true);
        let data = channel(pair.data);
        let fifo = PIO::REGISTERS.rxf(machine.into()).as_ptr();
        let length = buffers[0].len().min(buffers[1].len());
        data.read_addr().write_value(address(fifo));
        data.al2_trans_count().write_value(length as u32);
        data.al1_ctrl().write_value(settings.0);

        let mut in_turn = control(TreqSel::PERMANENT, pair.control);
        in_turn.set_incr_read(true);
        in_turn.set_ring_size(size_of_val(table).ilog2() as u8);
        pair.start(table.as_ptr(), data.al2_write_addr_trig().as_ptr(), in_turn);
    }

    fn stop_transfers(&mut self) {
        // A channel that is still enabled could be started again by its partner.
        let mut all = 0;
        for pair in [self.feeding, self.draining] {
            for number in [pair.control, pair.data] {
                let mut off = control(TreqSel::PERMANENT, number);
                off.set_en(false);
                channel(number).al1_ctrl().write_value(off.0);
                all |= 1 << number;
            }
        }
        let abort = pac::DMA.chan_abort();
        abort.write(|channels| channels.set_chan_abort(all));
        while abort.read().chan_abort() & all != 0 {}
    }

    async fn buffer_filled(&mut self) {
        let shared = PIO::shared();
        let has_filled = poll_fn(|context| {
            shared.waker.register(context.waker());
            if shared.has_filled.load(Ordering::Acquire) {
                Poll::Ready(())
            } else {
                Poll::Pending
            }
        });
        has_filled.await;
        shared.has_filled.store(false, Ordering::Release);
    }
}
