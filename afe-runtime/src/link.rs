//! Lines on a link of bytes, such as a serial port. `afe decode` reads them from any byte on.
//!
//! Each line is a header and then its bus words, which leave out the latency. Numbers have their
//! lowest byte first, and so have words of 16 bits.
//!
//! | Bytes | Hold |
//! |---|---|
//! | 0 to 3 | [`MARK`] |
//! | 4 to 7 | The line's number. A gap shows lines that were lost |
//! | 8 to 11 | The bytes of its words |
//! | 12 to 15 | The CRC-32 (as in zlib) of bytes 0 to 11 and the words |
//!
//! ```
//! use afe_runtime::link::Header;
//!
//! let words = [0x12, 0x34];
//! let sent = Header::new(7, words).to_bytes();
//! let header = Header::from_bytes(&sent).unwrap();
//! assert!(header.number() == 7 && header.checks(&words));
//! ```

use crc::{CRC_32_ISO_HDLC, Crc};

/// What each header begins with.
pub const MARK: [u8; 4] = *b"\xA5AFE";

static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// What goes before a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Header {
    number: u32,
    length: u32,
    check: u32,
}

impl Header {
    /// The bytes in a header.
    pub const BYTES: usize = 16;

    /// The header for the bytes of a line.
    pub fn new<I>(number: u32, bytes: I) -> Self
    where
        I: IntoIterator<Item = u8, IntoIter: ExactSizeIterator>,
    {
        let bytes = bytes.into_iter();
        let length = bytes.len() as u32;
        let mut digest = CRC.digest();
        for field in [MARK, number.to_le_bytes(), length.to_le_bytes()] {
            digest.update(&field);
        }
        for byte in bytes {
            digest.update(&[byte]);
        }
        Self {
            number,
            length,
            check: digest.finalize(),
        }
    }

    /// `None` unless they begin with [`MARK`].
    #[must_use]
    pub fn from_bytes(bytes: &[u8; Self::BYTES]) -> Option<Self> {
        let [MARK, number, length, check] = *bytes.as_chunks().0 else {
            return None;
        };
        Some(Self {
            number: u32::from_le_bytes(number),
            length: u32::from_le_bytes(length),
            check: u32::from_le_bytes(check),
        })
    }

    /// As it is sent.
    #[must_use]
    pub fn to_bytes(self) -> [u8; Self::BYTES] {
        let mark = u32::from_le_bytes(MARK);
        let fields = [mark, self.number, self.length, self.check];
        let mut bytes = [0; Self::BYTES];
        for (place, field) in bytes.as_chunks_mut().0.iter_mut().zip(fields) {
            *place = field.to_le_bytes();
        }
        bytes
    }

    /// The line's number.
    #[must_use]
    pub const fn number(self) -> u32 {
        self.number
    }

    /// The bytes that follow the header.
    #[must_use]
    pub const fn length(self) -> u32 {
        self.length
    }

    /// Whether these are the bytes that it was made for.
    #[must_use]
    pub fn checks(self, bytes: &[u8]) -> bool {
        Self::new(self.number, bytes.iter().copied()) == self
    }
}
