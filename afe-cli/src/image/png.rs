//! PNG, which needs its height first.

use std::fs::File;
use std::io::Write;

use anyhow::{Context, Result};

use super::kept::each_row;
use super::shade::shaded;
use super::sheet::Sheet;

const CHUNK_BYTES: usize = 256 << 10;

/// `codes` has so many rows.
pub fn write(sheet: &Sheet, codes: &mut File, rows: usize, out: &mut dyn Write) -> Result<()> {
    let height = i32::try_from(rows).context("there are too many rows for a picture")?;
    let color = if sheet.is_grey() {
        png::ColorType::Grayscale
    } else {
        png::ColorType::Rgb
    };
    let mut encoder = png::Encoder::new(out, sheet.width as u32, height.unsigned_abs());
    encoder.set_color(color);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.set_compression(png::Compression::Fast);
    encoder.add_itxt_chunk("Description".to_owned(), sheet.description.clone())?;
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(CHUNK_BYTES)?;
    let mut room = Vec::new();
    let mut swapped = Vec::new();
    each_row(codes, sheet, rows, |row| {
        swapped.clear();
        swapped.extend(
            shaded(sheet, row, &mut room)
                .iter()
                .map(|sample| sample.to_be()),
        );
        stream.write_all(bytemuck::cast_slice(&swapped))
    })?;
    stream.finish()?;
    Ok(writer.finish()?)
}
