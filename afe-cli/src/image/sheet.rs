//! What a file's header says of its rows.

use std::collections::BTreeSet;

use afe_runtime::describe::Quantity;

use crate::dump::{Bus, Colors};

/// One of a part's quantities, as it was set.
pub struct Amount {
    pub name: String,
    pub unit: &'static str,
    /// With the name of each channel that is converted; or one value, with no name.
    pub values: Vec<(String, f64)>,
}

fn amounts(bus: &Bus<'_>) -> Vec<Amount> {
    let chip = bus.part.chip;
    let converted = (0..bus.colors.lines()).flat_map(|line| bus.colors.along(line));
    let mut channels: BTreeSet<usize> = converted.copied().collect();
    if channels.is_empty() {
        channels.extend(0..chip.channels.len());
    }
    let amount = |quantity: &Quantity<'_>| {
        let (unit, decimals) = quantity.unit.shown();
        let value = |channel: usize| {
            let micro = quantity.read(chip, &bus.settings.image, channel)?;
            let name = chip
                .channels
                .get(channel)
                .filter(|_| quantity.is_per_channel());
            Some((
                name.unwrap_or(&"").to_string(),
                micro as f64 / 10f64.powi(decimals as i32),
            ))
        };
        let values = match quantity.is_per_channel() {
            true => channels.iter().copied().filter_map(value).collect(),
            false => value(0).into_iter().collect(),
        };
        let name = quantity.name.to_owned();
        Amount { name, unit, values }
    };
    chip.quantities.iter().map(amount).collect()
}

/// The initials of a mosaic of two pixels by two, if it is Bayer's.
fn bayer(mosaic: &str) -> Option<String> {
    let initials = mosaic.split(' ').filter_map(|name| name.chars().next());
    let pattern = initials.collect::<String>().to_uppercase();
    let is_bayer = ["RG/GB", "GR/BG", "GB/RG", "BG/GR"].contains(&pattern.as_str());
    is_bayer.then(|| pattern.replace('/', ""))
}

/// What the rows of an image are.
pub struct Sheet {
    /// The pixels in a row.
    pub width: usize,
    /// The name of each sample of a pixel.
    pub names: Vec<String>,
    /// Which of a picture's channels each sample is.
    pub places: Vec<usize>,
    pub max_code: u16,
    /// The part, its mode and any mosaic, in words.
    pub description: String,
    pub part: String,
    pub mode: String,
    /// Such as `RGGB`.
    pub bayer: Option<String>,
    pub amounts: Vec<Amount>,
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
            part: bus.part.title(),
            mode: bus.mode.name.to_owned(),
            bayer: mosaic.and_then(bayer),
            amounts: amounts(bus),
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
