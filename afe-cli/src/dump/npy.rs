//! NumPy's `.npy`, in formats 1 to 3, read as 16-bit numbers with the lowest byte first.

use std::io::{self, BufReader, Read};

use anyhow::{Context, Result, bail, ensure};

use crate::files;

/// What a file begins with.
pub const MAGIC: &[u8] = b"\x93NUMPY";
const HEADER_BYTES: usize = 64 << 10;

/// The type of an element.
#[derive(Clone, Copy)]
struct Element {
    /// `u`, `i` or `f`.
    kind: u8,
    bytes: usize,
    is_big: bool,
}

impl Element {
    fn parse(descr: &str) -> Option<Self> {
        let [order @ (b'<' | b'>' | b'|'), kind, size] = *descr.as_bytes() else {
            return None;
        };
        let is_known = matches!(
            (kind, size),
            (b'u' | b'i', b'1' | b'2') | (b'u' | b'i' | b'f', b'4' | b'8')
        );
        is_known.then(|| Self {
            kind,
            bytes: usize::from(size - b'0'),
            is_big: order == b'>',
        })
    }

    /// The error is the value, if it is no whole number of 16 bits.
    fn value(self, bytes: &[u8]) -> Result<u16, f64> {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = match self.is_big {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rev().fold(0, append),
        };
        let unused = 64 - 8 * self.bytes;
        let value = match (self.kind, self.bytes) {
            (b'u', _) => return u16::try_from(bits).map_err(|_| bits as f64),
            (b'i', _) => ((bits << unused) as i64 >> unused) as f64,
            (_, 4) => f32::from_bits(bits as u32).into(),
            _ => f64::from_bits(bits),
        };
        if f64::from(value as u16) == value {
            Ok(value as u16)
        } else {
            Err(value)
        }
    }
}

/// An array whose header has been read.
pub struct Array<R> {
    input: BufReader<R>,
    element: Element,
    /// The elements in each row, if it has rows of more than one.
    pub row: Option<u64>,
    /// The elements in all of it.
    pub count: u64,
    /// The elements that have been read.
    done: u64,
    /// The higher byte of the last, if it has yet to be passed on.
    held: Option<u8>,
}

/// What follows a key of the header's dictionary.
fn after<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let (_, rest) = header.split_once(key)?;
    Some(rest.split_once(':')?.1.trim_start())
}

fn shape(header: &str) -> Option<Vec<u64>> {
    let (inside, _) = after(header, "shape")?.strip_prefix('(')?.split_once(')')?;
    let lengths = inside
        .split(',')
        .map(str::trim)
        .filter(|one| !one.is_empty());
    lengths
        .map(|length| length.trim_end_matches('L').parse().ok())
        .collect()
}

fn read_header(input: &mut dyn Read) -> Result<String> {
    let start = files::read_head(input, MAGIC.len() + 2)?;
    let length_bytes = match start.strip_prefix(MAGIC) {
        Some([1, _]) => 2,
        Some([2 | 3, _]) => 4,
        _ => bail!("it is not in format 1, 2 or 3 of NumPy's"),
    };
    let bytes = files::read_head(input, length_bytes)?;
    let length = bytes
        .iter()
        .rev()
        .fold(0, |length, byte| length << 8 | usize::from(*byte));
    ensure!(
        length <= HEADER_BYTES,
        "its header is past the limit of 64 KiB"
    );
    let header = files::read_head(input, length)?;
    ensure!(header.len() == length, "it is cut short in its header");
    Ok(String::from_utf8_lossy(&header).into_owned())
}

impl<R: Read> Array<R> {
    /// Reads the header.
    pub fn open(mut input: R) -> Result<Self> {
        let header = read_header(&mut input)?;
        let descr = after(&header, "descr").and_then(|rest| rest.split(['\'', '"']).nth(1));
        let element = descr
            .and_then(Element::parse)
            .context("its elements are not plain numbers")?;
        let shape = shape(&header).context("its header has no shape")?;
        let is_by_columns =
            after(&header, "fortran_order").is_some_and(|one| one.starts_with("True"));
        ensure!(
            !is_by_columns || shape.iter().filter(|length| **length > 1).count() <= 1,
            "it is stored column by column; save `numpy.ascontiguousarray` of it"
        );
        let product = |lengths: &[u64]| {
            lengths
                .iter()
                .try_fold(1u64, |all, one| all.checked_mul(*one))
        };
        Ok(Self {
            input: BufReader::with_capacity(64 << 10, input),
            element,
            row: shape.get(1..).and_then(product).filter(|row| *row > 1),
            count: product(&shape).context("its shape is too large")?,
            done: 0,
            held: None,
        })
    }

    fn next(&mut self) -> io::Result<u16> {
        let done = self.done;
        let bytes = &mut [0; 8][..self.element.bytes];
        self.input
            .read_exact(bytes)
            .map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => io::Error::other(format!(
                    "it ends after {done} of its {} numbers",
                    self.count
                )),
                _ => error,
            })?;
        self.done += 1;
        self.element.value(bytes).map_err(|value| {
            io::Error::other(format!(
                "number {done} is {value}, and no whole number from 0 to 65535"
            ))
        })
    }
}

impl<R: Read> Read for Array<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for (filled, byte) in buffer.iter_mut().enumerate() {
            if let Some(high) = self.held.take() {
                *byte = high;
            } else if self.done < self.count {
                let [low, high] = self.next()?.to_le_bytes();
                *byte = low;
                self.held = Some(high);
            } else {
                return Ok(filled);
            }
        }
        Ok(buffer.len())
    }
}
