//! Reading a PNG or TIFF picture.

use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::files;

/// The most that a picture may take in memory.
const BYTES: usize = 1 << 30;

pub struct Picture {
    pub width: usize,
    /// Grey or red, green and blue, and perhaps alpha.
    channels: usize,
    samples: Vec<u16>,
}

fn widened(bytes: &[u8]) -> Vec<u16> {
    bytes.iter().map(|byte| u16::from(*byte) * 257).collect()
}

fn png(bytes: &[u8]) -> Result<Picture> {
    let mut decoder = png::Decoder::new_with_limits(Cursor::new(bytes), png::Limits { bytes: BYTES });
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info()?;
    let mut data = vec![
        0;
        reader
            .output_buffer_size()
            .filter(|size| *size <= BYTES)
            .context("it is past the limit of 1 GiB")?
    ];
    let frame = reader.next_frame(&mut data)?;
    let data = &data[..frame.buffer_size()];
    let wide = || data.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect();
    let samples = if frame.bit_depth == png::BitDepth::Sixteen { wide() } else { widened(data) };
    Ok(Picture { width: frame.width as usize, channels: frame.color_type.samples(), samples })
}

fn tiff(bytes: &[u8]) -> Result<Picture> {
    let mut limits = tiff::decoder::Limits::default();
    limits.decoding_buffer_size = BYTES;
    let mut decoder = Decoder::new(Cursor::new(bytes))?.with_limits(limits);
    let channels = match decoder.colortype()? {
        tiff::ColorType::Gray(8 | 16) => 1,
        tiff::ColorType::RGB(8 | 16) => 3,
        tiff::ColorType::RGBA(8 | 16) => 4,
        other => bail!("it is {other:?}; save it as grey or RGB, with 8 or 16 bits"),
    };
    let planar = decoder.find_tag_unsigned::<u16>(Tag::PlanarConfiguration)? == Some(2);
    ensure!(channels == 1 || !planar, "its colours are in separate planes; save it with them interleaved");
    let samples = match decoder.read_image()? {
        DecodingResult::U8(bytes) => widened(&bytes),
        DecodingResult::U16(samples) => samples,
        _ => bail!("its samples are signed or floating-point; save it with unsigned ones"),
    };
    Ok(Picture { width: decoder.dimensions()?.0 as usize, channels, samples })
}

impl Picture {
    pub fn open(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        files::open(path)?.0.take(BYTES as u64).read_to_end(&mut bytes)?;
        let picture = match bytes[..] {
            [0x89, b'P', ..] => png(&bytes),
            [b'I', b'I', ..] | [b'M', b'M', ..] => tiff(&bytes),
            _ => bail!("{} is not a PNG or TIFF picture", files::shown(path)),
        };
        picture.with_context(|| format!("cannot read {}", files::shown(path)))
    }

    pub fn height(&self) -> usize {
        self.samples.len() / (self.width * self.channels).max(1)
    }

    /// Red, green or blue by its number, or else the mean of them. Alpha is not looked at.
    pub fn sample(&self, x: usize, y: usize, color: Option<usize>) -> u16 {
        let pixel =
            &self.samples[(y * self.width + x) * self.channels..][..if self.channels < 3 { 1 } else { 3 }];
        let mean = || (pixel.iter().copied().map(usize::from).sum::<usize>() / pixel.len()) as u16;
        color.and_then(|color| pixel.get(color).copied()).unwrap_or_else(mean)
    }
}
