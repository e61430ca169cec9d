//! The plainest decoder: one bit at a time, straight from the layout. Tests hold every other
//! decoder to it.

use super::Word;
use crate::describe::Layout;

/// Every sample of every whole pixel, interleaved. `pins[n]` is the bit at which pin `n` arrives.
pub fn samples<'a, W: Word>(
    layout: &'a Layout<'a>,
    pins: &'a [u8],
    words: &'a [W],
) -> impl Iterator<Item = u16> + 'a {
    words
        .chunks_exact(layout.words.into())
        .flat_map(move |pixel| {
            layout.starts.iter().map(move |&start| {
                let mut sample = 0;
                for piece in layout.pieces {
                    let word = pixel[usize::from(start + piece.word)].widen();
                    for n in 0..piece.width {
                        let level = word >> pins[usize::from(piece.pin + n)] & 1;
                        sample = sample & !(1 << (piece.bit + n)) | level << (piece.bit + n);
                    }
                }
                sample
            })
        })
}
