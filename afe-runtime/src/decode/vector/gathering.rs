//! Working out a recipe from a plan's steps.

use super::as_bytes::{lanes_as_bytes, packed};
use super::recipe::{
    Form, Gather, MOST_GATHERS, MOST_TERMS, OFFSETS, PIXELS, RAISES, Recipe, Term, twice,
};
use crate::decode::steps::{Move, SAMPLE_BITS, Steps};
use crate::describe::mode::Layout;
use crate::describe::slices::each;

/// The words of a sample, in the order in which moves first draw on them. The moves come from the
/// lowest bit up, so bytes fill the low half of a lane first.
struct Words {
    words: [u8; SAMPLE_BITS],
    count: usize,
}

impl Words {
    const fn new(steps: &Steps) -> Self {
        let mut words = Self {
            words: [0; SAMPLE_BITS],
            count: 0,
        };
        each!(step in steps.used_moves() => {
            if !words.has(step.word) {
                words.words[words.count % SAMPLE_BITS] = step.word;
                words.count += 1;
            }
        });
        words
    }

    const fn has(&self, word: u8) -> bool {
        let mut place = 0;
        while place < self.count {
            if self.words[place % SAMPLE_BITS] == word {
                return true;
            }
            place += 1;
        }
        false
    }

    const fn get(&self, place: usize) -> Option<u8> {
        if place < self.count {
            Some(self.words[place % SAMPLE_BITS])
        } else {
            None
        }
    }
}

/// The words that one gather takes.
#[derive(Clone, Copy)]
struct Halves {
    /// A word of either size that lies at the bottom of a lane.
    low: Option<u8>,
    /// A word of one byte that lies in its high half.
    high: Option<u8>,
}

impl Halves {
    /// A move as it is in the lane, if its word is there.
    const fn in_lane(self, step: Move) -> Option<Move> {
        match (self.low, self.high) {
            (Some(word), _) if word == step.word => Some(step),
            (_, Some(word)) if word == step.word => Some(Move {
                word,
                mask: step.mask << 8,
                shift: step.shift - 8,
            }),
            _ => None,
        }
    }
}

const fn offsets(steps: &Steps, word_bytes: usize) -> [u16; OFFSETS] {
    let mut offsets = [0; OFFSETS];
    let mut sample = 0;
    while sample < offsets.len() && steps.channels > 0 {
        let pixel = sample / steps.channels;
        let start = steps.starts[sample % steps.channels % Layout::MAX_CHANNELS] as usize;
        offsets[sample] = ((pixel * steps.words + start) * word_bytes) as u16;
        sample += 1;
    }
    offsets
}

const fn pixel_offsets(stride: usize) -> [u16; PIXELS] {
    let mut offsets = [0; PIXELS];
    let mut pixel = 0;
    while pixel < offsets.len() {
        offsets[pixel] = (pixel * stride) as u16;
        pixel += 1;
    }
    offsets
}

impl Recipe {
    pub const fn new(steps: &Steps, word_bytes: usize) -> Self {
        if word_bytes == 2
            && let Some(bytes) = lanes_as_bytes(steps)
        {
            return Self::in_lanes(&bytes, 1);
        }
        if word_bytes == 1
            && !steps.has_lanes()
            && let Some((packed, nibble_pin)) = packed(steps)
        {
            let recipe = Self::gathering(&packed, 1);
            if recipe.is_whole() {
                return Self {
                    form: Form::Nibbles,
                    nibble_pin,
                    ..recipe
                };
            }
        }
        Self::in_lanes(steps, word_bytes)
    }

    /// The recipe of the highest lane, with what brings each sample up to that.
    const fn in_lanes(steps: &Steps, word_bytes: usize) -> Self {
        let mut highest = 0;
        each!(lane in steps.lanes.as_slice() => {
            if *lane > highest {
                highest = *lane;
            }
        });
        if highest == 0 {
            return Self::gathering(steps, word_bytes);
        }
        let mut raised = *steps;
        let mut index = 0;
        while index < raised.moves.len() {
            let step = &mut raised.moves[index];
            step.mask = step.mask.wrapping_shl(highest as u32);
            step.shift -= highest as i8;
            index += 1;
        }
        let mut raises = [1; RAISES];
        let mut sample = 0;
        while sample < raises.len() && steps.channels > 0 {
            let lane = steps.lanes[sample % steps.channels % Layout::MAX_CHANNELS];
            raises[sample] = 1u16.wrapping_shl((highest - lane) as u32);
            sample += 1;
        }
        Self {
            form: Form::Any,
            has_lanes: true,
            raises,
            ..Self::gathering(&raised, word_bytes)
        }
    }

    /// The recipe that takes the words as they come.
    const fn gathering(steps: &Steps, word_bytes: usize) -> Self {
        let mut recipe = Self {
            form: Form::Simple,
            nibble_pin: 0,
            channels: steps.channels,
            stride: steps.words * word_bytes,
            even_stride: match steps.even_stride {
                Some(words) => Some(words * word_bytes),
                None => None,
            },
            first_byte: u16::MAX,
            last_byte: 0,
            gather_count: 0,
            gathers: [Gather {
                bytes: [0; 2],
                bounds: [0; 3],
            }; MOST_GATHERS],
            term_count: 0,
            terms: [Term {
                distance: 0,
                mask: 0,
            }; MOST_TERMS],
            offsets: offsets(steps, word_bytes),
            pixel_offsets: pixel_offsets(steps.words * word_bytes),
            has_lanes: false,
            raises: [1; RAISES],
            is_gray: steps.recoding.is_gray,
            present: twice(steps.present),
            flip: twice(steps.recoding.flip & steps.present),
        };
        let words = Words::new(steps);
        let mut place = 0;
        while let Some(word) = words.get(place) {
            let halves = match (word_bytes, words.get(place + 1)) {
                (1, Some(next)) => Halves {
                    low: Some(word),
                    high: Some(next),
                },
                // The last byte has the highest bits, so it is nearer to them in the high half.
                (1, None) if steps.present > 0xFF => Halves {
                    low: None,
                    high: Some(word),
                },
                _ => Halves {
                    low: Some(word),
                    high: None,
                },
            };
            recipe.add_gather(steps, halves, word_bytes);
            place += if word_bytes == 1 { 2 } else { 1 };
        }
        recipe
    }

    const fn add_gather(&mut self, steps: &Steps, halves: Halves, word_bytes: usize) {
        let bytes = match (halves.low, halves.high) {
            (Some(word), _) if word_bytes == 2 => [2 * word as u16, 2 * word as u16 + 1],
            (Some(low), Some(high)) => [low as u16, high as u16],
            (Some(only), None) | (None, Some(only)) => [only as u16; 2],
            (None, None) => return,
        };
        each!(byte in bytes.as_slice() => {
            if *byte < self.first_byte {
                self.first_byte = *byte;
            }
            if *byte > self.last_byte {
                self.last_byte = *byte;
            }
        });
        let start = self.term_count as u8;
        self.add_terms(steps, halves, false);
        let middle = self.term_count as u8;
        self.add_terms(steps, halves, true);
        let end = self.term_count as u8;
        if self.gather_count > 0 || middle < end {
            self.form = Form::Any;
        }
        if self.gather_count < self.gathers.len() {
            self.gathers[self.gather_count] = Gather {
                bytes,
                bounds: [start, middle, end],
            };
            self.gather_count += 1;
        }
    }

    /// Adds the terms of a gather that go one way. Moves that go equally far share one.
    const fn add_terms(&mut self, steps: &Steps, halves: Halves, is_left: bool) {
        let first = self.term_count;
        each!(step in steps.used_moves() => {
            if let Some(step) = halves.in_lane(*step)
                && (step.shift > 0) == is_left
            {
                let distance = step.shift.unsigned_abs() as u32;
                let mask = twice(step.mask.rotate_left(step.shift as u32 % 16));
                self.add_term(first, Term { distance, mask });
            }
        });
    }

    /// Joins a term to one from number `first` on, or adds it.
    const fn add_term(&mut self, first: usize, term: Term) {
        let mut index = first;
        while index < self.terms.len() {
            let known = &mut self.terms[index];
            if index == self.term_count {
                known.distance = term.distance;
                self.term_count += 1;
            }
            if known.distance == term.distance {
                known.mask |= term.mask;
                return;
            }
            index += 1;
        }
    }
}
