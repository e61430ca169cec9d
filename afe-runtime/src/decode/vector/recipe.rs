//! A plan's moves, as gathers and terms.

use crate::decode::steps::{Move, SAMPLE_BITS, Steps};
use crate::describe::mode::Layout;
use crate::describe::recoding::Recoding;
use crate::describe::slices::each;

/// Whether this build has any vector kernel.
pub const ANY: bool = cfg!(any(
    all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    ),
    all(
        target_arch = "x86_64",
        any(feature = "std", target_feature = "avx2")
    )
));

/// The samples in the widest vector.
pub const WIDEST: usize = 32;

// A build with no kernels keeps no tables for them.
const MOST_GATHERS: usize = if ANY { 2 } else { 0 };
const RAISES: usize = if ANY { Layout::MAX_CHANNELS } else { 0 };
const OFFSETS: usize = WIDEST * RAISES;

/// Keeps some bits of a lane, and moves them. No bit leaves its lane.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// The bits that are kept.
    pub mask: u16,
    /// How far left they go; negative for right.
    pub shift: i8,
}

/// Two bytes of a sample, and what takes their bits to their places.
#[derive(Clone, Copy, Debug)]
pub struct Gather {
    /// Where the low and the high byte of a lane are, from the start of a sample.
    pub bytes: [u16; 2],
    /// How many of `terms` are used. The others keep no bits.
    pub count: usize,
    pub terms: [Term; SAMPLE_BITS],
}

impl Gather {
    const EMPTY: Self = Self {
        bytes: [0; 2],
        count: 0,
        terms: [Term { mask: 0, shift: 0 }; SAMPLE_BITS],
    };

    /// Adds bits to the term that has their shift, or to a new one.
    const fn add(&mut self, mask: u16, shift: i8) {
        let mut index = 0;
        while index < self.terms.len() {
            let term = &mut self.terms[index];
            if index == self.count {
                term.shift = shift;
                self.count += 1;
            }
            if term.shift == shift {
                term.mask |= mask;
                return;
            }
            index += 1;
        }
    }

    /// Adds a move from a word of one byte, which goes to the high half of a lane.
    const fn add_high(&mut self, step: Move) {
        self.bytes[1] = step.word as u16;
        self.add(step.mask << 8, step.shift - 8);
    }
}

/// The words of a sample, in the order in which moves first draw on them.
struct Words {
    words: [u8; 4],
    count: usize,
}

impl Words {
    /// A word's place among them, or `count` if it is new.
    const fn place(&self, word: u8) -> usize {
        let mut place = 0;
        while place < self.count && self.words[place % 4] != word {
            place += 1;
        }
        place
    }

    const fn push(&mut self, word: u8) {
        self.words[self.count % 4] = word;
        self.count += 1;
    }
}

/// All that a kernel needs to know of a plan.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    /// For a bus of nibbles, their lowest pin. They are packed into bytes as they are loaded, and
    /// all else here is about those bytes.
    pub nibble_pin: Option<u8>,
    /// The samples in a pixel.
    pub channels: usize,
    /// The bytes in a pixel.
    pub stride: usize,
    /// The bytes between its samples, if they are evenly spaced.
    pub even_stride: Option<usize>,
    /// The first byte that is gathered, from the start of a sample.
    pub first_byte: u16,
    /// The last such byte.
    pub last_byte: u16,
    /// How many of `gathers` are used; 0 if no kernel can decode this layout.
    pub count: usize,
    pub gathers: [Gather; MOST_GATHERS],
    /// Where each sample of interleaved output starts, in bytes, for [`WIDEST`] pixels.
    pub offsets: [u16; OFFSETS],
    /// For each sample of a pixel, what its gathered bytes are multiplied by to bring its lane of
    /// the bus up to the highest. The terms are those of that lane. `None` where there is one lane.
    pub raises: Option<[u16; RAISES]>,
    /// What is undone last.
    pub recoding: Recoding,
    /// The bits of a sample that arrive.
    pub present: u16,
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

impl Recipe {
    pub const fn new(steps: &Steps, word_bytes: usize) -> Self {
        if steps.has_lanes() {
            return match lanes_as_bytes(steps) {
                Some(bytes) if word_bytes == 2 => Self::in_lanes(&bytes, 1),
                _ => Self::in_lanes(steps, word_bytes),
            };
        }
        if word_bytes == 1
            && let Some((packed, pin)) = packed(steps)
        {
            let recipe = Self::gathering(&packed, 1);
            if recipe.is_plain() {
                return Self {
                    nibble_pin: Some(pin),
                    ..recipe
                };
            }
        }
        Self::gathering(steps, word_bytes)
    }

    /// The bytes of input for each byte that is gathered from.
    pub const fn scale(&self) -> usize {
        if self.nibble_pin.is_some() { 2 } else { 1 }
    }

    /// Whether one gather and a mask are all that it takes.
    pub const fn is_plain(&self) -> bool {
        let [one, _] = self.gathers.as_slice() else {
            return false;
        };
        self.count == 1 && one.count == 1 && one.terms[0].shift == 0 && self.raises.is_none()
    }

    /// Widens the bytes that are gathered to take in `first` to `last`.
    const fn reach(&mut self, first: u16, last: u16) {
        if first < self.first_byte {
            self.first_byte = first;
        }
        if last > self.last_byte {
            self.last_byte = last;
        }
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
        while sample < raises.len() {
            raises[sample] = 1u16.wrapping_shl((highest - steps.lanes[sample]) as u32);
            sample += 1;
        }
        Self {
            raises: Some(raises),
            ..Self::gathering(&raised, word_bytes)
        }
    }

    /// The recipe that takes the words as they come.
    const fn gathering(steps: &Steps, word_bytes: usize) -> Self {
        let mut recipe = Self {
            nibble_pin: None,
            channels: steps.channels,
            stride: steps.words * word_bytes,
            even_stride: match steps.even_stride {
                Some(words) => Some(words * word_bytes),
                None => None,
            },
            first_byte: u16::MAX,
            last_byte: 0,
            count: 0,
            gathers: [Gather::EMPTY; MOST_GATHERS],
            offsets: offsets(steps, word_bytes),
            raises: None,
            recoding: steps.recoding,
            present: steps.present,
        };
        // The moves come from the lowest bit up, so words fill the low half of a lane first.
        let mut words = Words {
            words: [0; 4],
            count: 0,
        };
        let mut index = 0;
        while index < steps.count && index < steps.moves.len() {
            let step = steps.moves[index];
            let place = words.place(step.word);
            let is_new = place == words.count;
            let which = place * word_bytes / 2;
            if which >= recipe.gathers.len() {
                return Self { count: 0, ..recipe };
            }
            let gather = &mut recipe.gathers[which];
            let first = step.word as u16 * word_bytes as u16;
            let last = first + word_bytes as u16 - 1;
            let opens_gather = is_new && (word_bytes == 2 || place.is_multiple_of(2));
            if opens_gather {
                gather.bytes = [first, last];
            }
            // A lone high byte needs no shift if it is gathered into the high half.
            let is_lone_high = steps.count == 1 && step.shift == 8;
            if word_bytes == 1 && (place % 2 == 1 || is_lone_high) {
                gather.add_high(step);
            } else {
                gather.add(step.mask, step.shift);
            }
            recipe.reach(first, last);
            if is_new {
                words.push(step.word);
                recipe.count = which + 1;
            }
            index += 1;
        }
        recipe
    }
}

/// The same steps over the bytes of 16-bit words, if each lane lies within one. Every processor that
/// has a kernel keeps the low byte first.
const fn lanes_as_bytes(steps: &Steps) -> Option<Steps> {
    let mut bytes = steps.emptied();
    bytes.words = 2 * steps.words;
    let mut index = 0;
    while index < steps.channels && index < steps.lanes.len() {
        let lane = steps.lanes[index];
        if (steps.used_bits() as u32) << (lane % 8) > 0xFF {
            return None;
        }
        bytes.push(2 * steps.starts[index] + lane / 8, lane % 8);
        index += 1;
    }
    let mut index = 0;
    while index < bytes.moves.len() {
        bytes.moves[index].word *= 2;
        index += 1;
    }
    Some(bytes)
}

/// Whether two moves take the nibbles at `pin` of an even word and the next to one byte.
const fn is_byte_of_nibbles(high: Move, low: Move, pin: u32) -> bool {
    let are_nibbles = low.mask == 0xF << pin && high.mask == low.mask;
    let are_neighbours = high.word.is_multiple_of(2) && low.word == high.word + 1;
    are_nibbles && are_neighbours && high.shift == low.shift + 4
}

/// The same steps over bytes, and the lowest pin, if words come as pairs of nibbles, high first.
const fn packed(steps: &Steps) -> Option<(Steps, u8)> {
    if !steps.words.is_multiple_of(2) || !steps.count.is_multiple_of(2) {
        return None;
    }
    let pin = steps.moves[0].mask.trailing_zeros() % 8;
    let mut packed = Steps {
        words: steps.words / 2,
        count: steps.count / 2,
        ..*steps
    };

    let mut channel = 0;
    while channel < steps.starts.len() {
        if !steps.starts[channel].is_multiple_of(2) {
            return None;
        }
        packed.starts[channel] = steps.starts[channel] / 2;
        channel += 1;
    }
    packed.even_stride = packed.find_even_stride();

    let mut index = 0;
    while index < SAMPLE_BITS / 2 {
        let low = steps.moves[2 * index];
        let high = steps.moves[2 * index + 1];
        let is_used = index < packed.count;
        if is_used && !is_byte_of_nibbles(high, low, pin) {
            return None;
        }
        packed.moves[index] = Move {
            word: high.word / 2,
            mask: if is_used { 0xFF } else { 0 },
            shift: low.shift + pin as i8,
        };
        index += 1;
    }
    Some((packed, pin as u8))
}
