//! The constants and the decoder of each output mode.

use afe_runtime::describe::{Layout, Piece, ones};

use super::emitter::Emitter;
use super::text::{Code, WIDTH, comment, define, exact_type, hex, shifted};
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

/// A function that turns words into samples.
pub struct Decoder<'a> {
    /// What its parameter for the number of pixels or elements is called.
    pub count: &'a str,
    pub layout: &'a Layout<'a>,
    pub word_bits: usize,
    pub sources: &'a [Source],
}

impl Decoder<'_> {
    /// What the bus carries for one sample, for a statement that has so many columns before it.
    fn carried(&self, source: &Source, column: usize) -> String {
        let pieces = last_copies(self.layout).into_iter();
        let terms: Vec<String> = pieces
            .map(|piece| term(piece, source, self.word_bits))
            .collect();
        let is_long = terms.join(" | ").len() + column + 6 > WIDTH;
        let between = if is_long {
            format!(" |\n{:column$}", "")
        } else {
            " | ".to_owned()
        };
        terms.join(&between)
    }

    /// The statements that give one sample to `target`.
    fn sample(&self, source: &Source, target: &str) -> String {
        let recoding = self.layout.recoding;
        if !recoding.is_some() {
            let start = format!("    {target} = (uint16_t)(");
            return format!("{start}{});\n", self.carried(source, start.len()));
        }
        let start = "    code = (unsigned)(";
        let mut text = format!("{start}{});\n", self.carried(source, start.len()));
        if recoding.is_gray {
            text += "    code ^= code >> 8;\n    code ^= code >> 4;\n";
            text += "    code ^= code >> 2;\n    code ^= code >> 1;\n";
        }
        if recoding.flip != 0 {
            text += &format!("    code ^= {};\n", hex(recoding.flip));
        }
        let present = hex(self.layout.present_bits());
        text + &format!("    {target} = (uint16_t)(code & {present});\n")
    }

    /// Adds it, with the head of its loop and the target of each sample.
    fn add(&self, code: &mut Code, name: &str, head: &str, target: impl Fn(usize) -> String) {
        let mut body = format!("{head} {{\n");
        if self.layout.recoding.is_some() {
            body += "    unsigned code;\n";
        }
        for (index, source) in self.sources.iter().enumerate() {
            body += &self.sample(source, &target(index));
        }
        body += &format!("    words += {};\n}}", self.layout.words);
        let parameters = [
            format!("const {} *words", exact_type(self.word_bits)),
            format!("size_t {}", self.count),
            "uint16_t *samples".to_owned(),
        ];
        code.function(&format!("void {name}"), &parameters, &body);
    }

    /// Adds one that puts the samples of a pixel side by side.
    pub fn add_interleaved(&self, code: &mut Code, name: &str) {
        let head = format!("for (; {0} > 0; {0}--)", self.count);
        self.add(code, name, &head, |_| "*samples++".to_owned());
    }

    /// Adds one that puts all of one segment before the next.
    pub fn add_segments(&self, code: &mut Code, name: &str) {
        let count = self.count;
        let head = format!("size_t at;\nfor (at = 0; at < {count}; at++)");
        let target = |index: usize| match index {
            0 => "samples[at]".to_owned(),
            1 => format!("samples[{count} + at]"),
            _ => format!("samples[{index} * {count} + at]"),
        };
        self.add(code, name, &head, target);
    }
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
    for remark in prose::mode_remarks(part, index) {
        ours += &format!(". {remark}");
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
        let decoder = Decoder {
            count: "pixel_count",
            layout,
            word_bits: if layout.pins > 8 { 16 } else { 8 },
            sources: &sources,
        };
        decoder.add_interleaved(&mut code, &names.of("decode_{}", &name));
        if mode.has_segments {
            code.header += &comment("The same for a whole line, with its segments put in order.");
            decoder.add_segments(&mut code, &names.of("join_{}", &name));
        }
    }
    code.unless("AFE_NO_DECODERS")
}
