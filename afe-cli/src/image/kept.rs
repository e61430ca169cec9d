//! Rows of codes that have waited in a file, with the lowest byte of each first.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use super::sheet::Sheet;

/// Gives `take` each of so many rows.
pub fn each_row(
    file: &mut File,
    sheet: &Sheet,
    rows: usize,
    mut take: impl FnMut(&[u16]) -> io::Result<()>,
) -> io::Result<()> {
    file.rewind()?;
    let mut file = BufReader::with_capacity(256 << 10, file);
    let mut row = vec![0u16; sheet.width * sheet.names.len()];
    for _ in 0..rows {
        file.read_exact(bytemuck::cast_slice_mut(&mut row))?;
        row.iter_mut().for_each(|code| *code = u16::from_le(*code));
        take(&row)?;
    }
    Ok(())
}
