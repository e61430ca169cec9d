//! A plan's steps over other words than its own, which take fewer gathers.

use crate::decode::steps::{Move, SAMPLE_BITS, Steps};

/// The same steps over the bytes of 16-bit words, if each lane lies within one. Every processor that
/// has a kernel keeps the low byte first.
pub const fn lanes_as_bytes(steps: &Steps) -> Option<Steps> {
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
pub const fn packed(steps: &Steps) -> Option<(Steps, u8)> {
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
