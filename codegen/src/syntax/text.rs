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

/// The text of a file, as far as it is text.
struct Decoded {
    /// With a replacement character for any bytes that were not text.
    text: String,
    /// What is wrong, if there were such bytes.
    fault: Option<&'static str>,
}

fn decode_utf8(bytes: &[u8]) -> Decoded {
    let fault = "this is not UTF-8; the file may be in Windows-1252 or another code page";
    Decoded {
        text: String::from_utf8_lossy(bytes).into_owned(),
        fault: str::from_utf8(bytes).is_err().then_some(fault),
    }
}

fn decode_utf16(bytes: &[u8], to_unit: fn([u8; 2]) -> u16) -> Decoded {
    const LONE_SURROGATE: u16 = 0xDC00;
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut units: Vec<u16> = pairs.iter().copied().map(to_unit).collect();
    if !odd_byte.is_empty() {
        units.push(LONE_SURROGATE);
    }
    let is_invalid = String::from_utf16(&units).is_err();
    Decoded {
        text: String::from_utf16_lossy(&units),
        fault: is_invalid.then_some("this is not valid UTF-16"),
    }
}

fn decode(bytes: &[u8]) -> Decoded {
    let (encoding, mark_length) = detect(bytes);
    let bytes = &bytes[mark_length..];
    match encoding {
        Encoding::Utf8 => decode_utf8(bytes),
        Encoding::Utf16Little => decode_utf16(bytes, u16::from_le_bytes),
        Encoding::Utf16Big => decode_utf16(bytes, u16::from_be_bytes),
        Encoding::Utf32 => Decoded {
            text: "\u{FFFD}".to_owned(),
            fault: Some("the file is UTF-32"),
        },
    }
}

/// The text of a description, with `\n` line ends.
pub(crate) fn source(bytes: &[u8], diagnostics: &mut Vec<Diagnostic>) -> String {
    if bytes.len() > limits::FILE_BYTES {
        let message = format!(
            "the file is larger than the limit of {} MiB",
            limits::FILE_BYTES >> 20
        );
        diagnostics.push(Diagnostic::error(Span::default(), message));
        return String::new();
    }
    let Decoded { text, fault } = decode(bytes);
    let text = text
        .trim_start_matches('\u{FEFF}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    if let Some(fault) = fault {
        let span = Span::at(text.find('\u{FFFD}').unwrap_or(0));
        diagnostics.push(Diagnostic::error(span, fault).help("save the file as UTF-8"));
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
