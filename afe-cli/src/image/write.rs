//! Writing rows as they come. A header that needs the height is filled in afterwards where it can be,
//! and else the rows wait in a scratch file.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::shade::shaded;
use super::sheet::Sheet;
use super::{fits, png, tiff};
use crate::files::{self, Output};

/// The kinds of file that can be written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Raw,
    Npy,
    Csv,
    Png,
    Tiff,
    Fits,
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
            "fits" | "fit" | "fts" => Self::Fits,
            other => bail!(
                "`.{other}` is not a format that can be written; \
                 use .tiff, .png, .fits, .npy, .csv or .raw, or give --format"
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

/// An image that is being written.
pub struct Writer {
    format: Format,
    sheet: Sheet,
    output: Output,
    /// Where the rows wait, if they cannot go straight to the output.
    scratch: Option<File>,
    /// For rows that are changed on their way.
    room: Vec<u16>,
    rows: usize,
}

impl Writer {
    pub fn new(format: Format, sheet: Sheet, mut output: Output) -> Result<Self> {
        if matches!(format, Format::Png | Format::Tiff) {
            ensure!(
                sheet.fits_picture(),
                "a picture cannot hold these {} channels; write .fits, .npy, .csv or .raw",
                sheet.places.len()
            );
        }
        if format == Format::Csv {
            let headings: Vec<String> = sheet.names.iter().map(|name| csv_heading(name)).collect();
            writeln!(output.writer(), "line,pixel,{}", headings.join(","))?;
        }
        let can_seek = matches!(output, Output::Staged(_));
        let scratch = match format {
            Format::Raw | Format::Csv => None,
            Format::Npy | Format::Tiff if can_seek => None,
            Format::Npy | Format::Tiff | Format::Png | Format::Fits => Some(output.scratch()?),
        };
        let gap = match format {
            Format::Npy => npy_header(&sheet, 0).len(),
            Format::Tiff => tiff::HEADER_BYTES,
            _ => 0,
        };
        let mut writer = Self {
            format,
            sheet,
            output,
            scratch,
            room: Vec::new(),
            rows: 0,
        };
        target(&mut writer.scratch, &mut writer.output).write_all(&vec![0; gap])?;
        Ok(writer)
    }

    /// Takes some whole rows.
    pub fn rows(&mut self, rows: &[u16]) -> Result<()> {
        let out = target(&mut self.scratch, &mut self.output);
        match self.format {
            Format::Csv => self.write_csv(rows)?,
            Format::Tiff => write_raw(out, shaded(&self.sheet, rows, &mut self.room))?,
            Format::Raw | Format::Npy | Format::Png | Format::Fits => write_raw(out, rows)?,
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
    pub fn finish(mut self) -> Result<()> {
        let format = self.format;
        let sheet = &self.sheet;
        let rows = self.rows;
        match (format, &mut self.scratch, &mut self.output) {
            (Format::Png, Some(codes), output) => png::write(sheet, codes, rows, output.writer())?,
            (Format::Fits, Some(codes), output) => {
                fits::write(sheet, codes, rows, output.writer())?
            }
            (_, Some(file), output) => {
                fill_in(format, sheet, file, rows)?;
                file.rewind()?;
                io::copy(file, output.writer())?;
            }
            (_, None, Output::Staged(staged)) => fill_in(format, sheet, staged.file(), rows)?,
            (_, None, Output::Direct(_)) => {}
        }
        self.output.commit()
    }
}

fn target<'a>(scratch: &'a mut Option<File>, output: &'a mut Output) -> &'a mut dyn Write {
    match scratch {
        Some(file) => file,
        None => output.writer(),
    }
}

/// Writes what needs the height to a file that has all its rows.
fn fill_in(format: Format, sheet: &Sheet, file: &mut File, rows: usize) -> Result<()> {
    if format == Format::Tiff {
        tiff::finish(sheet, file, rows)?;
    } else if format == Format::Npy {
        file.rewind()?;
        file.write_all(&npy_header(sheet, rows))?;
    }
    Ok(())
}
