//! A PIO block from picoem, with DMA that is no more than the two transfers.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::task::{Context, Poll, Waker};

use afe_runtime::rp::Hardware;
use afe_runtime::units::Hertz;
use embedded_hal::delay::DelayNs;
use picoem_common::pio::PioBlock;

use crate::chips::Chips;

/// Registers, from section 3.7 of the RP2040's datasheet.
const FDEBUG: u32 = 0x008;
const RXF: u32 = 0x020;
const INPUT_SYNC_BYPASS: u32 = 0x038;
const SM2_INSTR: u32 = 0x108;
const SET_ALIAS: u32 = 2;

/// `wait 1 irq 5`, and `mov x, ~null`.
const AWAIT_READ: u16 = 0x20C5;
const ALL_ONES_TO_X: u32 = 0xA02B;

struct Transfer {
    machine: usize,
    cells: Vec<&'static AtomicU32>,
    done: usize,
}

impl Transfer {
    fn next(&mut self) -> &AtomicU32 {
        self.done += 1;
        self.cells[(self.done - 1) % self.cells.len()]
    }
}

pub struct World {
    pio: PioBlock,
    pub chips: Chips,
    hz: u32,
    connected: u32,
    feeding: Option<Transfer>,
    draining: Option<Transfer>,
    /// The cycles that are left of the reader's delay. The divider must be 1.
    reader_rests: u16,
    /// Whether the model sees the pixel pins. Until it is programmed, they break its limits.
    pub is_wired: bool,
    /// Whether DMA is kept from the bus.
    pub is_starved: bool,
    /// The levels of the pins in each cycle so far.
    pub levels: Vec<u32>,
}

impl World {
    /// One cycle of the system clock.
    pub fn step(&mut self) {
        let pio = &mut self.pio;
        if let Some(feeding) = self.feeding.as_mut().filter(|_| !self.is_starved)
            && pio.tx_dreq(feeding.machine)
        {
            let word = feeding.next().load(Ordering::Relaxed);
            pio.write32(0x010 + 4 * feeding.machine as u32, word, 0);
        }
        if let Some(draining) = self.draining.as_mut().filter(|_| !self.is_starved)
            && pio.rx_dreq(draining.machine)
        {
            let word = pio.read32(RXF + 4 * draining.machine as u32);
            draining.next().store(word, Ordering::Relaxed);
        }

        // picoem clears a flag when a stall on it ends, and then waits for it again. A jump to the
        // same address ends the stall first, and takes no cycle.
        let reader = pio.sm[2].pc();
        let instruction = pio.instr_mem()[usize::from(reader)];
        if instruction & 0xE0FF == AWAIT_READ && pio.pending_irqs() & 1 << 5 != 0 {
            pio.write32(SM2_INSTR, reader.into(), 0);
        }
        // The model objects to a read at a bad moment, so it is asked only when an `in` is due.
        let rests = self.reader_rests;
        let mut bus = 0;
        if instruction & 0xE0E0 == 0x4000 && rests == 0 && pio.sm[2].enabled() {
            assert_eq!(pio.read32(INPUT_SYNC_BYPASS) & 0xFFFF, 0xFFFF);
            bus = (self.chips.read)().into();
        }
        pio.step(bus);
        let has_executed = pio.sm[2].pc() != reader;
        // picoem leaves X at 0 after `jmp x--`, where the chip always counts down. Nor has it the
        // flag for a full FIFO.
        if has_executed && pio.instr_mem()[usize::from(pio.sm[2].pc())] & 0xE0FF == AWAIT_READ {
            pio.write32(SM2_INSTR, ALL_ONES_TO_X, 0);
        }
        if pio.sm[2].rx_fifo_level() == 4 {
            pio.write32(FDEBUG, 1 << 2, SET_ALIAS);
        }
        self.reader_rests = match has_executed {
            true => instruction >> 8 & 31,
            false => rests.saturating_sub(1),
        };

        // picoem lets the pins go to 0 while no machine runs, where the chip holds them.
        let held = self.levels.last().copied().unwrap_or(0);
        let is_running = self.pio.any_sm_enabled();
        let levels = self.pio.pad_out & self.pio.pad_oe & self.connected;
        if is_running && self.is_wired {
            (self.chips.set)(levels);
        }
        self.levels.push(if is_running { levels } else { held });
        (self.chips.wait)(1_000_000_000 / self.hz);
    }
}

/// What the scanner and the driver hold.
#[derive(Clone)]
pub struct Block(pub Rc<RefCell<World>>);

impl Block {
    pub fn new(chips: Chips, system: Hertz) -> Self {
        Self(Rc::new(RefCell::new(World {
            pio: PioBlock::new(),
            chips,
            hz: system.hz(),
            connected: 0,
            feeding: None,
            draining: None,
            is_wired: false,
            is_starved: false,
            reader_rests: 0,
            levels: Vec::new(),
        })))
    }

    pub fn run(&self, cycles: usize) {
        let mut world = self.0.borrow_mut();
        (0..cycles).for_each(|_| world.step());
    }
}

impl DelayNs for Block {
    fn delay_ns(&mut self, ns: u32) {
        let cycle = 1_000_000_000 / self.0.borrow().hz;
        self.run(ns.div_ceil(cycle) as usize);
    }
}

impl Hardware for Block {
    fn system_clock(&self) -> Hertz {
        Hertz::from_hz(self.0.borrow().hz)
    }

    fn read(&mut self, offset: u16) -> u32 {
        self.run(1);
        self.0.borrow_mut().pio.read32(offset.into())
    }

    fn write(&mut self, offset: u16, value: u32) {
        self.run(1);
        self.0.borrow_mut().pio.write32(offset.into(), value, 0);
    }

    fn connect(&mut self, pins: u32) {
        self.0.borrow_mut().connected = pins;
    }

    fn feed(&mut self, machine: u8, script: &'static [AtomicU32]) {
        self.0.borrow_mut().feeding = Some(Transfer {
            machine: machine.into(),
            cells: script.iter().collect(),
            done: 0,
        });
    }

    fn drain(&mut self, machine: u8, buffers: [&'static [AtomicU32]; 2]) {
        self.0.borrow_mut().draining = Some(Transfer {
            machine: machine.into(),
            cells: buffers.into_iter().flatten().collect(),
            done: 0,
        });
    }

    fn stop_transfers(&mut self) {
        let mut world = self.0.borrow_mut();
        world.feeding = None;
        world.draining = None;
    }

    async fn buffer_filled(&mut self) {
        assert!(self.0.borrow().levels.len() < 20_000_000, "no line comes");
        self.run(500);
    }
}

/// The result of a future that never has to wait.
pub fn now<F: Future>(future: F) -> F::Output {
    match std::pin::pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => panic!("it waits"),
    }
}
