//! The constants and the decoder of each output mode.

use afe_runtime::describe::{Layout, Piece, ones};

use super::emitter::Emitter;
use super::text::{Code, WIDTH, define, exact_type, hex, shifted};
use crate::emit::prose;

/// The pieces of a sample, less the bits that a later one sends again.
fn last_copies(layout: &Layout<'_>) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    for (index, piece) in layout.pieces.iter().enumerate() {
        let later = &layout.pieces[index + 1..];
        let has = |one: &Piece, bit: u8| (one.bit..one.bit + one.width).contains(&bit);
        let is_last = |offset: &u8| !later.iter().any(|one| has(one, piece.bit + offset));
        let offsets: Vec<u8> = (0..piece.width).filter(is_last).collect();
        for run in offsets.chunk_by(|one, next| one + 1 == *next) {
            pieces.push(Piece {
                pin: piece.pin + run[0],
                bit: piece.bit + run[0],
                width: run.len() as u8,
                ..*piece
            });
        }
    }
    pieces
}

/// Where a sample is among the words of a pixel.
pub struct Source {
    pub first_word: u8,
    /// The bit at which its bus begins.
    pub first_pin: u8,
}

fn term(piece: Piece, source: &Source, word_bits: usize) -> String {
    let pin = source.first_pin + piece.pin;
    let word = format!("words[{}]", source.first_word + piece.word);
    let by = i32::from(piece.bit) - i32::from(pin);
    if usize::from(piece.width) < word_bits {
        shifted(&format!("({word} & {})", hex(ones(piece.width) << pin)), by)
    } else {
        shifted(&format!("(unsigned){word}"), by)
    }
}

/// Adds a function that turns the words of so many pixels or elements into samples.
pub fn add_decoder(
    code: &mut Code,
    name: &str,
    count: &str,
    layout: &Layout<'_>,
    word_bits: usize,
    sources: &[Source],
) {
    let pieces = last_copies(layout);
    let mut body = format!("for (; {count} > 0; {count}--) {{\n");
    for source in sources {
        let terms = pieces.iter().map(|piece| term(*piece, source, word_bits));
        let terms: Vec<String> = terms.collect();
        let is_long = terms.join(" | ").len() + 34 > WIDTH;
        let between = if is_long {
            format!(" |\n{:28}", "")
        } else {
            " | ".to_owned()
        };
        body += &format!("    *samples++ = (uint16_t)({});\n", terms.join(&between));
    }
    body += &format!("    words += {};\n}}", layout.words);
    let parameters = [
        format!("const {} *words", exact_type(word_bits)),
        format!("size_t {count}"),
        "uint16_t *samples".to_owned(),
    ];
    code.function(&format!("void {name}"), &parameters, &body);
}

fn about(emitter: &Emitter<'_, '_>, index: usize) -> String {
    let part = emitter.part;
    let mode = &part.chip.modes[index];
    let named = &part.modes[index].named;
    let words = part.modes[index].words.join(", ");
    let mut ours = format!("-- {}: {words} on {} pins", named.name, mode.layout.pins);
    let channels = mode
        .channels
        .iter()
        .map(|one| part.chip.channels[usize::from(*one)]);
    if !mode.channels.is_empty() {
        ours += &format!(
            ". The samples are {}",
            channels.collect::<Vec<_>>().join(", ")
        );
    }
    match (mode.latency, mode.delay) {
        (None, _) => ours += ". The latency is not known",
        (_, Some((bits, _))) if !mode.delays.is_empty() => {
            let field = part.field_path(bits);
            let added = prose::delays(mode, 0);
            ours += &format!(". The codes of {field} add {added} words to the latency");
        }
        (_, Some((bits, step))) => {
            let field = part.field_path(bits);
            ours += &format!(". Each step of {field} adds {step} words to the latency");
        }
        _ => {}
    }
    emitter.described(
        &format!("{ours}."),
        named,
        &["output", "modes", &named.name],
    )
}

pub fn code(emitter: &Emitter<'_, '_>) -> Code {
    let mut code = Code::default();
    let names = &emitter.names;
    for (index, mode) in emitter.part.chip.modes.iter().enumerate() {
        let name = [mode.name];
        let layout = &mode.layout;
        code.header += &format!("\n{}", about(emitter, index));
        code.header += &define(&names.of("MODE_{}", &name), index + 1);
        code.header += &define(&names.of("{}_WORDS", &name), layout.words);
        code.header += &define(&names.of("{}_SAMPLES", &name), layout.starts.len());
        if let Some(words) = mode.latency {
            code.header += &define(&names.of("{}_LATENCY", &name), words);
        }
        let source = |place: usize| Source {
            first_word: layout.starts[place],
            first_pin: layout.lane(place),
        };
        let sources: Vec<Source> = (0..layout.starts.len()).map(source).collect();
        let word_bits = if layout.pins > 8 { 16 } else { 8 };
        let decoder = names.of("decode_{}", &name);
        add_decoder(
            &mut code,
            &decoder,
            "pixel_count",
            layout,
            word_bits,
            &sources,
        );
    }
    code.unless("AFE_NO_DECODERS")
}
