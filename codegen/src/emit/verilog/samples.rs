//! The part of the module that turns the words of the bus into samples.

use afe_runtime::describe::Layout;

use super::text::{Width, indented};
use crate::emit::template::fill;
use crate::host::{Lanes, Plan};

/// For each bit of a sample from the highest, its place among the words, if it has one.
fn sources(layout: &Layout<'_>, lanes: &Lanes, afe: usize, place: usize) -> Vec<Option<usize>> {
    let mut bits = vec![None; 16];
    for piece in layout.pieces {
        let word = usize::from(layout.starts[place] + piece.word);
        let pin = usize::from(layout.lane(place) + piece.pin);
        let first = word * lanes.pins + afe * lanes.spacing + pin;
        for offset in 0..usize::from(piece.width) {
            bits[15 - usize::from(piece.bit) - offset] = Some(first + offset);
        }
    }
    bits
}

/// Some bits of the words, or zeros, as the inside of a concatenation.
fn slices(bits: &[Option<usize>]) -> String {
    let are_neighbours =
        |one: &Option<usize>, next: &Option<usize>| *one == next.map(|bit| bit + 1);
    let slice = |run: &[Option<usize>]| match run[0] {
        Some(high) => format!("words[{high}:{}]", high + 1 - run.len()),
        None => Width(run.len() as u32).number(0),
    };
    let slices: Vec<String> = bits.chunk_by(are_neighbours).map(slice).collect();
    slices.join(", ")
}

/// What tells a linter that the other bits are left alone on purpose.
fn unused(width: usize, samples: &[Vec<Option<usize>>]) -> String {
    let is_unused = |bit: &Option<usize>| !samples.iter().any(|sample| sample.contains(bit));
    let bits: Vec<Option<usize>> = (0..width).rev().map(Some).filter(is_unused).collect();
    if bits.is_empty() {
        return String::new();
    }
    format!("    wire unused = &{{1'b0, {}}};", slices(&bits))
}

/// The sample that is about to leave, in straight binary.
fn leaving(layout: &Layout<'_>) -> String {
    let recoding = layout.recoding;
    if !recoding.is_some() {
        return "samples[15:0]".to_owned();
    }
    let mut sample = "samples[15:0]".to_owned();
    if recoding.is_gray {
        // From Gray code, each bit is the parity of those from there up.
        let bits: Vec<String> = (0..16)
            .rev()
            .map(|low| format!("^samples[15:{low}]"))
            .collect();
        let rows: Vec<String> = bits.chunks(4).map(|row| row.join(", ")).collect();
        sample = format!("{{{}}}", rows.join(&format!(",\n{:20}", "")));
    }
    format!(
        "({sample} ^ 16'h{:04X}) & 16'h{:04X}",
        recoding.flip,
        layout.present_bits()
    )
}

pub fn section(plan: &Plan<'_, '_>) -> String {
    let lanes = &plan.lanes;
    let layout = &plan.solved.pairing.hookup.output_mode().layout;
    let of_source = |(afe, place): &(usize, usize)| sources(layout, lanes, *afe, *place);
    let samples: Vec<Vec<Option<usize>>> = lanes.sources.iter().map(of_source).collect();
    let assembled = samples.iter().enumerate().map(|(index, bits)| {
        let low = 16 * index;
        format!("samples[{}:{low}] <= {{{}}};", low + 15, slices(bits))
    });

    let bits = lanes.words * lanes.pins;
    let shifted = match lanes.words {
        1 => "bus".to_owned(),
        _ => format!("{{bus, words[{}:{}]}}", bits - 1, lanes.pins),
    };
    let words = Width(bits as u32);
    let word = Width::holding(lanes.words as u64 - 1);
    let all = Width(16 * samples.len() as u32);
    let waiting = Width(samples.len() as u32);
    let element = Width::holding(lanes.elements as u64 - 1);
    let values = [
        ("words_range", words.range()),
        ("words_zero", words.number(0)),
        ("word_range", word.range()),
        ("word_zero", word.number(0)),
        ("last_word", word.number(lanes.words as u64 - 1)),
        ("shifted", shifted),
        ("unused", unused(bits, &samples)),
        ("leaving", leaving(layout)),
        ("samples_range", all.range()),
        ("samples_zero", all.number(0)),
        ("waiting_range", waiting.range()),
        ("waiting_zero", waiting.binary(0)),
        ("waiting_all", waiting.binary((1 << samples.len()) - 1)),
        ("element_range", element.range()),
        ("element_zero", element.number(0)),
        // The count has moved on by the time that an element's samples leave.
        ("first_element", element.number(1 % lanes.elements as u64)),
        ("last_element", element.number(lanes.elements as u64 - 1)),
        ("assembled", indented(12, assembled)),
    ];
    fill(include_str!("samples.v"), &values)
}
