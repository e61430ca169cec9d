//! The plainest decoder: one bit at a time, straight from the layout. Tests hold every other
//! decoder to it.

use crate::describe::mode::Layout;
use crate::word::Word;

/// The sample at a place in a pixel.
fn sample<W: Word>(layout: &Layout<'_>, pins: &[u8], pixel: &[W], place: usize) -> u16 {
    let start = layout.starts[place];
    let lane = layout.lane(place);
    let mut sample = 0;
    let mut present = 0;
    for piece in layout.pieces {
        let word = pixel[usize::from(start + piece.word)].widen();
        for offset in 0..piece.width {
            // A pin that is not wired is past the end of any word.
            let from = pins[usize::from(lane + piece.pin + offset)];
            let level = word.checked_shr(from.into()).unwrap_or(0) & 1;
            let bit = piece.bit + offset;
            sample = (sample & !(1 << bit)) | (level << bit);
            let is_wired = u16::from(u32::from(from) < u16::BITS);
            present = (present & !(1 << bit)) | (is_wired << bit);
        }
    }
    if layout.recoding.is_gray {
        sample = from_gray(sample);
    }
    (sample ^ layout.recoding.flip) & present
}

/// Each bit is the parity of the code's bits from there up.
fn from_gray(code: u16) -> u16 {
    let bit = |bit: u16| ((code >> bit).count_ones() as u16 & 1) << bit;
    (0..16).map(bit).sum()
}

/// Every sample of every whole pixel, interleaved. `pins[n]` is the bit at which pin `n` arrives.
pub fn samples<'a, W: Word>(
    layout: &'a Layout<'a>,
    pins: &'a [u8],
    words: &'a [W],
) -> impl Iterator<Item = u16> + 'a {
    let pixels = words.chunks_exact(layout.words.into());
    pixels.flat_map(move |pixel| {
        let places = 0..layout.starts.len();
        places.map(move |place| sample(layout, pins, pixel, place))
    })
}
