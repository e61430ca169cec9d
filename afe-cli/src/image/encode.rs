//! Making a PNG or a TIFF of rows that have been kept in a file.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};

use anyhow::{Context, Result};
use tiff::encoder::colortype::{ColorType, Gray16, RGB16};
use tiff::encoder::{TiffEncoder, TiffKind};
use tiff::tags::Tag;

use super::sheet::Sheet;

/// A classic TIFF has 32-bit offsets. With more in its samples, a BigTIFF is written.
const CLASSIC_TIFF_BYTES: u64 = 4_000_000_000;
const PNG_CHUNK_BYTES: usize = 256 << 10;

/// Writes one picture.
pub struct Encoder<'a> {
    sheet: &'a Sheet,
    /// ADC codes of 16 bits, lowest byte first.
    codes: File,
    height: u32,
}

impl<'a> Encoder<'a> {
    pub fn new(sheet: &'a Sheet, codes: File, rows: usize) -> Result<Self> {
        let height = i32::try_from(rows).context("there are too many rows for a picture")?;
        Ok(Self {
            sheet,
            codes,
            height: height.unsigned_abs(),
        })
    }

    /// The next row as a picture has it: scaled to full range, with each colour in its place.
    fn next_row(&mut self) -> io::Result<Vec<u16>> {
        let sheet = self.sheet;
        let mut bytes = vec![0; sheet.width * sheet.places.len() * size_of::<u16>()];
        self.codes.read_exact(&mut bytes)?;
        let (codes, _) = bytes.as_chunks();

        let max_code = u32::from(sheet.max_code);
        let mut row = vec![0; sheet.width * sheet.picture_channels()];
        let pixels = row.chunks_exact_mut(sheet.picture_channels());
        for (codes, pixel) in codes.chunks_exact(sheet.places.len()).zip(pixels) {
            for (code, place) in codes.iter().zip(&sheet.places) {
                let code = u32::from(u16::from_le_bytes(*code));
                pixel[*place] = ((code * 0xFFFF + max_code / 2) / max_code) as u16;
            }
        }
        Ok(row)
    }

    pub fn png(mut self, out: &mut dyn Write) -> Result<()> {
        let color = if self.sheet.is_grey() {
            png::ColorType::Grayscale
        } else {
            png::ColorType::Rgb
        };
        let mut encoder = png::Encoder::new(out, self.sheet.width as u32, self.height);
        encoder.set_color(color);
        encoder.set_depth(png::BitDepth::Sixteen);
        encoder.set_compression(png::Compression::Fast);
        encoder.add_itxt_chunk("Description".to_owned(), self.sheet.description.clone())?;
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer_with_size(PNG_CHUNK_BYTES)?;
        for _ in 0..self.height {
            let row = self.next_row()?;
            let bytes: Vec<u8> = row.iter().flat_map(|sample| sample.to_be_bytes()).collect();
            stream.write_all(&bytes)?;
        }
        stream.finish()?;
        Ok(writer.finish()?)
    }

    pub fn tiff(self, file: &mut File) -> Result<()> {
        let row_bytes = self.sheet.width * self.sheet.picture_channels() * size_of::<u16>();
        let is_big = row_bytes as u64 * u64::from(self.height) > CLASSIC_TIFF_BYTES;
        let mut out = BufWriter::new(file);
        if is_big {
            self.tiff_image(TiffEncoder::new_big(&mut out)?)?;
        } else {
            self.tiff_image(TiffEncoder::new(&mut out)?)?;
        }
        Ok(out.flush()?)
    }

    fn tiff_image<K: TiffKind>(self, encoder: TiffEncoder<impl Write + Seek, K>) -> Result<()> {
        if self.sheet.is_grey() {
            self.tiff_strips::<Gray16, K>(encoder)
        } else {
            self.tiff_strips::<RGB16, K>(encoder)
        }
    }

    fn tiff_strips<C: ColorType<Inner = u16>, K: TiffKind>(
        mut self,
        mut encoder: TiffEncoder<impl Write + Seek, K>,
    ) -> Result<()> {
        let mut image = encoder.new_image::<C>(self.sheet.width as u32, self.height)?;
        let ascii = self
            .sheet
            .description
            .replace(|char: char| !char.is_ascii(), "?");
        image
            .encoder()
            .write_tag(Tag::ImageDescription, ascii.as_str())?;
        while image.next_strip_sample_count() > 0 {
            let count = image.next_strip_sample_count() as usize;
            let mut strip = Vec::with_capacity(count);
            while strip.len() < count {
                strip.extend(self.next_row()?);
            }
            image.write_strip(&strip)?;
        }
        Ok(image.finish()?)
    }
}
