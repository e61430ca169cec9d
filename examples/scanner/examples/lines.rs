//! The least that takes lines: the listing in docs/boards.md.
#![no_std]
#![no_main]

use afe_scanner as board;
use board::runtime::rp::embassy::{Block, InterruptHandler};
use embassy_rp::peripherals::PIO0;
use embassy_time::Delay;
use panic_halt as _;

embassy_rp::bind_interrupts!(struct Irqs { DMA_IRQ_1 => InterruptHandler<PIO0>; });

async fn scan(p: embassy_rp::Peripherals) -> Option<()> {
    let dma = (p.DMA_CH0, p.DMA_CH1, p.DMA_CH2, p.DMA_CH3);
    let (block, serial) = Block::new(p.PIO0, dma, board::pins!(p), Irqs);
    let mut scanner = board::Scanner::new(block).ok()?; // the part's clock now runs
    let _afe = board::driver(serial, Delay).ok()?;
    scanner.start();
    let mut samples = [0; board::SAMPLES];
    loop {
        let line = scanner.next_line().await.ok()?;
        line.decode(&mut samples).ok()?;
    }
}

#[embassy_executor::main]
async fn main(_spawner: embassy_executor::Spawner) {
    // The board's tick must divide the system clock.
    if let Ok(clocks) = embassy_rp::clocks::ClockConfig::system_freq(120_000_000) {
        scan(embassy_rp::init(embassy_rp::config::Config::new(clocks))).await;
    }
}
