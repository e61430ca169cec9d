//! The area of an image that is kept.

use anyhow::{Result, ensure};

/// A size that runs to the edge of the image.
const TO_EDGE: usize = usize::MAX;

/// In pixels.
#[derive(Clone, Copy)]
pub struct Crop {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    height: usize,
}

fn number_or(text: Option<&str>, default: usize) -> Option<usize> {
    match text {
        None | Some("") => Some(default),
        Some(text) => text.parse().ok(),
    }
}

impl Crop {
    pub const WHOLE: Self = Self {
        left: 0,
        top: 0,
        width: TO_EDGE,
        height: TO_EDGE,
    };

    /// Reads `WIDTHxHEIGHT+LEFT+TOP`. A size that is left out runs to the edge.
    pub fn parse(text: &str) -> Option<Self> {
        let mut pieces = text.split('+');
        let size = pieces.next()?;
        let (width, height) = size.split_once('x').unwrap_or((size, ""));
        let crop = Self {
            width: number_or(Some(width), TO_EDGE)?,
            height: number_or(Some(height), TO_EDGE)?,
            left: number_or(pieces.next(), 0)?,
            top: number_or(pieces.next(), 0)?,
        };
        let is_valid = crop.width > 0 && crop.height > 0 && pieces.next().is_none();
        is_valid.then_some(crop)
    }

    /// The same area with its true width, in lines of `line_width` pixels.
    pub fn within(self, line_width: usize) -> Result<Self> {
        let room = line_width.saturating_sub(self.left);
        ensure!(
            room > 0 && (self.width <= room || self.width == TO_EDGE),
            "--crop reaches past the {line_width} pixels of a line"
        );
        Ok(Self {
            width: self.width.min(room),
            ..self
        })
    }

    pub fn has_row(&self, row: usize) -> bool {
        row >= self.top && row - self.top < self.height
    }

    /// The rows that are kept of an image that has so many.
    pub fn height_within(&self, rows: usize) -> Result<usize> {
        let room = rows.saturating_sub(self.top);
        ensure!(
            room > 0 && (self.height <= room || self.height == TO_EDGE),
            "--crop reaches past the {rows} rows that there are"
        );
        Ok(self.height.min(room))
    }
}
