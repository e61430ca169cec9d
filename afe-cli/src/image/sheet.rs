//! What a file's header says of its rows.

use crate::dump::{Bus, Colors};

/// What the rows of an image are.
pub struct Sheet {
    /// The pixels in a row.
    pub width: usize,
    /// The name of each sample of a pixel.
    pub names: Vec<String>,
    /// Which of a picture's channels each sample is.
    pub places: Vec<usize>,
    pub max_code: u16,
    pub description: String,
}

impl Sheet {
    /// `mosaic` is the pattern of colours in words, if the rows have one.
    pub fn new(bus: &Bus<'_>, width: usize, mosaic: Option<&str>) -> Self {
        let chip = bus.part.chip;
        let mut channels = match &bus.view.colors {
            Colors::Pixels(channels) | Colors::Lines(channels) => channels.clone(),
            Colors::Mosaic(_) | Colors::Unknown => Vec::new(),
        };
        channels.sort_unstable();
        let names = if channels.len() <= 1 {
            vec!["code".to_owned()]
        } else {
            let names = channels.iter().map(|channel| &bus.view.names[*channel]);
            names.cloned().collect()
        };
        let places = match channels.len() {
            0 | 1 => vec![0],
            3 => vec![0, 1, 2],
            // Two of three colours keep their places, and the third is black.
            _ => channels,
        };
        let mut description = format!(
            "{}, mode {}, {} bits",
            bus.part.title(),
            bus.mode.name,
            chip.adc_bits
        );
        if let Some(pattern) = mosaic {
            description += &format!(", mosaic {pattern}");
        }
        Self {
            width,
            names,
            places,
            max_code: chip.max_code(),
            description,
        }
    }

    /// A picture is grey, or red, green and blue.
    pub fn picture_channels(&self) -> usize {
        if self.is_grey() { 1 } else { 3 }
    }

    pub fn is_grey(&self) -> bool {
        self.places.len() == 1
    }

    /// Whether a picture has a place for each sample.
    pub fn fits_picture(&self) -> bool {
        self.places
            .iter()
            .all(|place| *place < self.picture_channels())
    }
}
