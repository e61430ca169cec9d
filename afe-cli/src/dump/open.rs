//! Opening a dump: where its first pixel is, and how long its lines are.

use std::io::Read;
use std::path::Path;

use afe_runtime::decode::Word;
use anyhow::{Context, Result, bail, ensure};
use bytemuck::Pod;

use super::bus::Bus;
use super::input::Input;
use super::options::{LINE_BYTES, NoWidth, Options, Unread, Width};
use super::read::{Dump, Geometry};
use super::wiring::{ByteOrder, Wiring};
use super::{formats, port, width};
use crate::capture::{self, Remark};
use crate::files;

impl Options {
    /// Opens a dump or a logic capture, and reads up to its first pixel.
    pub fn open<'b>(
        &self,
        bus: &'b Bus<'b>,
        path: &Path,
        notify: &dyn Fn(Remark),
    ) -> Result<Dump<'b>> {
        let Unread {
            mut input,
            wiring,
            skip,
            width,
            ending,
        } = self.open_any(bus, path, notify)?;
        if matches!(width, Width::NotGiven) {
            bail!(NoWidth);
        }
        input.skip(skip, wiring.word_bytes() as u64)?;
        let width = if let Width::Pixels(pixels) = width {
            usize::try_from(pixels).unwrap_or(usize::MAX)
        } else {
            let found = if wiring.is_wide {
                self.find_width::<u16>(bus, &wiring, &mut input)?
            } else {
                self.find_width::<u8>(bus, &wiring, &mut input)?
            };
            notify(Remark::Note(format!("lines are {found} pixels wide")));
            found
        };
        self.check_line_size(bus, &wiring, width)?;
        let geometry = Geometry {
            skip,
            width,
            blanking: self.blanking,
        };
        if let Some(lines) = self.lines {
            let line = (width * wiring.words_in_pixel(bus) + self.blanking) * wiring.word_bytes();
            let blanking = (self.blanking * wiring.word_bytes()) as u64;
            let bytes = lines.saturating_mul(line as u64) - blanking;
            input.wrap(|reader| reader.take(bytes));
            input.size = Some(bytes.min(input.size.unwrap_or(bytes)));
        }
        Ok(Dump::new(bus, input, wiring, geometry, ending))
    }

    fn open_any(&self, bus: &Bus<'_>, path: &Path, notify: &dyn Fn(Remark)) -> Result<Unread> {
        let bits = self.pin_bits(bus)?;
        let is_named = capture::is_named(path);
        if self.probes.are_given() || (is_named && !formats::has_pixel_rows(path, self)?) {
            return self.open_capture(bus, path, bits, notify);
        }
        let input = Input::new(port::open(path)?, files::shown(path));
        ensure!(
            !input.is_port || self.lines.is_some(),
            "{} is a port, which never ends; give --lines",
            input.shown
        );
        formats::open(input, path, bus, bits, self)
    }

    fn open_capture(
        &self,
        bus: &Bus<'_>,
        path: &Path,
        bits: Vec<u8>,
        notify: &dyn Fn(Remark),
    ) -> Result<Unread> {
        ensure!(
            !self.names_wiring() && self.samples.is_none(),
            "name a capture's pins with --bus, not --pins, --byte-order or --samples"
        );
        let skip = self.skip(bus, true)?;
        let given_width = match self.width {
            Width::Pixels(pixels) => Some(pixels),
            Width::Auto | Width::NotGiven => None,
        };
        let words = self.probes.extract(bus, path, skip, given_width, notify)?;
        let opened = files::Input {
            reader: Box::new(words.file),
            size: None,
            is_port: false,
        };
        let input = Input::new(opened, files::shown(path));
        let mut unread = self.unread(input, Wiring::wide(bits, ByteOrder::Little));
        unread.skip = skip;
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
        let plan = wiring.plan(bus)?;
        let words = &head[..bytes / size_of::<W>()];
        let found = width::find(&plan, words, self.blanking, bus.colors.lines());
        input.put_back(bytemuck::cast_slice(&head)[..bytes].to_vec());
        found.context(
            "the width cannot be found: no one length of 48 pixels or more makes the lines alike; \
             give --width",
        )
    }

    fn check_line_size(&self, bus: &Bus<'_>, wiring: &Wiring, width: usize) -> Result<()> {
        let raw_pixel = wiring.words_in_pixel(bus) * wiring.word_bytes();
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
