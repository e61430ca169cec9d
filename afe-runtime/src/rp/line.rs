//! One line in its buffer.

use core::marker::PhantomData;
use core::sync::atomic::{AtomicU32, Ordering};

use super::hardware::Board;
use crate::decode::error::{LengthError, check_output};
use crate::link::Header;
use crate::word::Word;

/// The words that are decoded at a time: four pixels of the most words.
const PIECE_WORDS: usize = 256;

/// Each element of a line, with the latency taken out. Its buffer is filled again once the scanner
/// is asked for another.
#[derive(Debug)]
pub struct Line<'s, B> {
    pub(super) number: u32,
    pub(super) cells: &'s [AtomicU32],
    pub(super) board: PhantomData<B>,
}

impl<B: Board> Line<'_, B> {
    /// It counts from 0 at the start, lost lines too. With lamps, it says whose turn the line shows.
    #[must_use]
    pub fn number(&self) -> u32 {
        self.number
    }

    /// The bus words as bytes, lowest first. This is what follows the header on a link.
    pub fn bytes(&self) -> impl ExactSizeIterator<Item = u8> + Clone {
        (0..B::WORDS * size_of::<B::Word>()).map(|index| {
            let cell = self.cells.get(index / 4);
            let cell = cell.map_or(0, |cell| cell.load(Ordering::Relaxed));
            (cell >> (index % 4 * 8)) as u8
        })
    }

    /// The header with which to send it to `afe decode`.
    #[must_use]
    pub fn header(&self) -> Header {
        Header::new(self.number, self.bytes())
    }

    /// Decodes it, with the samples of each element side by side and in the order of a picture.
    ///
    /// # Errors
    /// If `samples` does not hold exactly the board's `SAMPLES`.
    pub fn decode(&self, samples: &mut [u16]) -> Result<(), LengthError> {
        let pixel_words = B::DECODER.words().max(1);
        let pixel_samples = B::DECODER.channels().max(1);
        check_output(B::WORDS / pixel_words * pixel_samples, samples)?;

        // Four pixels are whole cells, so each piece begins with one.
        let piece_pixels = PIECE_WORDS / pixel_words / 4 * 4;
        let in_cell = 4 / size_of::<B::Word>();
        let mut cells = self.cells.iter();
        let mut piece = [B::Word::default(); PIECE_WORDS];
        for samples in samples.chunks_mut((piece_pixels * pixel_samples).max(1)) {
            let count = samples.len() / pixel_samples * pixel_words;
            let words = piece.get_mut(..count).unwrap_or_default();
            for (words, cell) in words.chunks_mut(in_cell).zip(&mut cells) {
                let mut bits = cell.load(Ordering::Relaxed);
                for word in words {
                    *word = Word::narrow(bits as u16);
                    bits >>= B::Word::BITS;
                }
            }
            B::DECODER.decode(words, samples)?;
        }
        Ok(())
    }
}
