//! Starting and stopping the state machines, and handing out the lines that they capture.
//!
//! The reader takes a line only if the processor has given it a token for a free buffer. It counts
//! every line, and writes that count after the words. So a buffer is full once its count changes,
//! and a gap in the counts is the lines that were lost.

use core::marker::PhantomData;
use core::sync::atomic::{AtomicU32, Ordering};
use core::time::Duration;

use super::block::{self, CONDUCTOR, PAUSING, READER, STEADY, StateMachine};
use super::error::ScanError;
use super::hardware::{Board, Hardware};
use super::line::Line;
use crate::units::Hertz;

const NANOS: u64 = 1_000_000_000;

/// Two lines may be in the buffers, and one being exposed. The conductor may also have read the
/// next one's exposure already.
const STALE_LINES: usize = 4;

/// Where the program is among the lines.
#[derive(Clone, Copy, Debug, Default)]
struct Progress {
    /// Whether the next line will be in the second buffer.
    is_second: bool,
    /// Whether the program has been given the other buffer.
    holds_other: bool,
    /// The number that the next line has if none is lost.
    expected: u32,
    /// The counts that this buffer and the other had when they were last taken.
    taken: [u32; 2],
}

/// Makes the clocks of the board `B`, and captures its lines.
#[derive(Debug)]
pub struct Scanner<B: Board, H: Hardware> {
    hardware: H,
    divider: u16,
    /// `None` while it stands by.
    progress: Option<Progress>,
    board: PhantomData<B>,
}

impl<B: Board, H: Hardware> Scanner<B, H> {
    /// Takes the pins, and stands by: the part's clock runs, so that it can be programmed.
    ///
    /// # Errors
    /// If the board's tick does not divide the system clock.
    pub fn new(hardware: H) -> Result<Self, ScanError> {
        let system = hardware.system_clock().hz();
        let needed = Hertz::from_hz(B::PROGRAM.cycle_hz);
        let divider = system.checked_div(needed.hz());
        let divider = divider.and_then(|divider| u16::try_from(divider).ok());
        let is_exact = |divider: &u16| *divider > 0 && system.is_multiple_of(needed.hz());
        let divider = divider.filter(is_exact);
        let mut scanner = Self {
            divider: divider.ok_or(ScanError::SystemClock { needed })?,
            hardware,
            progress: None,
            board: PhantomData,
        };
        for (cell, word) in B::memory().iter().zip(B::PROGRAM.script) {
            cell.store(*word, Ordering::Relaxed);
        }
        Self::stretch(B::PROGRAM.added_patterns);
        scanner.stop();
        scanner.hardware.connect(B::PROGRAM.outputs);
        Ok(scanner)
    }

    fn machine(&mut self, index: u8) -> StateMachine<'_, H> {
        let hardware = &mut self.hardware;
        StateMachine { hardware, index }
    }

    /// The script, and the two buffers.
    fn memory() -> (&'static [AtomicU32], [&'static [AtomicU32]; 2]) {
        let split =
            |cells: &'static [AtomicU32], at| cells.split_at_checked(at).unwrap_or_default();
        let (script, buffers) = split(B::memory(), B::PROGRAM.script.len());
        let (first, second) = split(buffers, B::PROGRAM.line_cells + 1);
        (script, [first, second])
    }

    /// Stops everything, with each signal at the level that it starts from.
    fn halt(&mut self) {
        self.hardware.write(block::CTRL, block::RESTART);
        self.hardware.stop_transfers();
        self.machine(STEADY)
            .set_pins(B::PROGRAM.levels, B::PROGRAM.outputs);
        self.progress = None;
        B::is_scanning().store(false, Ordering::Relaxed);
    }

    /// Ends the lines at once, and stands by. A pulse that is under way is cut short.
    pub fn stop(&mut self) {
        self.halt();
        block::load(&mut self.hardware, B::PROGRAM.standby_code);
        let divider = self.divider;
        self.machine(STEADY).set_up(&B::PROGRAM.standby, divider);
        self.hardware.write(block::CTRL, 1 << STEADY);
    }

    /// Lets the lead-in go by. No read of a register takes less than a system clock.
    fn wait_out_lead_in(&mut self) {
        for _ in 0..B::PROGRAM.lead_in_cycles {
            for _ in 0..self.divider {
                self.hardware.read(block::CTRL);
            }
        }
    }

    /// Starts the lines, unless they run. The part's clock rests for some microseconds meanwhile.
    ///
    /// The first line shows whatever light the sensor has gathered until now.
    pub fn start(&mut self) {
        if self.progress.is_some() {
            return;
        }
        let program = B::PROGRAM;
        self.wait_out_lead_in();
        // Once it repeats its last instruction, it can be stopped with no pulse cut short.
        let last = program.standby.wrap_top;
        self.machine(STEADY).wrap(last, last);
        self.wait_out_lead_in();
        self.hardware.write(block::CTRL, block::RESTART);

        block::load(&mut self.hardware, program.code);
        let machines = [
            (STEADY, Some(&program.steady)),
            (PAUSING, program.pausing.as_ref()),
            (READER, Some(&program.reader)),
            (CONDUCTOR, Some(&program.conductor)),
        ];
        let divider = self.divider;
        let mut enabled = 0;
        for (index, machine) in machines {
            if let Some(machine) = machine {
                self.machine(index).set_up(machine, divider);
                enabled |= 1 << index;
            }
        }
        self.start_transfers();

        // The bus changes in step with our own clock, so it needs no synchroniser, and a read is
        // then of the very cycle that the schedule means.
        self.hardware.write(block::INPUT_SYNC_BYPASS, u32::MAX);
        self.hardware.write(block::IRQ, 0xFF);
        self.hardware.write(block::IRQ_FORCE, block::PAUSE_FLAG);
        self.hardware.write(block::FDEBUG, u32::MAX);
        B::is_scanning().store(true, Ordering::Relaxed);
        self.hardware
            .write(block::CTRL, enabled | block::RESTART_DIVIDERS);
        self.progress = Some(Progress::default());
    }

    fn start_transfers(&mut self) {
        let (script, buffers) = Self::memory();
        for count in buffers.iter().filter_map(|buffer| buffer.last()) {
            count.store(0, Ordering::Release);
            self.machine(READER).push(!B::PROGRAM.turns);
        }
        self.hardware.feed(CONDUCTOR, script);
        self.hardware.drain(READER, buffers);
    }

    fn stretch(patterns: u32) {
        let cycles = patterns.saturating_mul(B::PROGRAM.pattern_cycles);
        for place in B::PROGRAM.stretches {
            let cell = B::memory().get(*place);
            if let Some((cell, shortest)) = cell.zip(B::PROGRAM.script.get(*place)) {
                cell.store(shortest.saturating_add(cycles), Ordering::Relaxed);
            }
        }
    }

    /// The exposure with so many patterns added.
    fn exposure_with(patterns: u32) -> Duration {
        let added = u64::from(patterns) * u64::from(B::PROGRAM.pattern_cycles);
        let cycles = B::PROGRAM.shortest_exposure_cycles + added;
        Duration::from_nanos(cycles.saturating_mul(NANOS) / u64::from(B::PROGRAM.cycle_hz.max(1)))
    }

    /// Sets the exposure of the lines to come, to the nearest pixel period, and returns it. The
    /// line grows by as much as the exposure does.
    ///
    /// # Errors
    /// If it is out of range. Nothing is then changed.
    pub fn set_exposure(&mut self, exposure: Duration) -> Result<Duration, ScanError> {
        let program = B::PROGRAM;
        let pattern = program.pattern_cycles.max(1);
        let counts = program.stretches.iter();
        let used = counts.filter_map(|place| program.script.get(*place)).max();
        let most = (u32::MAX - used.copied().unwrap_or(0)) / pattern;

        let hz = u64::from(program.cycle_hz);
        let whole = exposure.as_secs().saturating_mul(hz);
        let part = u64::from(exposure.subsec_nanos()) * hz / NANOS;
        let rounded = whole.saturating_add(part + u64::from(pattern / 2));
        let added = rounded.checked_sub(program.shortest_exposure_cycles);
        let patterns = added.and_then(|added| u32::try_from(added / u64::from(pattern)).ok());
        let Some(patterns) = patterns.filter(|patterns| *patterns <= most) else {
            return Err(ScanError::Exposure {
                shortest: Self::exposure_with(0),
                longest: Self::exposure_with(most),
            });
        };
        Self::stretch(patterns);
        Ok(Self::exposure_with(patterns))
    }

    /// Gives back the last buffer. Returns the number and the cells of the next line if it is there.
    fn take(&mut self) -> Result<Option<(u32, &'static [AtomicU32])>, ScanError> {
        let mut progress = self.progress.ok_or(ScanError::Stopped)?;
        if core::mem::take(&mut progress.holds_other) {
            self.machine(READER).push(!B::PROGRAM.turns);
            self.progress = Some(progress);
        }
        let (_, [first, second]) = Self::memory();
        let buffer = if progress.is_second { second } else { first };
        let count = buffer.last().map_or(0, |cell| cell.load(Ordering::Acquire));
        if self.hardware.read(block::FDEBUG) & block::STALLS != 0 {
            self.stop();
            return Err(ScanError::Stalled);
        }
        let [own, other] = progress.taken;
        if count == own {
            return Ok(None);
        }
        // The reader counts down.
        let number = !count;
        let lines = number.wrapping_sub(progress.expected);
        if lines > 0 {
            progress.expected = number;
            self.progress = Some(progress);
            return Err(ScanError::Lost { lines });
        }
        self.progress = Some(Progress {
            is_second: !progress.is_second,
            holds_other: true,
            expected: number.wrapping_add(1),
            taken: [other, count],
        });
        Ok(Some((number, buffer)))
    }

    fn line<'s>((number, cells): (u32, &'static [AtomicU32])) -> Line<'s, B> {
        Line {
            number,
            cells,
            board: PhantomData,
        }
    }

    /// As [`Self::next_line`], with `None` in place of waiting.
    ///
    /// # Errors
    /// The same.
    pub fn try_line(&mut self) -> Result<Option<Line<'_, B>>, ScanError> {
        Ok(self.take()?.map(Self::line))
    }

    /// Waits for the next line. To lose none, call this again before the line after next begins.
    /// Dropping the future loses nothing.
    ///
    /// # Errors
    /// If lines were lost, DMA stalled, or the scanner is stopped.
    pub async fn next_line(&mut self) -> Result<Line<'_, B>, ScanError> {
        loop {
            if let Some(found) = self.take()? {
                return Ok(Self::line(found));
            }
            self.hardware.buffer_filled().await;
        }
    }

    /// Passes over the lines that may show the past. Call it after a change of light, exposure or
    /// gain, and the next line is wholly from after that.
    ///
    /// # Errors
    /// If DMA stalled, or the scanner is stopped.
    pub async fn settle(&mut self) -> Result<(), ScanError> {
        let mut passed = 0;
        while passed < STALE_LINES {
            match self.next_line().await {
                Ok(_) => passed += 1,
                Err(ScanError::Lost { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

/// Stops the clocks, and puts out any lamp.
impl<B: Board, H: Hardware> Drop for Scanner<B, H> {
    fn drop(&mut self) {
        self.halt();
    }
}
