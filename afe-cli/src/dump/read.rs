//! Decoding a dump a block of lines at a time, so that one of any length takes the same memory.

use afe_runtime::decode::{Plan, Word};
use anyhow::{Result, bail};
use bytemuck::Pod;

use super::alignment::AlignmentWatch;
use super::bus::Bus;
use super::input::Input;
use super::link::SharedLosses;
use super::stuck::PinWatch;
use super::text::LeftOut;
use super::warning::{Remainder, Warning};
use super::wiring::Wiring;

/// Lines are read in blocks of about this size, which stay in the cache.
const BLOCK_BYTES: usize = 256 << 10;

/// Where the lines are in a dump.
#[derive(Clone, Copy)]
pub struct Geometry {
    /// The words before the first pixel.
    pub skip: u64,
    /// The pixels in a line.
    pub width: usize,
    /// The words between one line and the next.
    pub blanking: usize,
}

/// What to look at once a dump has ended.
pub struct Ending {
    /// The lines that were asked for.
    pub lines: Option<u64>,
    /// For lines with headers.
    pub losses: Option<SharedLosses>,
    /// For lines of text.
    pub left_out: LeftOut,
}

impl Ending {
    pub fn after(lines: Option<u64>) -> Self {
        Self {
            lines,
            losses: None,
            left_out: LeftOut::default(),
        }
    }

    fn warnings(&self, lines: u64) -> Vec<Warning> {
        let losses = self
            .losses
            .iter()
            .flat_map(|losses| losses.get().messages());
        let wanted = self.lines.filter(|wanted| lines < *wanted);
        let short = wanted.map(|wanted| format!("the input ends after {lines} of {wanted} lines"));
        let all = losses.chain(self.left_out.message()).chain(short);
        all.map(Warning::Missing).collect()
    }
}

/// Room for some lines, before and after decoding.
struct Block<W> {
    words: Vec<W>,
    samples: Vec<u16>,
    /// The words of a line's pixels.
    line_words: usize,
    /// The words from the start of one line to the start of the next.
    period: usize,
    line_samples: usize,
    /// How much of `words` the last read filled.
    bytes: usize,
    /// The whole lines in that.
    lines: usize,
}

impl<W: Word + Pod> Block<W> {
    fn new(plan: &Plan<W>, geometry: Geometry) -> Self {
        let line_words = geometry.width * plan.words();
        let line_samples = geometry.width * plan.channels();
        let period = line_words + geometry.blanking;
        let line_bytes = (period * size_of::<W>()).max(line_samples * size_of::<u16>());
        let capacity = (BLOCK_BYTES / line_bytes).max(1);
        Self {
            words: vec![W::default(); capacity * period],
            samples: vec![0; capacity * line_samples],
            line_words,
            period,
            line_samples,
            bytes: 0,
            lines: 0,
        }
    }

    fn fill(&mut self, input: &mut Input) -> Result<()> {
        self.bytes = input.fill(&mut self.words)?;
        // The last line needs no blanking after it.
        let blanking = self.period - self.line_words;
        self.lines = (self.bytes / size_of::<W>() + blanking) / self.period;
        Ok(())
    }

    /// Whether the input ended before the block was full.
    fn is_last(&self) -> bool {
        self.bytes < self.words.len() * size_of::<W>()
    }

    /// The words of each whole line, without its blanking.
    fn each_line(&self) -> impl Iterator<Item = &[W]> {
        let lines = self.words.chunks(self.period).take(self.lines);
        lines.map(|line| &line[..self.line_words])
    }

    /// Decodes the whole lines, and shows their words to `pins` while those are in the cache.
    fn decode(&mut self, plan: &Plan<W>, pins: &mut PinWatch) -> Result<&mut [u16]> {
        let samples = &mut self.samples[..self.lines * self.line_samples];
        if self.period == self.line_words {
            // With no blanking, all the lines are one run of pixels.
            let words = &self.words[..self.lines * self.line_words];
            plan.decode(words, samples)?;
            pins.look(words);
        } else {
            let lines = self.words.chunks(self.period);
            for (line, decoded) in lines.zip(samples.chunks_mut(self.line_samples)) {
                let words = &line[..self.line_words];
                plan.decode(words, decoded)?;
                pins.look(words);
            }
        }
        Ok(samples)
    }

    /// What was read beyond the whole lines and their blanking.
    fn remainder(&self) -> Remainder {
        let used = self.lines * self.period * size_of::<W>();
        let bytes = self.bytes.saturating_sub(used);
        Remainder {
            words: bytes / size_of::<W>(),
            odd_byte: !bytes.is_multiple_of(size_of::<W>()),
        }
    }
}

/// A dump that has been read up to its first pixel.
pub struct Dump<'b> {
    bus: &'b Bus<'b>,
    input: Input,
    wiring: Wiring,
    geometry: Geometry,
    ending: Ending,
}

impl<'b> Dump<'b> {
    pub(super) fn new(
        bus: &'b Bus<'b>,
        input: Input,
        wiring: Wiring,
        geometry: Geometry,
        ending: Ending,
    ) -> Self {
        Self {
            ending,
            bus,
            input,
            wiring,
            geometry,
        }
    }

    /// The pixels in a line.
    pub fn width(&self) -> usize {
        self.geometry.width
    }

    /// The bytes in all of it, if it is a plain file.
    pub fn size(&self) -> Option<u64> {
        self.input.size
    }

    /// Gives `take` blocks of whole lines, pixel by pixel, and `progress` the bytes read for each.
    pub fn read(
        self,
        take: impl FnMut(&mut [u16]) -> Result<()>,
        progress: impl Fn(usize),
    ) -> Result<Vec<Warning>> {
        if self.wiring.is_wide {
            self.read_as::<u16>(take, progress)
        } else {
            self.read_as::<u8>(take, progress)
        }
    }

    fn read_as<W: Word + Pod>(
        mut self,
        mut take: impl FnMut(&mut [u16]) -> Result<()>,
        progress: impl Fn(usize),
    ) -> Result<Vec<Warning>> {
        let plan = self.wiring.plan::<W>(self.bus)?;
        let mut block = Block::new(&plan, self.geometry);
        let mut alignment = AlignmentWatch::new(self.bus, &plan, self.geometry.skip, block.period);
        let mut pins = PinWatch::default();
        let mut lines = 0;
        loop {
            block.fill(&mut self.input)?;
            progress(block.bytes);
            let samples = block.decode(&plan, &mut pins)?;
            if self.wiring.has_samples {
                self.check_codes(samples, lines)?;
            }
            take(samples)?;
            for line in block.each_line() {
                if !self.wiring.has_samples {
                    alignment.look(line, lines);
                }
                lines += 1;
            }
            if block.is_last() {
                break;
            }
        }

        let remainder = block.remainder();
        if lines == 0 {
            bail!(self.why_no_line(remainder, block.line_words));
        }
        let pixels = lines * self.geometry.width as u64;
        let mut warnings = alignment.warnings();
        if !self.wiring.has_samples {
            let bits = self.bus.all_bits(&self.wiring.bits);
            warnings.extend(pins.warnings(&self.bus.used_pins(), &bits, pixels));
        }
        if !remainder.is_empty() {
            warnings.push(Warning::LeftOver(remainder));
        }
        warnings.extend(self.ending.warnings(lines));
        Ok(warnings)
    }

    /// Whole samples may be larger than any code. They begin with the line numbered `first_line`.
    fn check_codes(&self, samples: &[u16], first_line: u64) -> Result<()> {
        let max_code = self.bus.part.chip.max_code();
        if samples.iter().fold(0, |all, sample| all | sample) <= max_code {
            return Ok(());
        }
        let index = samples.iter().position(|one| *one > max_code).unwrap_or(0);
        let in_line = self.geometry.width * self.bus.samples_in_pixel();
        bail!(
            "line {} of {} has the sample {}, where the {} has codes up to {max_code}; \
             the bytes may be in the other order, or the codes at the top of their 16 bits",
            first_line + (index / in_line) as u64,
            self.input.shown,
            samples[index],
            self.bus.part.title()
        )
    }

    fn why_no_line(&self, remainder: Remainder, line_words: usize) -> String {
        let shown = &self.input.shown;
        if self.ending.losses.is_some() {
            format!(
                "{shown} has headers, but no whole line or round of colours whose check is right"
            )
        } else if !remainder.is_empty() {
            format!("{shown} has {remainder}, which is less than one line of {line_words}")
        } else if self.geometry.skip > 0 {
            format!("{shown} is empty after the words to skip")
        } else {
            format!("{shown} is empty")
        }
    }
}
