//! A part's header and its source file.

use afe_runtime::describe::{Chip, Mode};

use super::emitter::Emitter;
use super::rows::Table;
use super::text::{Code, comment, define, exact_type, hex, numbers, string, truths, working_type};
use super::{amounts, fixed, modes, port, registers, tables};
use crate::emit::template::fill;

/// What a read is refused with, after the messages of the rules and the locks.
const SILENT: &str = "the chip's serial output is switched off, so it cannot be read";

/// With pages, the last word holds the page.
fn flag_words(chip: &Chip<'_>) -> usize {
    chip.flag_count().div_ceil(16).max(1) + usize::from(chip.paging.is_some())
}

pub fn channel_macro(emitter: &Emitter<'_, '_>, index: usize) -> String {
    let name = emitter.part.chip.channels[index];
    emitter.names.of("CHANNEL_{}", &[name])
}

fn channels(emitter: &Emitter<'_, '_>) -> String {
    let chip = emitter.part.chip;
    let mut text = define(&emitter.names.of("ADC_BITS", &[]), chip.adc_bits);
    text += &define(&emitter.names.of("CHANNEL_COUNT", &[]), chip.channels.len());
    for (index, named) in emitter.part.channels.iter().enumerate() {
        text += &comment(named.doc.as_deref().unwrap_or_default());
        text += &define(&channel_macro(emitter, index), index);
    }
    text
}

fn about(emitter: &Emitter<'_, '_>) -> String {
    let part = emitter.part;
    let source = format!("{}.c", emitter.names.file);
    let mut ours = format!(
        "A driver for the {}. Compile {source} with it.",
        part.title()
    );
    if let Some(datasheet) = &part.datasheet {
        ours += &format!(" The facts come from: {datasheet}.");
    }
    emitter.described(&format!("{ours}\n\n"), &part.named, &[])
}

fn types(emitter: &Emitter<'_, '_>, tables: &[Table]) -> String {
    let chip = emitter.part.chip;
    let most_rows = tables.iter().map(Table::len).max().unwrap_or(0);
    let index_bits = most_rows.max(1).ilog2() as usize + 2;
    let data = chip.port.frame.data.iter();
    let data_bits = data.map(|run| run.bit + run.width).max().unwrap_or(0);
    let value_bits = emitter.register_bits().max(data_bits);
    let kinds = [
        (
            exact_type(emitter.register_bits()),
            "cell",
            "A register, where it is kept",
        ),
        (working_type(value_bits), "value", "The same, to work with"),
        (
            emitter.bits_type().to_owned(),
            "bits",
            "The same, as it is given",
        ),
        (
            emitter.number_type().to_owned(),
            "number",
            "What a field stands for",
        ),
        (emitter.frame_type(), "frame", "The bits of a frame"),
        (
            exact_type(index_bits)[1..].to_owned(),
            "index",
            "A row of a table",
        ),
        (
            working_type(chip.modes.len()),
            "modes",
            "A bit for each output mode",
        ),
    ];
    let line = |(kind, name, about): &(String, &str, &str)| {
        format!(
            "{:32}/* {about} */\n",
            format!("typedef {kind} afe_{name};")
        )
    };
    let mut text: String = kinds.iter().map(line).collect();
    text += &define("AFE_PUT", emitter.field_function("put"));
    text + &define("AFE_GET", emitter.field_function("get"))
}

fn pages(chip: &Chip<'_>) -> String {
    let mut text = truths(&[("HAS_PAGES", chip.paging.is_some())]);
    if let Some(paging) = chip.paging {
        text += &define("AFE_PAGE_SLOT", paging.number.slot);
        text += &define("AFE_PAGE_MASK", hex(paging.number.mask()));
        text += &define("AFE_PAGE_SHIFT", paging.number.shift);
    }
    text
}

fn constants(emitter: &Emitter<'_, '_>) -> String {
    let chip = emitter.part.chip;
    let read_words = chip.modes.iter().map(Mode::read_back_words).max();
    let counts = numbers(&[
        ("SLOTS", chip.slots.len()),
        ("STORED", chip.stored),
        ("FLAG_WORDS", flag_words(chip)),
        ("STEPS", chip.startup.len()),
        ("RULES", chip.rules.len()),
        ("LOCKS", chip.locks.len()),
        ("POWER_DOWNS", chip.flag_count() - chip.stored),
        ("JOINED", chip.joined.len()),
        ("MODES", chip.modes.len()),
        ("MOST_READ_WORDS", read_words.unwrap_or(0).max(1)),
        ("QUANTITIES", chip.quantities.len()),
    ]);
    let order = truths(&[
        ("IS_DENSE", tables::is_dense(chip)),
        ("IS_REORDERED", !chip.write_order.is_empty()),
    ]);
    let order = order + &pages(chip);
    let of_port = port::constants(&chip.port);
    let waits = emitter.times.constants(chip);
    format!("/* Tables */\n{counts}{order}\n{of_port}\n{waits}")
}

fn messages(chip: &Chip<'_>) -> String {
    let rules = chip.rules.iter().map(|rule| rule.message);
    let locks = chip.locks.iter().map(|lock| lock.message);
    let silent = chip.port.read.map(|_| SILENT);
    let case = |(index, message): (usize, &str)| {
        format!("    case {index}:\n        return {};\n", string(message))
    };
    rules
        .chain(locks)
        .chain(silent)
        .enumerate()
        .map(case)
        .collect()
}

pub fn code(emitter: &Emitter<'_, '_>) -> Code {
    let chip = emitter.part.chip;
    let names = &emitter.names;
    let channels = channels(emitter);
    let modes = modes::code(emitter);
    let registers = registers::code(emitter);
    let joined = amounts::joined(emitter);
    let quantities = amounts::quantities(emitter);
    let functions = [&registers, &joined, &quantities].map(|code| code.source.as_str());
    let tables = tables::all(emitter);
    let (empty, filled): (Vec<&Table>, Vec<&Table>) = tables.iter().partition(|one| one.len() == 0);
    let filled = filled.into_iter().map(|table| table.text() + "\n");

    let mut values = port::in_header(emitter);
    values.extend(emitter.times.in_header(chip));
    values.extend([
        ("about", about(emitter)),
        ("guard", names.guard()),
        ("header", format!("{}.h", names.file)),
        ("channels", channels),
        ("cell", exact_type(emitter.register_bits())),
        ("stored", chip.stored.max(1).to_string()),
        ("flag_words", flag_words(chip).to_string()),
        ("types", types(emitter, &tables)),
        ("constants", constants(emitter)),
        (
            "tables",
            filled.chain(empty.into_iter().map(Table::text)).collect(),
        ),
        ("messages", messages(chip)),
        ("functions", functions.concat()),
        ("registers", registers.header + &joined.header),
        ("amounts", quantities.header),
        ("modes", modes.header),
        ("decoders", modes.source),
    ]);
    Code {
        header: fill(&names.adapted(fixed::PART_HEADER), &values),
        source: fill(&names.adapted(fixed::PART_SOURCE), &values),
    }
}
