//! Writing rows as they come. A format that needs the height first is written from a scratch file.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};
use tiff::encoder::colortype::{ColorType, Gray16, RGB16};
use tiff::encoder::{TiffEncoder, TiffKind};
use tiff::tags::Tag;

use crate::files::{self, Output};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// 16-bit little-endian ADC codes, with no header
    Raw,
    /// ADC codes as a NumPy array of rows, pixels and channels
    Npy,
    /// ADC codes with one row for each pixel
    Csv,
    /// 16 bits, scaled to full range
    Png,
    /// 16 bits, scaled to full range
    Tiff,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        Ok(match files::extension(path).as_str() {
            "" | "raw" => Self::Raw,
            "npy" => Self::Npy,
            "csv" => Self::Csv,
            "png" => Self::Png,
            "tif" | "tiff" => Self::Tiff,
            other => bail!(
                "`.{other}` is not a format that can be written; use .tiff, .png, .npy, .csv or .raw, or give --format"
            ),
        })
    }
}

/// What the rows are.
pub struct Sheet {
    pub width: usize,
    /// The name of each sample of a pixel.
    pub names: Vec<String>,
    /// Which of a picture's channels each sample is.
    pub places: Vec<usize>,
    pub max_code: u16,
    pub description: String,
}

pub struct Writer {
    format: Format,
    sheet: Sheet,
    output: Output,
    scratch: Option<File>,
    rows: usize,
}

fn write_samples(out: &mut dyn Write, samples: &[u16]) -> io::Result<()> {
    if cfg!(target_endian = "little") {
        out.write_all(bytemuck::cast_slice(samples))
    } else {
        out.write_all(
            &samples
                .iter()
                .flat_map(|sample| sample.to_le_bytes())
                .collect::<Vec<_>>(),
        )
    }
}

impl Sheet {
    fn picture_channels(&self) -> usize {
        if self.places.len() == 1 { 1 } else { 3 }
    }

    /// The next row of `scratch` as a picture has it.
    fn picture_row(&self, scratch: &mut File) -> io::Result<Vec<u16>> {
        let (channels, max) = (self.picture_channels(), u32::from(self.max_code));
        let (mut bytes, mut row) = (
            vec![0; 2 * self.width * self.places.len()],
            vec![0; self.width * channels],
        );
        scratch.read_exact(&mut bytes)?;
        for (from, to) in bytes
            .as_chunks()
            .0
            .chunks_exact(self.places.len())
            .zip(row.chunks_exact_mut(channels))
        {
            for (code, place) in from.iter().zip(&self.places) {
                to[*place] =
                    ((u32::from(u16::from_le_bytes(*code)) * 0xFFFF + max / 2) / max) as u16;
            }
        }
        Ok(row)
    }

    fn png(&self, scratch: &mut File, height: u32, out: &mut dyn Write) -> Result<()> {
        let mut encoder = png::Encoder::new(out, self.width as u32, height);
        encoder.set_color(if self.picture_channels() == 1 {
            png::ColorType::Grayscale
        } else {
            png::ColorType::Rgb
        });
        encoder.set_depth(png::BitDepth::Sixteen);
        encoder.set_compression(png::Compression::Fast);
        encoder.add_itxt_chunk("Description".to_owned(), self.description.clone())?;
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer_with_size(256 << 10)?;
        for _ in 0..height {
            stream.write_all(
                &self
                    .picture_row(scratch)?
                    .iter()
                    .flat_map(|sample| sample.to_be_bytes())
                    .collect::<Vec<_>>(),
            )?;
        }
        stream.finish()?;
        Ok(writer.finish()?)
    }

    fn strips<C: ColorType<Inner = u16>, K: TiffKind>(
        &self,
        scratch: &mut File,
        height: u32,
        mut encoder: TiffEncoder<&mut BufWriter<&mut File>, K>,
    ) -> Result<()> {
        let mut image = encoder.new_image::<C>(self.width as u32, height)?;
        let ascii: String = self
            .description
            .chars()
            .map(|char| if char.is_ascii() { char } else { '?' })
            .collect();
        image
            .encoder()
            .write_tag(Tag::ImageDescription, ascii.as_str())?;
        while let count @ 1.. = image.next_strip_sample_count() as usize {
            let mut strip = Vec::with_capacity(count);
            while strip.len() < count {
                strip.extend(self.picture_row(scratch)?);
            }
            image.write_strip(&strip)?;
        }
        Ok(image.finish()?)
    }

    fn tiff(&self, scratch: &mut File, height: u32, file: &mut File) -> Result<()> {
        // A classic TIFF has 32-bit offsets.
        let big =
            2 * (self.width * self.picture_channels()) as u64 * u64::from(height) > 4_000_000_000;
        let out = &mut BufWriter::new(file);
        match (self.picture_channels(), big) {
            (1, false) => self.strips::<Gray16, _>(scratch, height, TiffEncoder::new(&mut *out)?),
            (1, true) => {
                self.strips::<Gray16, _>(scratch, height, TiffEncoder::new_big(&mut *out)?)
            }
            (_, false) => self.strips::<RGB16, _>(scratch, height, TiffEncoder::new(&mut *out)?),
            (_, true) => self.strips::<RGB16, _>(scratch, height, TiffEncoder::new_big(&mut *out)?),
        }?;
        Ok(out.flush()?)
    }

    /// Format 1.0: the header's length, and a Python literal padded so that the data is aligned to 64.
    fn npy_header(&self, height: usize) -> Vec<u8> {
        let channels = if self.names.len() == 1 {
            String::new()
        } else {
            format!(", {}", self.names.len())
        };
        let text = format!(
            "{{'descr': '<u2', 'fortran_order': False, 'shape': ({height}, {}{channels}), }}",
            self.width
        );
        [
            b"\x93NUMPY\x01\x00\x76\x00",
            format!("{text:<117}\n").as_bytes(),
        ]
        .concat()
    }
}

impl Writer {
    pub fn new(format: Format, sheet: Sheet, mut output: Output) -> Result<Self> {
        if matches!(format, Format::Png | Format::Tiff)
            && sheet
                .places
                .iter()
                .any(|place| *place >= sheet.picture_channels())
        {
            bail!(
                "a picture cannot hold these {} channels; write .npy, .csv or .raw",
                sheet.places.len()
            );
        }
        if format == Format::Csv {
            // A spreadsheet would take a name such as `-5` or `+in` for a formula.
            let names = sheet.names.iter().map(|name| {
                if name.starts_with(['+', '-']) {
                    format!("channel {name}")
                } else {
                    name.clone()
                }
            });
            writeln!(
                output.writer(),
                "line,pixel,{}",
                names.collect::<Vec<_>>().join(",")
            )?;
        }
        let scratch = (!matches!(format, Format::Raw | Format::Csv))
            .then(|| output.scratch())
            .transpose()?;
        Ok(Self {
            format,
            sheet,
            output,
            scratch,
            rows: 0,
        })
    }

    pub fn rows(&mut self, rows: &[u16]) -> Result<()> {
        let (channels, width) = (self.sheet.names.len(), self.sheet.width);
        match &mut self.scratch {
            Some(scratch) => write_samples(scratch, rows)?,
            None if self.format == Format::Raw => write_samples(self.output.writer(), rows)?,
            None => {
                let mut out = BufWriter::new(self.output.writer());
                for (index, pixel) in rows.chunks_exact(channels).enumerate() {
                    write!(out, "{},{}", self.rows + index / width, index % width)?;
                    pixel
                        .iter()
                        .try_for_each(|sample| write!(out, ",{sample}"))?;
                    writeln!(out)?;
                }
                out.flush()?;
            }
        }
        self.rows += rows.len() / (width * channels);
        Ok(())
    }

    /// Completes the file. It is not in its place until the result is committed.
    pub fn finish(mut self) -> Result<Output> {
        let Some(mut scratch) = self.scratch else {
            return Ok(self.output);
        };
        scratch.rewind()?;
        let height = || {
            i32::try_from(self.rows)
                .map(i32::unsigned_abs)
                .context("there are too many rows for a picture")
        };
        match (self.format, &mut self.output) {
            (Format::Png, output) => self.sheet.png(&mut scratch, height()?, output.writer())?,
            (Format::Tiff, Output::Staged(staged)) => {
                self.sheet.tiff(&mut scratch, height()?, staged.file())?
            }
            (Format::Tiff, output) => {
                let mut file = output.scratch()?;
                self.sheet.tiff(&mut scratch, height()?, &mut file)?;
                file.rewind()?;
                io::copy(&mut file, output.writer())?;
            }
            (_, output) => {
                io::copy(
                    &mut self.sheet.npy_header(self.rows).chain(scratch),
                    output.writer(),
                )?;
            }
        }
        Ok(self.output)
    }
}
