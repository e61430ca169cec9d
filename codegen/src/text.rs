//! From the bytes of a file to text, whichever way an editor saved it.

use std::io::{self, Read};

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// An encoding that the first bytes of a file show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
    Utf32,
}

/// The encoding, and the length of its byte-order mark. Without a mark, the first character is
/// taken to be ASCII, as the YAML specification does.
pub fn detect(bytes: &[u8]) -> (Encoding, usize) {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => (Encoding::Utf32, 4),
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16Little, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16Big, 2),
        [1..=255, 0, 1..=255, 0, ..] => (Encoding::Utf16Little, 0),
        [0, 1..=255, 0, 1..=255, ..] => (Encoding::Utf16Big, 0),
        _ => (Encoding::Utf8, 0),
    }
}

/// The text, and whether each of its replacement characters stands for bytes that were not text.
fn decode(bytes: &[u8]) -> (String, Option<&'static str>) {
    let (encoding, mark) = detect(bytes);
    let bytes = &bytes[mark..];
    let unit: fn([u8; 2]) -> u16 = match encoding {
        Encoding::Utf32 => return ("\u{FFFD}".to_owned(), Some("the file is UTF-32")),
        Encoding::Utf8 => {
            let fault = "this is not UTF-8; the file may be in Windows-1252 or another code page";
            return (
                String::from_utf8_lossy(bytes).into_owned(),
                str::from_utf8(bytes).err().map(|_| fault),
            );
        }
        Encoding::Utf16Little => u16::from_le_bytes,
        Encoding::Utf16Big => u16::from_be_bytes,
    };
    let (pairs, odd) = bytes.as_chunks();
    let mut units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    units.extend(odd.first().map(|_| 0xDC00));
    let fault = String::from_utf16(&units)
        .err()
        .map(|_| "this is not valid UTF-16");
    (String::from_utf16_lossy(&units), fault)
}

/// The text of a description, with `\n` line ends.
pub(crate) fn source(bytes: &[u8], found: &mut Vec<Diagnostic>) -> String {
    if bytes.len() > limits::FILE_BYTES {
        let message = format!(
            "the file is larger than the limit of {} MiB",
            limits::FILE_BYTES >> 20
        );
        found.push(Diagnostic::error(Span::default(), message));
        return String::new();
    }
    let (text, fault) = decode(bytes);
    let text = text
        .trim_start_matches('\u{FEFF}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    if let Some(fault) = fault {
        let span = Span::at(text.find('\u{FFFD}').unwrap_or(0));
        found.push(Diagnostic::error(span, fault).help("save the file as UTF-8"));
    }
    text
}

/// Reads a description, but no more of a huge one than it takes to refuse it.
pub fn read(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input
        .take(limits::FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
