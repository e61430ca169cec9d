//! Baseline TIFF 6.0, or BigTIFF past 4 GB. The rows come first and the directory last, so that
//! they are written only once. The `tiff` crate must know the height before it takes a row.

use std::fs::File;
use std::io::{Seek, Write};

use anyhow::{Context, Result};
use tiff::tags::{Tag, Type};

use super::sheet::Sheet;

/// The room before the rows, which either header fits.
pub const HEADER_BYTES: usize = 64;
/// A classic TIFF has 32-bit offsets. With more in its samples, a BigTIFF is written.
const CLASSIC_BYTES: u64 = 4_000_000_000;
const STRIP_BYTES: u64 = 1 << 20;

/// A tag, the type of its values, and those. A fraction is two.
type Entry = (Tag, Type, Vec<u64>);

/// Appends the lowest bytes of a number.
fn put(out: &mut Vec<u8>, number: u64, bytes: usize) {
    out.extend(&number.to_le_bytes()[..bytes]);
}

/// In the order of their tags.
fn entries(sheet: &Sheet, rows: u32, row_bytes: u64, offset: Type) -> Vec<Entry> {
    let channels = sheet.picture_channels();
    let strip_rows = (STRIP_BYTES / row_bytes).max(1);
    let all_bytes = row_bytes * u64::from(rows);
    let starts = (0..all_bytes).step_by((strip_rows * row_bytes) as usize);
    let sizes = starts
        .clone()
        .map(|start| (all_bytes - start).min(strip_rows * row_bytes));
    let offsets = starts.map(|start| start + HEADER_BYTES as u64);
    let ascii = |char: char| if char.is_ascii() { char } else { '?' };
    let description = sheet.description.chars().map(ascii).chain(['\0']);
    let black_is_zero = 1;
    let rgb = 2;
    vec![
        (Tag::ImageWidth, Type::LONG, vec![sheet.width as u64]),
        (Tag::ImageLength, Type::LONG, vec![rows.into()]),
        (Tag::BitsPerSample, Type::SHORT, vec![16; channels]),
        (Tag::Compression, Type::SHORT, vec![1]),
        (
            Tag::PhotometricInterpretation,
            Type::SHORT,
            vec![if sheet.is_grey() { black_is_zero } else { rgb }],
        ),
        (
            Tag::ImageDescription,
            Type::ASCII,
            description.map(u64::from).collect(),
        ),
        (Tag::StripOffsets, offset, offsets.collect()),
        (Tag::SamplesPerPixel, Type::SHORT, vec![channels as u64]),
        (Tag::RowsPerStrip, Type::LONG, vec![strip_rows]),
        (Tag::StripByteCounts, offset, sizes.collect()),
        (Tag::XResolution, Type::RATIONAL, vec![1, 1]),
        (Tag::YResolution, Type::RATIONAL, vec![1, 1]),
        (Tag::ResolutionUnit, Type::SHORT, vec![1]),
    ]
}

/// The values that do not fit their entries and then the directory, for a place in the file. Also
/// gives where the directory begins. An offset has `offset_bytes`.
fn ending(entries: &[Entry], place: u64, offset_bytes: usize) -> (Vec<u8>, u64) {
    let mut values = Vec::new();
    let mut directory = Vec::new();
    put(
        &mut directory,
        entries.len() as u64,
        if offset_bytes == 4 { 2 } else { 8 },
    );
    for (tag, kind, numbers) in entries {
        let size = match kind {
            Type::ASCII => 1,
            Type::SHORT => 2,
            Type::LONG8 => 8,
            _ => 4,
        };
        let mut bytes = Vec::new();
        numbers
            .iter()
            .for_each(|number| put(&mut bytes, *number, size));
        let count = numbers.len() / if *kind == Type::RATIONAL { 2 } else { 1 };
        put(&mut directory, tag.to_u16().into(), 2);
        put(&mut directory, kind.to_u16().into(), 2);
        put(&mut directory, count as u64, offset_bytes);
        if bytes.len() <= offset_bytes {
            bytes.resize(offset_bytes, 0);
            directory.extend(bytes);
        } else {
            put(&mut directory, place + values.len() as u64, offset_bytes);
            bytes.resize(bytes.len().next_multiple_of(2), 0);
            values.extend(bytes);
        }
    }
    put(&mut directory, 0, offset_bytes);
    let start = place + values.len() as u64;
    ([values, directory].concat(), start)
}

/// Completes a file that has so many rows after [`HEADER_BYTES`], and is at their end.
pub fn finish(sheet: &Sheet, file: &mut File, rows: usize) -> Result<()> {
    let rows = u32::try_from(rows).context("there are too many rows for a picture")?;
    let row_bytes = (sheet.width * sheet.picture_channels() * size_of::<u16>()) as u64;
    let (magic, offset, offset_bytes): (&[u8], _, _) =
        if row_bytes * u64::from(rows) > CLASSIC_BYTES {
            (b"II\x2B\0\x08\0\0\0", Type::LONG8, 8)
        } else {
            (b"II\x2A\0", Type::LONG, 4)
        };
    let entries = entries(sheet, rows, row_bytes, offset);
    let (bytes, directory) = ending(&entries, file.stream_position()?, offset_bytes);
    file.write_all(&bytes)?;
    let mut header = magic.to_vec();
    put(&mut header, directory, offset_bytes);
    file.rewind()?;
    Ok(file.write_all(&header)?)
}
