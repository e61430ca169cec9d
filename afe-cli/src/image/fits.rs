//! FITS 4.0: one image of unsigned 16-bit codes, with a plane for each channel.

use std::fs::File;
use std::io::{BufWriter, Write};

use anyhow::Result;

use super::kept::each_row;
use super::sheet::{Amount, Sheet};

const BLOCK_BYTES: usize = 2_880;
const CARD_BYTES: usize = 80;
/// The characters of a text that one card takes, which leaves room for the `&` that continues it.
const PIECE_CHARS: usize = 67;

/// The header so far.
#[derive(Default)]
struct Cards(String);

fn printable(text: &str) -> String {
    text.replace(|char: char| !(' '..='~').contains(&char), "?")
}

impl Cards {
    /// Only a comment can be too long, and goes on in a card of its own.
    fn add(&mut self, card: &str, comment: &str) {
        let comment = printable(comment);
        let whole = format!("{card} / {comment}");
        let is_short = !comment.is_empty() && whole.len() <= CARD_BYTES;
        self.0 += &format!("{:CARD_BYTES$}", if is_short { &whole } else { card });
        if !is_short {
            self.comment(&comment);
        }
    }

    fn comment(&mut self, text: &str) {
        for piece in printable(text).as_bytes().chunks(CARD_BYTES - 8) {
            self.0 += &format!("COMMENT {:72}", String::from_utf8_lossy(piece));
        }
    }

    fn number(&mut self, key: &str, value: impl ToString, comment: &str) {
        self.add(&format!("{key:8}= {:>20}", value.to_string()), comment);
    }

    fn text(&mut self, key: &str, text: &str, comment: &str) {
        let mut start = format!("{key:8}= ");
        let mut piece = String::new();
        for char in printable(text).chars() {
            let spelled = if char == '\'' {
                "''".to_owned()
            } else {
                char.to_string()
            };
            if piece.len() + spelled.len() > PIECE_CHARS {
                self.add(&format!("{start}'{piece}&'"), "");
                start = "CONTINUE  ".to_owned();
                piece.clear();
            }
            piece += &spelled;
        }
        self.add(&format!("{start}'{piece:8}'"), comment);
    }

    /// Gain and offset have keys, with a number for each channel. Other amounts are comments.
    fn amount(&mut self, amount: &Amount) {
        let Amount { name, unit, values } = amount;
        let key = name.to_uppercase();
        if !["GAIN", "OFFSET"].contains(&key.as_str()) {
            for (channel, value) in values {
                let whose = format!("{name} {channel}");
                self.comment(&format!("{}: {value} {unit}", whose.trim_end()));
            }
            return;
        }
        if let [(_, first), rest @ ..] = &values[..]
            && rest.iter().all(|(_, value)| value == first)
        {
            self.number(
                &key,
                format!("{first:.6}"),
                &format!("[{unit}] of the front end"),
            );
        }
        for (number, (channel, value)) in (1..).zip(values).filter(|_| values.len() > 1) {
            let comment = format!("[{unit}] of channel {channel}");
            self.number(&format!("{key}{number}"), format!("{value:.6}"), &comment);
        }
    }
}

fn header(sheet: &Sheet, rows: usize) -> String {
    let planes = sheet.names.len();
    let mut cards = Cards::default();
    cards.number("SIMPLE", "T", "");
    cards.number("BITPIX", 16, "");
    cards.number("NAXIS", if planes > 1 { 3 } else { 2 }, "");
    cards.number("NAXIS1", sheet.width, "pixels");
    cards.number("NAXIS2", rows, "rows");
    if planes > 1 {
        cards.number("NAXIS3", planes, &sheet.names.join(", "));
    }
    cards.number("BZERO", 32_768, "codes have no sign");
    cards.number("BSCALE", 1, "");
    cards.text("BUNIT", "adu", "ADC codes, not scaled");
    cards.text("ROWORDER", "TOP-DOWN", "the first row is the first line");
    cards.text("INSTRUME", &sheet.part, "the analog front end");
    cards.text("READOUTM", &sheet.mode, "its output mode");
    cards.number("ADCBITS", sheet.max_code.count_ones(), "");
    if let Some(pattern) = &sheet.bayer {
        cards.text("BAYERPAT", pattern, "");
    }
    sheet.amounts.iter().for_each(|amount| cards.amount(amount));
    cards.comment("Settings are as given to afe decode, and else as the part starts up.");
    cards.add("END", "");
    let length = cards.0.len().next_multiple_of(BLOCK_BYTES);
    format!("{:length$}", cards.0)
}

/// `codes` has so many rows.
pub fn write(sheet: &Sheet, codes: &mut File, rows: usize, out: &mut dyn Write) -> Result<()> {
    let mut out = BufWriter::with_capacity(256 << 10, out);
    out.write_all(header(sheet, rows).as_bytes())?;
    let planes = sheet.names.len();
    let mut stored = Vec::new();
    for plane in 0..planes {
        each_row(codes, sheet, rows, |row| {
            let own = row[plane..].iter().step_by(planes);
            stored.clear();
            stored.extend(own.map(|code| (code ^ 0x8000).to_be()));
            out.write_all(bytemuck::cast_slice(&stored))
        })?;
    }
    let bytes = size_of::<u16>() * sheet.width * rows * planes;
    out.write_all(&vec![0; bytes.next_multiple_of(BLOCK_BYTES) - bytes])?;
    Ok(out.flush()?)
}
