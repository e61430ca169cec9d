//! Telling a dump's format from its start, and making words of it.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::bus::Bus;
use super::input::Input;
use super::link::{self, SharedLosses, Unframer};
use super::npy::{self, Array};
use super::options::{LINE_BYTES, Options, Skip, Unread, Width};
use super::text::{self, LeftOut, Lines, Survey};
use super::wiring::{ByteOrder, Wiring};
use crate::files;

/// How much of a text is looked at.
const TEXT_BYTES: usize = 2 << 20;
/// How much of an array is looked at.
const ARRAY_BYTES: usize = 1 << 20;
/// A table with so many numbers above 1 in a row has pixels, and not levels.
const FEWEST_PIXELS_IN_TABLE: usize = 32;

/// The start of a text, which is left to be read again. `expected` is the numbers in a line.
fn survey(input: &mut Input, is_named: bool, expected: Option<usize>) -> Result<Option<Survey>> {
    let is_binary = |bytes: &[u8]| !is_named && !bytes.iter().copied().all(text::is_text);
    // A port is not waited on for longer than it takes.
    let is_port = input.is_port;
    let is_clear = |bytes: &[u8]| {
        let survey = Survey::new(bytes, false);
        let has =
            |count: Option<usize>, lines| count.is_some_and(|one| survey.lines_with(one) >= lines);
        has(expected, 1) || has(survey.usual_count(), 3)
    };
    let (start, has_ended) = input.peek(TEXT_BYTES, |bytes| {
        is_binary(bytes) || (is_port && is_clear(bytes))
    })?;
    if is_binary(&start) {
        return Ok(None);
    }
    let decoded = files::read_head(&mut files::as_utf8(&start[..]), 2 * start.len())?;
    Ok(Some(Survey::new(&decoded, has_ended)))
}

/// Whether a table has a row for each line of pixels, and so is no capture.
pub fn has_pixel_rows(path: &Path, options: &Options) -> Result<bool> {
    if files::extension(path) != "csv" || !path.is_file() {
        return Ok(false);
    }
    let mut input = Input::new(files::open(path)?, files::shown(path));
    let most = survey(&mut input, true, None)?.map_or(0, |one| one.most_above_one);
    Ok(options.samples.is_some() || most >= FEWEST_PIXELS_IN_TABLE)
}

/// Opens a dump that is no capture. `bits` has that of each pin.
pub fn open(
    input: Input,
    path: &Path,
    bus: &Bus<'_>,
    bits: Vec<u8>,
    options: &Options,
) -> Result<Unread> {
    let mut input = input;
    let shown = input.shown.clone();
    let (start, _) = input.peek(npy::MAGIC.len(), |_| false)?;
    if start.starts_with(npy::MAGIC) {
        return open_array(input, bus, bits, options).context(shown);
    }
    let is_named = ["txt", "log", "csv", "tsv"].contains(&files::extension(path).as_str());
    let expected = match options.width {
        Width::Pixels(pixels) => Some((pixels as usize).saturating_mul(bus.samples_in_pixel())),
        Width::Auto | Width::NotGiven => None,
    };
    if let Some(survey) = survey(&mut input, is_named, expected)?
        && let Some(count) = survey.verdict(is_named).context(shown.clone())?
    {
        return open_text(input, count, bus, bits, options).context(shown);
    }
    open_raw(input, bus, bits, options)
}

/// Takes the width from the numbers in each row of a file.
fn take_width(unread: &mut Unread, count: u64, bus: &Bus<'_>, options: &Options) -> Result<()> {
    let in_pixel = unread.wiring.words_in_pixel(bus) as u64;
    let of_pixels = count.saturating_sub(options.blanking as u64);
    let pixels = of_pixels / in_pixel;
    let what = if unread.wiring.has_samples {
        "samples"
    } else {
        "words"
    };
    ensure!(
        pixels > 0 && of_pixels.is_multiple_of(in_pixel),
        "its rows have {count} numbers, which are not whole pixels of {in_pixel} {what}"
    );
    if let Width::Pixels(given) = options.width {
        ensure!(
            given == pixels,
            "its rows have {count} numbers, which are {pixels} pixels of {in_pixel} {what}, not {given}"
        );
    }
    unread.width = Width::Pixels(pixels);
    Ok(())
}

/// Bits above the bus would be dropped in silence.
fn check_fits_bus(input: &mut Input, bus: &Bus<'_>) -> Result<()> {
    let (start, _) = input.peek(ARRAY_BYTES, |_| false)?;
    let (numbers, _) = start.as_chunks();
    let highest = numbers
        .iter()
        .map(|one| u16::from_le_bytes(*one))
        .max()
        .unwrap_or(0);
    ensure!(
        u32::from(highest) >> bus.pins() == 0,
        "it has {highest}, which is no word of a bus of {} pins; for whole samples give \
         `--samples little`, or for the words of a wider port --pins",
        bus.pins()
    );
    Ok(())
}

fn open_array(mut input: Input, bus: &Bus<'_>, bits: Vec<u8>, options: &Options) -> Result<Unread> {
    let array = Array::open(input.take())?;
    let row = array.row;
    input.size = Some(array.count.saturating_mul(2));
    input.wrap(|_| array);
    let wiring = match options.samples {
        Some(_) => Wiring::of_samples(ByteOrder::Little),
        None => Wiring::wide(bits, ByteOrder::Little),
    };
    if !wiring.has_samples && !options.names_wiring() {
        check_fits_bus(&mut input, bus)?;
    }
    let mut unread = options.unread(input, wiring);
    // A row may also be one pixel.
    let line = row.filter(|row| *row > unread.wiring.words_in_pixel(bus) as u64);
    unread.skip = options.skip(bus, line.is_none() && !unread.wiring.has_samples)?;
    if let Some(count) = line {
        take_width(&mut unread, count, bus, options)?;
    }
    Ok(unread)
}

fn open_text(
    input: Input,
    count: usize,
    bus: &Bus<'_>,
    bits: Vec<u8>,
    options: &Options,
) -> Result<Unread> {
    let wiring = match options.names_wiring() {
        true => Wiring::wide(bits, ByteOrder::Little),
        false => Wiring::of_samples(ByteOrder::Little),
    };
    let mut unread = options.unread(input, wiring);
    unread.skip = options.skip(bus, false)?;
    let is_column = count <= unread.wiring.words_in_pixel(bus);
    if !is_column {
        take_width(&mut unread, count as u64, bus, options)?;
    }
    let left_out = LeftOut::default();
    let is_strict = is_column || bus.colors.lines() > 1;
    unread.input.size = None;
    unread
        .input
        .wrap(|rest| Lines::new(files::as_utf8(rest), count, is_strict, left_out.clone()));
    unread.ending.left_out = left_out;
    Ok(unread)
}

fn open_raw(input: Input, bus: &Bus<'_>, bits: Vec<u8>, options: &Options) -> Result<Unread> {
    let is_wide = bus.all_bits(&bits).iter().any(|bit| (8..16).contains(bit));
    let wiring = match (options.samples, options.byte_order) {
        (Some(order), _) => Wiring::of_samples(order),
        (_, Some(order)) => Wiring::wide(bits, order),
        _ if is_wide => Wiring::wide(bits, ByteOrder::Little),
        _ => Wiring::narrow(bits),
    };
    let mut unread = options.unread(input, wiring);
    unframe(options, bus, &mut unread)?;
    if unread.ending.losses.is_none() {
        unread.skip = options.skip(bus, !unread.wiring.has_samples)?;
    }
    Ok(unread)
}

/// If the lines have headers, takes those off from now on.
fn unframe(options: &Options, bus: &Bus<'_>, unread: &mut Unread) -> Result<()> {
    let pixel = unread.wiring.words_in_pixel(bus) * unread.wiring.word_bytes();
    let expected = match options.width {
        Width::Pixels(pixels) => Some(pixels.min(LINE_BYTES as u64) as usize * pixel),
        Width::Auto | Width::NotGiven => None,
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
        matches!(options.skip, None | Some(Skip::Words(0))) && options.blanking == 0,
        "the lines of {shown} have headers, so --skip and --blanking have no use"
    );
    let losses = SharedLosses::default();
    let round = bus.colors.lines();
    let unframer = |reader| Unframer::new(reader, found, round, losses.clone());
    unread.input.wrap(unframer);
    unread.width = Width::Pixels((found / pixel) as u64);
    unread.ending.losses = Some(losses);
    Ok(())
}
