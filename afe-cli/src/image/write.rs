//! Writing rows as they come. A format that needs the height first is written from a scratch file.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::encode::Encoder;
use super::sheet::Sheet;
use crate::files::{self, Output};

/// The kinds of file that can be written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Raw,
    Npy,
    Csv,
    Png,
    Tiff,
}

impl Format {
    /// The format that a file's name asks for.
    pub fn of(path: &Path) -> Result<Self> {
        Ok(match files::extension(path).as_str() {
            "" | "raw" => Self::Raw,
            "npy" => Self::Npy,
            "csv" => Self::Csv,
            "png" => Self::Png,
            "tif" | "tiff" => Self::Tiff,
            other => bail!(
                "`.{other}` is not a format that can be written; \
                 use .tiff, .png, .npy, .csv or .raw, or give --format"
            ),
        })
    }
}

/// Writes samples with their lowest byte first.
fn write_raw(out: &mut dyn Write, samples: &[u16]) -> io::Result<()> {
    if cfg!(target_endian = "little") {
        return out.write_all(bytemuck::cast_slice(samples));
    }
    let bytes: Vec<u8> = samples
        .iter()
        .flat_map(|sample| sample.to_le_bytes())
        .collect();
    out.write_all(&bytes)
}

fn csv_heading(name: &str) -> String {
    // A spreadsheet would take a name such as `-5` or `+in` for a formula.
    if name.starts_with(['+', '-']) {
        format!("channel {name}")
    } else {
        name.to_owned()
    }
}

/// Format 1.0: the header's length, and a Python literal padded so that the data is aligned to 64.
fn npy_header(sheet: &Sheet, height: usize) -> Vec<u8> {
    let shape = match sheet.names.len() {
        1 => format!("({height}, {})", sheet.width),
        channels => format!("({height}, {}, {channels})", sheet.width),
    };
    let literal = format!("{{'descr': '<u2', 'fortran_order': False, 'shape': {shape}, }}");
    let mut header = b"\x93NUMPY\x01\x00\x76\x00".to_vec();
    header.extend(format!("{literal:<117}\n").bytes());
    header
}

fn write_tiff(encoder: Encoder<'_>, output: &mut Output) -> Result<()> {
    if let Output::Staged(staged) = output {
        return encoder.tiff(staged.file());
    }
    // The encoder has to seek, which a pipe cannot.
    let mut file = output.scratch()?;
    encoder.tiff(&mut file)?;
    file.rewind()?;
    io::copy(&mut file, output.writer())?;
    Ok(())
}

/// An image that is being written.
pub struct Writer {
    format: Format,
    sheet: Sheet,
    output: Output,
    /// Where the rows wait, if the format needs the height first.
    scratch: Option<File>,
    rows: usize,
}

impl Writer {
    pub fn new(format: Format, sheet: Sheet, mut output: Output) -> Result<Self> {
        if matches!(format, Format::Png | Format::Tiff) {
            ensure!(
                sheet.fits_picture(),
                "a picture cannot hold these {} channels; write .npy, .csv or .raw",
                sheet.places.len()
            );
        }
        if format == Format::Csv {
            let headings: Vec<String> = sheet.names.iter().map(|name| csv_heading(name)).collect();
            writeln!(output.writer(), "line,pixel,{}", headings.join(","))?;
        }
        let scratch = match format {
            Format::Raw | Format::Csv => None,
            Format::Npy | Format::Png | Format::Tiff => Some(output.scratch()?),
        };
        Ok(Self {
            format,
            sheet,
            output,
            scratch,
            rows: 0,
        })
    }

    /// Takes some whole rows.
    pub fn rows(&mut self, rows: &[u16]) -> Result<()> {
        match &mut self.scratch {
            Some(scratch) => write_raw(scratch, rows)?,
            None if self.format == Format::Raw => write_raw(self.output.writer(), rows)?,
            None => self.write_csv(rows)?,
        }
        self.rows += rows.len() / (self.sheet.width * self.sheet.names.len());
        Ok(())
    }

    fn write_csv(&mut self, rows: &[u16]) -> io::Result<()> {
        let width = self.sheet.width;
        let mut out = BufWriter::new(self.output.writer());
        for (index, pixel) in rows.chunks_exact(self.sheet.names.len()).enumerate() {
            write!(out, "{},{}", self.rows + index / width, index % width)?;
            for sample in pixel {
                write!(out, ",{sample}")?;
            }
            writeln!(out)?;
        }
        out.flush()
    }

    /// Completes the file, and puts it in its place.
    pub fn finish(self) -> Result<()> {
        let Self {
            format,
            sheet,
            mut output,
            scratch,
            rows,
        } = self;
        if let Some(mut codes) = scratch {
            codes.rewind()?;
            match format {
                Format::Png => Encoder::new(&sheet, codes, rows)?.png(output.writer())?,
                Format::Tiff => write_tiff(Encoder::new(&sheet, codes, rows)?, &mut output)?,
                Format::Npy => {
                    let header = npy_header(&sheet, rows);
                    io::copy(&mut header.chain(codes), output.writer())?;
                }
                Format::Raw | Format::Csv => {}
            }
        }
        output.commit()
    }
}
