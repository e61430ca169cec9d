//! Opening a dump: how its words are wired, where its first pixel is, and how long its lines are.

use std::io::Read;
use std::path::Path;

use afe_runtime::decode::{NOT_WIRED, Plan, Word};
use anyhow::{Context, Result, ensure};
use bytemuck::Pod;

use super::bus::Bus;
use super::from_capture::Probes;
use super::input::Input;
use super::link::{self, SharedLosses, Unframer};
use super::read::{Dump, Ending, Geometry, Wiring};
use super::warning::Notice;
use super::{port, width};
use crate::files;

/// The most bytes in a line, before or after decoding.
const LINE_BYTES: usize = 4 << 20;

/// The length of a line.
#[derive(Clone, Copy)]
pub enum Width {
    Pixels(u64),
    /// It is to be found from the data.
    Auto,
}

/// What comes before the first pixel.
#[derive(Clone, Copy)]
pub enum Skip {
    Words(u64),
    /// The part's pipeline delay.
    Latency,
}

/// Of a 16-bit word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    const NATIVE: Self = if cfg!(target_endian = "big") {
        Self::Big
    } else {
        Self::Little
    };
}

/// How a dump is laid out, as far as the user has said.
pub struct Options {
    pub width: Width,
    /// By default none; or on a board the latency, unless the lines have headers.
    pub skip: Option<Skip>,
    /// The lines after which to stop.
    pub lines: Option<u64>,
    /// The words between one line and the next.
    pub blanking: usize,
    /// The bit of a word at which each pin arrives; empty if they are in order.
    pub pins: Vec<u8>,
    pub byte_order: Option<ByteOrder>,
    pub probes: Probes,
}

/// A dump's bytes, with what is known of them before any is read.
struct Unread {
    input: Input,
    wiring: Wiring,
    skip: u64,
    width: Width,
    /// For lines with headers.
    losses: Option<SharedLosses>,
}

/// The wiring of 16-bit words. Bytes are never swapped: the pins are looked for in the other byte.
fn wide_wiring(mut bits: Vec<u8>, order: ByteOrder) -> Wiring {
    if order != ByteOrder::NATIVE {
        for bit in bits.iter_mut().filter(|bit| **bit != NOT_WIRED) {
            *bit ^= 8;
        }
    }
    Wiring {
        bits,
        is_wide: true,
    }
}

impl Options {
    /// Opens a dump or a logic capture, and reads up to its first pixel.
    pub fn open<'b>(
        &self,
        bus: &'b Bus<'b>,
        path: &Path,
        notify: &dyn Fn(Notice),
    ) -> Result<Dump<'b>> {
        let bits = self.pin_bits(bus)?;
        let Unread {
            mut input,
            wiring,
            skip,
            width,
            losses,
        } = if self.probes.apply_to(path) {
            self.open_capture(bus, path, bits, self.skip(bus)?, notify)?
        } else {
            self.open_plain(bus, path, bits)?
        };
        input.skip(skip, wiring.word_bytes() as u64)?;
        let width = match width {
            Width::Pixels(pixels) => usize::try_from(pixels).unwrap_or(usize::MAX),
            Width::Auto => {
                let found = if wiring.is_wide {
                    self.find_width::<u16>(bus, &wiring, &mut input)?
                } else {
                    self.find_width::<u8>(bus, &wiring, &mut input)?
                };
                notify(Notice::FoundWidth(found));
                found
            }
        };
        self.check_line_size(bus, &wiring, width)?;
        let geometry = Geometry {
            skip,
            width,
            blanking: self.blanking,
        };
        if let Some(lines) = self.lines {
            let line = (width * bus.words_in_pixel() + self.blanking) * wiring.word_bytes();
            let blanking = (self.blanking * wiring.word_bytes()) as u64;
            let bytes = lines.saturating_mul(line as u64) - blanking;
            input.wrap(|reader| reader.take(bytes));
            input.size = Some(bytes.min(input.size.unwrap_or(bytes)));
        }
        let ending = Ending {
            lines: self.lines,
            losses,
        };
        Ok(Dump::new(bus, input, wiring, geometry, ending))
    }

    fn skip(&self, bus: &Bus<'_>) -> Result<u64> {
        Ok(match self.skip {
            Some(Skip::Words(words)) => words,
            None if !bus.is_wired => 0,
            Some(Skip::Latency) | None => bus.latency()? as u64,
        })
    }

    /// If the lines have headers, takes those off from now on.
    fn unframe(&self, bus: &Bus<'_>, unread: &mut Unread) -> Result<()> {
        let pixel = bus.words_in_pixel() * unread.wiring.word_bytes();
        let expected = match self.width {
            Width::Pixels(pixels) => Some(pixels.min(LINE_BYTES as u64) as usize * pixel),
            Width::Auto => None,
        };
        let sought = expected.map(|bytes| bytes.min(LINE_BYTES));
        let Some(found) = link::line_bytes(&mut unread.input, sought)? else {
            return Ok(());
        };
        let shown = &unread.input.shown;
        let fits = expected.map_or(found > 0 && found % pixel == 0, |bytes| bytes == found);
        let wanted = expected.map_or(format!("a multiple of {pixel}"), |one| one.to_string());
        ensure!(
            fits,
            "the lines of {shown} have {found} bytes, where {wanted} are expected; \
             give the board that the firmware was made from"
        );
        ensure!(
            matches!(self.skip, None | Some(Skip::Words(0))) && self.blanking == 0,
            "the lines of {shown} have headers, so --skip and --blanking have no use"
        );
        let losses = SharedLosses::default();
        let round = bus.colors.lines();
        let unframer = |reader| Unframer::new(reader, found, round, losses.clone());
        unread.input.wrap(unframer);
        unread.width = Width::Pixels((found / pixel) as u64);
        unread.losses = Some(losses);
        Ok(())
    }

    /// The bit of a word at which each pin arrives.
    fn pin_bits(&self, bus: &Bus<'_>) -> Result<Vec<u8>> {
        let layout = &bus.mode.layout;
        let bits = if self.pins.is_empty() {
            (0..layout.pins).collect()
        } else {
            self.pins.clone()
        };
        // The plan is made only to have it refuse pins that cannot be.
        Plan::<u16>::new(layout, &bits).context("--pins")?;
        let is_wired = |pin: &usize| bits.get(*pin).is_some_and(|bit| *bit != NOT_WIRED);
        ensure!(
            bus.used_pins().iter().any(is_wired),
            "--pins leaves no pin that carries a bit of a sample"
        );
        Ok(bits)
    }

    fn open_plain(&self, bus: &Bus<'_>, path: &Path, bits: Vec<u8>) -> Result<Unread> {
        let wiring = match self.byte_order {
            Some(order) => wide_wiring(bits, order),
            None if bus.all_bits(&bits).iter().any(|bit| (8..16).contains(bit)) => {
                wide_wiring(bits, ByteOrder::Little)
            }
            None => Wiring {
                bits,
                is_wide: false,
            },
        };
        let input = Input::new(port::open(path)?, files::shown(path));
        ensure!(
            !input.is_port || self.lines.is_some(),
            "{} is a port, which never ends; give --lines",
            input.shown
        );
        let mut unread = Unread {
            input,
            wiring,
            skip: 0,
            width: self.width,
            losses: None,
        };
        self.unframe(bus, &mut unread)?;
        if unread.losses.is_none() {
            unread.skip = self.skip(bus)?;
        }
        Ok(unread)
    }

    fn open_capture(
        &self,
        bus: &Bus<'_>,
        path: &Path,
        bits: Vec<u8>,
        skip: u64,
        notify: &dyn Fn(Notice),
    ) -> Result<Unread> {
        ensure!(
            self.pins.is_empty() && self.byte_order.is_none(),
            "name a capture's pins with --bus, not --pins or --byte-order"
        );
        let given_width = match self.width {
            Width::Pixels(pixels) => Some(pixels),
            Width::Auto => None,
        };
        let words = self.probes.extract(bus, path, skip, given_width, notify)?;
        let opened = files::Input {
            reader: Box::new(words.file),
            size: None,
            is_port: false,
        };
        let mut unread = Unread {
            input: Input::new(opened, files::shown(path)),
            wiring: wide_wiring(bits, ByteOrder::Little),
            skip,
            width: self.width,
            losses: None,
        };
        if let Some(pixels) = words.marked_width {
            ensure!(
                self.blanking == 0,
                "lines are found from the line signal, so --blanking has no use"
            );
            // Each line has lost its words to skip already.
            unread.skip = 0;
            unread.width = Width::Pixels(pixels);
        }
        Ok(unread)
    }

    /// Looks at the start of the input, and leaves it to be read again.
    fn find_width<W: Word + Pod>(
        &self,
        bus: &Bus<'_>,
        wiring: &Wiring,
        input: &mut Input,
    ) -> Result<usize> {
        let mut head = vec![W::default(); width::LOOK_BYTES / size_of::<W>()];
        let bytes = input.fill(&mut head)?;
        ensure!(bytes > 0, "{} is empty", input.shown);
        let plan = bus.plan(&wiring.bits)?;
        let words = &head[..bytes / size_of::<W>()];
        let found = width::find(&plan, words, self.blanking, bus.colors.lines());
        input.put_back(bytemuck::cast_slice(&head)[..bytes].to_vec());
        found.context(
            "the width cannot be found: no line length makes neighbouring lines alike; \
             give --width",
        )
    }

    fn check_line_size(&self, bus: &Bus<'_>, wiring: &Wiring, width: usize) -> Result<()> {
        let raw_pixel = bus.words_in_pixel() * wiring.word_bytes();
        let decoded_pixel = bus.samples_in_pixel() * size_of::<u16>();
        let room = LINE_BYTES.saturating_sub(self.blanking * size_of::<u16>());
        let widest = room / raw_pixel.max(decoded_pixel);
        ensure!(
            (1..=widest).contains(&width),
            "a line with its blanking is past the limit of {} MiB",
            LINE_BYTES >> 20
        );
        Ok(())
    }
}
