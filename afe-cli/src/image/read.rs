//! Reading a PNG or TIFF picture.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::files;

/// The most that a picture may take in memory, at 16 bits a sample.
const MAX_BYTES: usize = 1 << 30;
/// The most pixels in a row. Readers and writers each hold a few rows besides the picture.
const MAX_WIDTH: u32 = 1 << 20;

/// A whole picture, at 16 bits a sample.
pub struct Picture {
    pub width: usize,
    /// Grey or red, green and blue, and perhaps alpha.
    channels: usize,
    samples: Vec<u16>,
}

/// The samples in a picture of this size, unless it is past a limit.
fn sample_count(width: u32, height: u32, channels: usize) -> Result<usize> {
    let count = u128::from(width) * u128::from(height) * channels as u128;
    ensure!(
        2 * count <= MAX_BYTES as u128,
        "{width} x {height} pixels are past the limit of {} GiB, at 16 bits a sample",
        MAX_BYTES >> 30
    );
    ensure!(
        width <= MAX_WIDTH,
        "it is past the limit of {MAX_WIDTH} pixels in a row"
    );
    Ok(count as usize)
}

/// An 8-bit sample at 16 bits, with white still white.
fn widened(byte: u8) -> u16 {
    u16::from(byte) * 257
}

fn read_png(file: BufReader<File>) -> Result<Picture> {
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(png::Transformations::EXPAND);
    let (width, height) = decoder.read_header_info()?.size();
    // Reading the rest of the header already allocates by the size.
    sample_count(width, height, 1)?;
    let mut reader = decoder.read_info()?;
    let (color, depth) = reader.output_color_type();
    let channels = color.samples();
    let mut samples = vec![0u16; sample_count(width, height, channels)?];
    let frame = reader.next_frame(bytemuck::cast_slice_mut(&mut samples))?;
    samples.truncate(frame.width as usize * frame.height as usize * channels);
    // The bytes become samples in place. Going from the end, none is overwritten before it is read.
    for index in (0..samples.len()).rev() {
        samples[index] = match depth {
            png::BitDepth::Sixteen => u16::from_be(samples[index]),
            _ => widened(samples[index / 2].to_ne_bytes()[index % 2]),
        };
    }
    Ok(Picture {
        width: frame.width as usize,
        channels,
        samples,
    })
}

fn read_tiff(file: BufReader<File>) -> Result<Picture> {
    let mut limits = tiff::decoder::Limits::default();
    limits.decoding_buffer_size = MAX_BYTES;
    let mut decoder = Decoder::new(file)?.with_limits(limits);
    let channels = match decoder.colortype()? {
        tiff::ColorType::Gray(8 | 16) => 1,
        tiff::ColorType::RGB(8 | 16) => 3,
        tiff::ColorType::RGBA(8 | 16) => 4,
        other => bail!("it is {other:?}; save it as grey or RGB, with 8 or 16 bits"),
    };
    let planar = decoder.find_tag_unsigned::<u16>(Tag::PlanarConfiguration)? == Some(2);
    ensure!(
        channels == 1 || !planar,
        "its colours are in separate planes; save it with them interleaved"
    );
    let (width, height) = decoder.dimensions()?;
    sample_count(width, height, channels)?;
    let samples = match decoder.read_image()? {
        DecodingResult::U8(bytes) => bytes.into_iter().map(widened).collect(),
        DecodingResult::U16(samples) => samples,
        _ => bail!("its samples are signed or floating-point; save it with unsigned ones"),
    };
    Ok(Picture {
        width: width as usize,
        channels,
        samples,
    })
}

impl Picture {
    /// The format is told from the contents.
    pub fn open(path: &Path) -> Result<Self> {
        let mut file = BufReader::new(files::open_seekable(path, MAX_BYTES as u64)?);
        let picture = match file.fill_buf()? {
            [0x89, b'P', ..] => read_png(file),
            [b'I', b'I', ..] | [b'M', b'M', ..] => read_tiff(file),
            _ => bail!("{} is not a PNG or TIFF picture", files::shown(path)),
        };
        picture.with_context(|| format!("cannot read {}", files::shown(path)))
    }

    pub fn height(&self) -> usize {
        self.samples.len() / (self.width * self.channels).max(1)
    }

    /// Red, green or blue by its number, or else the mean of them. Alpha is not looked at.
    pub fn sample(&self, x: usize, y: usize, color: Option<usize>) -> u16 {
        let colors = if self.channels < 3 { 1 } else { 3 };
        let start = (y * self.width + x) * self.channels;
        let pixel = &self.samples[start..start + colors];
        if let Some(sample) = color.and_then(|color| pixel.get(color)) {
            return *sample;
        }
        let sum: usize = pixel.iter().copied().map(usize::from).sum();
        (sum / colors) as u16
    }
}
