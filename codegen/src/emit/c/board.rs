//! A board's header and its source file.

use std::ops::Range;

use super::emitter::assumed;
use super::modes::{Decoder, Source};
use super::names::Names;
use super::rows::braced;
use super::text::{Code, comment, define, exact_type, hex, listed, remark};
use super::{fixed, pio};
use crate::emit::template::fill;
use crate::host::{Firmware, Plan, Score};
use crate::timing::{Connection, Pattern, Segment};

type Values = Vec<(&'static str, String)>;

fn about(plan: &Plan<'_, '_>, names: &Names, afe: &Names) -> String {
    let board = plan.board;
    let mut text = format!(
        "Clocks and capture for the {}. Compile {}.c and {}.c with it.\n\n{}",
        plan.solved.pairing.hookup.title(),
        names.file,
        afe.file,
        board.named.doc.as_deref().unwrap_or_default()
    );
    text.extend(board.assumptions.iter().map(|one| assumed(one, 0)));
    comment(&text)
}

fn pins(plan: &Plan<'_, '_>, names: &Names) -> String {
    let line = |one: &Connection| {
        let Some(pin) = one.pin else {
            return comment(&format!("{}: {}", one.name, one.note));
        };
        let name = names.of("PIN_{}", &[&one.name]);
        match one.note.as_str() {
            "" => define(&name, pin),
            note => define(&name, format!("{pin} {}", remark(note))),
        }
    };
    plan.solved.connections.iter().map(line).collect()
}

fn of_part(plan: &Plan<'_, '_>, names: &Names, afe: &Names) -> Values {
    let hookup = &plan.solved.pairing.hookup;
    let chip = hookup.part.chip;
    let mut rates = String::new();
    let mut passed_rates = String::new();
    for (clock, hz) in chip.clocks.iter().zip(&plan.startup.rates) {
        let name = names.of("{}_HZ", &[clock.name]);
        rates += &define(&name, format!("{hz}u"));
        passed_rates += &format!(", {name}");
    }
    let register = |slot: usize| {
        let name = chip.slots.get(slot).map_or("", |one| one.name);
        format!(
            "        {}, {}\n",
            hex(chip.get(hookup.image, slot)),
            remark(name)
        )
    };
    let mode = hookup.output_mode().name;
    let mut about = format!("The mode {mode}");
    about.extend(plan.board.settings.iter().map(|one| format!(", {one}")));
    let hand_over = plan.startup.sharing.map(|_| {
        let stream = afe.fixed("stream");
        format!(
            "    if (!board->pico.is_running) {{\n        AFE_TRY({stream}(&board->afe));\n    }}"
        )
    });
    vec![
        ("afe", afe.fixed("").trim_end_matches('_').to_owned()),
        ("afe_header", format!("{}.h", afe.file)),
        ("rates", rates),
        ("passed_rates", passed_rates),
        ("about_settings", comment(&format!("{about}."))),
        ("settings", (0..chip.stored.max(1)).map(register).collect()),
        ("mode", format!("{} {}", hookup.mode + 1, remark(mode))),
        ("hand_over", hand_over.unwrap_or_default()),
    ]
}

fn decoder(plan: &Plan<'_, '_>, names: &Names) -> Code {
    let lanes = &plan.lanes;
    let pairing = &plan.solved.pairing;
    let layout = &pairing.hookup.output_mode().layout;
    let source = |(afe, place): &(usize, usize)| Source {
        first_word: layout.starts[*place],
        first_pin: (afe * lanes.spacing) as u8 + layout.lane(*place),
    };
    let sources: Vec<Source> = lanes.sources.iter().map(source).collect();
    let outputs = pairing.inputs.wired.iter().map(|one| one.output.name);
    let samples = match pairing.sensor {
        Some(_) => outputs.collect::<Vec<_>>().join(", "),
        None => "each channel of each AFE".to_owned(),
    };
    let mut code = Code {
        header: comment(&format!(
            "Turns the words of whole elements into samples, in the order of a picture: {samples}."
        )),
        ..Code::default()
    };
    let decoder = Decoder {
        count: "element_count",
        layout,
        word_bits: lanes.word_bits(),
        sources: &sources,
    };
    decoder.add_interleaved(&mut code, &names.of("decode_line", &[]));
    if let Some(elements) = plan.segment_elements() {
        let first_word = elements.start * lanes.words;
        let count = elements.len();
        code.header += "\n";
        code.header += &comment(&format!(
            "The same, but all of one segment comes before the next. For the picture, give it \
             {count} elements from word {first_word} on."
        ));
        decoder.add_segments(&mut code, &names.of("join_line", &[]));
    }
    code
}

fn of_line(plan: &Plan<'_, '_>, names: &Names) -> Values {
    let lanes = &plan.lanes;
    let sensor = plan.solved.pairing.sensor;
    let active = sensor.map_or(0..lanes.elements, |one| one.active());
    let shielded: Range<usize> = sensor.and_then(|one| one.shielded()).unwrap_or_default();
    let samples = |elements: usize| (elements * lanes.sources.len()).to_string();
    let decoder = decoder(plan, names);
    vec![
        ("elements", lanes.elements.to_string()),
        ("words", lanes.line_words().to_string()),
        ("samples", samples(lanes.elements)),
        ("first_active", samples(active.start)),
        ("active_count", samples(active.len())),
        ("first_shielded", samples(shielded.start)),
        ("shielded_count", samples(shielded.len())),
        ("decoder", decoder.header),
        ("decoding", decoder.source),
    ]
}

fn pattern(score: &Score, pattern: &Pattern) -> String {
    let ticks = 0..score.pattern_ticks;
    let values = listed(
        12,
        ticks.map(|tick| hex(score.on_port(pattern.levels_at(tick)))),
    );
    let count = pattern.reads.len();
    let reads: Vec<String> = pattern.reads.iter().map(i64::to_string).collect();
    let reads = if count == 0 {
        "0".to_owned()
    } else {
        reads.join(", ")
    };
    format!("    {{\n        {{\n{values}\n        }},\n        {count}, {{{reads}}},\n    }},\n")
}

/// So many runs. Those after the segments repeat nothing.
fn runs(spaces: usize, segments: &[Segment], count: usize) -> String {
    let run = |index: usize| match segments.get(index) {
        Some(one) => braced([&one.pattern, &format!("{}u", one.repeats), &one.stretches]),
        None => braced([&0, &0, &false]),
    };
    listed(spaces, (0..count).map(run))
}

fn of_table(firmware: &Firmware<'_, '_>) -> Values {
    let score = &firmware.plan.score;
    let line_runs = score.lines.iter().map(Vec::len).max().unwrap_or(1);
    let lead_in_runs = score.lead_in.len().max(1);
    let reads = score.patterns.iter().map(|one| one.reads.len());
    let line = |line: &Vec<Segment>| format!("    {{\n{}\n    }},\n", runs(8, line, line_runs));
    let patterns = score.patterns.iter().map(|one| pattern(score, one));
    vec![
        ("tick_hz", format!("{}u", firmware.plan.tick_hz())),
        ("mask", hex(score.on_port(u32::MAX))),
        ("value", exact_type(firmware.value_bits())),
        ("pattern_ticks", score.pattern_ticks.to_string()),
        ("pattern_pixels", score.pattern_pixels.to_string()),
        ("pattern_count", score.patterns.len().to_string()),
        ("most_reads", reads.max().unwrap_or(0).max(1).to_string()),
        ("lead_in_runs", lead_in_runs.to_string()),
        ("turns", score.lines.len().to_string()),
        ("line_runs", line_runs.to_string()),
        ("patterns", patterns.collect()),
        ("lead_in", runs(4, &score.lead_in, lead_in_runs)),
        ("lines", score.lines.iter().map(line).collect()),
    ]
}

pub fn code(firmware: &Firmware<'_, '_>, names: &Names) -> Code {
    let plan = firmware.plan;
    let afe = Names::new(plan.solved.pairing.hookup.part.chip.name);
    let mut values = vec![
        ("about", about(plan, names, &afe)),
        ("guard", names.guard()),
        ("header", format!("{}.h", names.file)),
        ("pins", pins(plan, names)),
    ];
    values.extend(of_part(plan, names, &afe));
    values.extend(of_line(plan, names));
    values.extend(of_table(firmware));
    if let Some(program) = &firmware.program {
        values.extend(pio::values(plan, program));
    }
    Code {
        header: fill(&names.adapted(fixed::BOARD_HEADER), &values),
        source: fill(&names.adapted(fixed::BOARD_SOURCE), &values),
    }
}
