//! Changes that have to wait, in a temporary file once they are many.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

const IN_MEMORY_BYTES: usize = 1 << 20;

/// A time, the levels from then on, and a resolution.
pub type Record = (i128, u32, i128);

pub struct Spool {
    file: BufWriter<SpooledTempFile>,
    count: u64,
}

impl Spool {
    pub fn new() -> Self {
        Self {
            file: BufWriter::new(SpooledTempFile::new(IN_MEMORY_BYTES)),
            count: 0,
        }
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn push(&mut self, (time, levels, resolution): Record) -> io::Result<()> {
        self.count += 1;
        self.file.write_all(&time.to_le_bytes())?;
        self.file.write_all(&levels.to_le_bytes())?;
        self.file.write_all(&resolution.to_le_bytes())
    }

    /// All that were pushed, in order.
    pub fn records(self) -> io::Result<impl Iterator<Item = io::Result<Record>>> {
        let mut file = self.file.into_inner()?;
        file.rewind()?;
        let mut file = BufReader::new(file);
        Ok((0..self.count).map(move |_| {
            let time = i128::from_le_bytes(bytes(&mut file)?);
            let levels = u32::from_le_bytes(bytes(&mut file)?);
            Ok((time, levels, i128::from_le_bytes(bytes(&mut file)?)))
        }))
    }
}

/// The next `N` bytes.
pub fn bytes<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}
