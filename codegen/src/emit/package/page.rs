//! A part's reference page.

use afe_runtime::describe::{
    Access, Answer, Coding, Edge, Latch, Level, Line, Slot, Step, Test, Time, ones,
};

use crate::emit::prose::{self, escape, inline, wrap};
use crate::model::{Field, Kind, Part, Register, Role};

/// Blocks of Markdown, with blank lines between them.
#[derive(Default)]
struct Page(Vec<String>);

impl Page {
    fn text(&mut self, text: impl AsRef<str>) {
        self.0.push(wrap(text.as_ref()));
    }

    /// A table under a heading, or nothing if it has no rows.
    fn table<const N: usize>(
        &mut self,
        heading: &str,
        head: [&str; N],
        rows: impl Iterator<Item = [String; N]>,
    ) {
        let rows: Vec<String> = rows.map(|row| format!("| {} |", row.join(" | "))).collect();
        if !rows.is_empty() {
            self.0
                .extend((!heading.is_empty()).then(|| heading.to_owned()));
            self.0.push(format!(
                "| {} |\n|{}\n{}",
                head.join(" | "),
                "---|".repeat(N),
                rows.join("\n")
            ));
        }
    }
}

fn about(doc: &Option<String>) -> String {
    doc.as_deref().map(inline).unwrap_or_default()
}

fn level(level: Level) -> &'static str {
    if level.is_high() { "high" } else { "low" }
}

fn time(part: &Part<'_>, time: Time) -> String {
    match time {
        Time::Picos(picos) => format!("{} ns", picos as f64 / 1e3),
        Time::Cycles { count, clock } => {
            format!("{count} `{}`", part.clocks[usize::from(clock)].name)
        }
    }
}

fn megahertz(hz: u32) -> String {
    format!("{} MHz", f64::from(hz / 1_000) / 1e3)
}

fn tests(part: &Part<'_>, tests: &[Test<'_>]) -> String {
    let each = tests.iter().map(|test| {
        let field = part.field_at(test.bits);
        let show = |code: u32| {
            field
                .and_then(|field| field.show(code))
                .unwrap_or_else(|| code.to_string())
        };
        let ranges = test.codes.iter().flat_map(|&(low, high)| match high - low {
            0..4 => (low..=high).map(show).collect(),
            _ => vec![format!("{} to {}", show(low), show(high))],
        });
        let mut values: Vec<String> = ranges.collect();
        values.dedup();
        format!(
            "`{}` = {}",
            part.field_path(test.bits),
            inline(&values.join(" or "))
        )
    });
    each.collect::<Vec<_>>().join(", ")
}

fn serial(page: &mut Page, part: &Part<'_>) {
    let (port, pins) = (&part.chip.port, &part.chip.port.pins);
    page.text(format!(
        "## Serial port\n\nA frame is {} bits, in time order: `{}`.",
        port.frame.width, part.frame
    ));
    let edge = if port.sample_on == Edge::Rising {
        "rising"
    } else {
        "falling"
    };
    let mut latch = match port.latch {
        Latch::Select(at) => format!("held {} through the frame", level(at)),
        Latch::Pulse(at) => format!("pulsed {} after the frame", level(at)),
    };
    if port.latch_clocks > 0 {
        latch += &format!(", with {} clocks after its edge", port.latch_clocks);
    }
    let reads = match port.answer() {
        None => "not possible".to_owned(),
        Some(Answer::SameFrame { two_way }) => {
            format!(
                "in the same frame, on `{}`",
                if two_way { pins.data } else { pins.data_out }
            )
        }
        Some(Answer::NextFrame { bus_pin: None }) => {
            format!("in the next frame, on `{}`", pins.data_out)
        }
        Some(Answer::NextFrame { bus_pin: Some(pin) }) => {
            format!("in the next frame, on pin {pin} of the pixel bus")
        }
        Some(Answer::PixelBus(flag)) => {
            format!("on the pixel bus, while `{}` is set", part.field_path(flag))
        }
    };
    let transports = match (port.fits_bytes(), port.has_select()) {
        _ if port.needs_inverted_select() => {
            "`Spi` with an `Inverted` select, or `Latched` with any wires"
        }
        (true, true) => "`Spi`, or `Latched` with any wires",
        (true, false) => "`Latched` with any wires",
        (false, _) => "`Latched` with `BitBang` or `TwoWay`",
    };
    let mut rows = vec![
        (
            "Clock",
            format!(
                "`{}`, idle {}; {} at most",
                pins.clock,
                level(port.clock_idle),
                megahertz(part.max_serial_hz())
            ),
        ),
        ("Data", format!("`{}`, taken on the {edge} edge", pins.data)),
        ("Latch", format!("`{}`, {latch}", pins.latch)),
        (
            "Leading padding",
            if port.padding {
                "harmless"
            } else {
                "not allowed"
            }
            .to_owned(),
        ),
        ("Reads", reads),
        ("Transports", transports.to_owned()),
    ];
    rows.extend(
        port.read
            .filter(|read| !read.needs.is_empty())
            .map(|read| ("Reads need", tests(part, read.needs))),
    );
    rows.extend(port.sharing.map(|sharing| {
        let when = sharing.gate.map_or("it is selected".to_owned(), |at| {
            format!("`{}` is {}", pins.gate, level(at))
        });
        let strap = if sharing.optional {
            ", if the chip is strapped so"
        } else {
            ""
        };
        (
            "Shared pins",
            format!(
                "{} while {when}{strap}",
                inline(&part.shared_pins.join(", "))
            ),
        )
    }));
    rows.extend(part.chip.startup.iter().map(|step| match *step {
        Step::Write { address, value } => (
            "At start-up",
            format!("{value:#04X} to address {address:#04X}"),
        ),
        Step::Wait(wait) => ("At start-up", format!("wait {}", time(part, wait))),
    }));
    page.table(
        "",
        ["What", "How"],
        rows.into_iter().map(|(what, how)| [what.to_owned(), how]),
    );
    let limits = port
        .timing
        .limits()
        .into_iter()
        .filter(|(_, limit)| *limit != Time::NONE);
    page.table(
        "",
        ["Timing", "At least"],
        limits.map(|(name, limit)| [format!("`{name}`"), time(part, limit)]),
    );
    let clocks = part
        .chip
        .clocks
        .iter()
        .zip(&part.clocks)
        .map(|(clock, named)| {
            let max = if clock.max_hz == u32::MAX {
                "not given".to_owned()
            } else {
                megahertz(clock.max_hz)
            };
            let period = clock
                .min_period
                .is_some()
                .then(|| format!(", and one cycle in {}", time(part, clock.min_period)));
            let max = max + &period.unwrap_or_default();
            [format!("`{}`", named.name), max, about(&named.doc)]
        });
    page.table("", ["Clock", "At most", "What it is"], clocks);
}

fn reset(slot: &Slot<'_>, width: u8) -> String {
    let digit = |bit: u8| {
        if slot.reset_unknown >> bit & 1 != 0 {
            'x'
        } else {
            char::from(b'0' + (slot.reset >> bit & 1) as u8)
        }
    };
    match slot.reset_unknown {
        0 => format!("{:#04X}", slot.reset),
        unknown if unknown == ones(width) => "not known".to_owned(),
        _ => format!("0b{}", (0..width).rev().map(digit).collect::<String>()),
    }
}

/// The bits of a register in boxes. A field that overlaps an earlier one is only in the table.
fn diagram(register: &Register) -> String {
    let owner = |bit: u8| {
        register
            .fields
            .iter()
            .rev()
            .position(|field| field.mask() >> bit & 1 != 0)
    };
    let bits: Vec<u8> = (0..register.width).rev().collect();
    let mut rows = [String::new(), String::from("+"), String::from("|")];
    for run in bits.chunk_by(|a, b| owner(*a) == owner(*b)) {
        let label = match owner(run[0]).and_then(|index| register.fields.iter().rev().nth(index)) {
            Some(Field {
                role: Role::Fixed(code),
                width,
                ..
            }) => {
                format!("{code:0width$b}", width = usize::from(*width))
            }
            Some(field) => field.named.name.clone(),
            None => "-".to_owned(),
        };
        let numbers: Vec<String> = run.iter().map(u8::to_string).collect();
        let numbers = numbers.join(" ");
        let width = label.chars().count().max(numbers.len()) + 2;
        rows[0] += &format!(" {numbers:^width$}");
        rows[1] += &format!("{}+", "-".repeat(width));
        rows[2] += &format!("{label:^width$}|");
    }
    let [numbers, rule, labels] = rows;
    format!(
        "```text\n{}\n{rule}\n{labels}\n{rule}\n```",
        numbers.trim_end()
    )
}

fn values(field: &Field) -> String {
    match (&field.kind, field.role) {
        (_, Role::Fixed(code)) => format!("always {code}"),
        (_, Role::Reserved) => "keeps its reset value".to_owned(),
        (_, Role::Trigger) => "a command".to_owned(),
        (_, Role::ReadBack) => "set by the driver".to_owned(),
        (Kind::Flag, _) => "flag".to_owned(),
        (Kind::Number(coding), _) => {
            let (low, high) = coding.range(field.width);
            let coding = match coding {
                Coding::Unsigned => "",
                Coding::TwosComplement => ", two's complement",
                Coding::SignMagnitude => ", sign and magnitude",
                Coding::OffsetBinary => ", offset binary",
            };
            format!("{low} to {high}{coding}")
        }
        (Kind::Enum { variants, .. }, _) => {
            let each = variants.iter().map(|variant| {
                let codes: Vec<String> = variant.codes.iter().map(u32::to_string).collect();
                let doc = variant
                    .named
                    .doc
                    .as_ref()
                    .map(|doc| format!(": {}", inline(doc)));
                format!(
                    "{} `{}`{}",
                    codes.join(", "),
                    variant.named.name,
                    doc.unwrap_or_default()
                )
            });
            each.collect::<Vec<_>>().join("<br>")
        }
    }
}

fn registers(page: &mut Page, part: &Part<'_>) {
    let rows = part.registers.in_address_order(part.chip).map(|register| {
        let slots = &part.chip.slots[register.slots()];
        let access = match register.access {
            Access::ReadWrite => "read, write".to_owned(),
            Access::WriteOnly => "write".to_owned(),
            Access::ReadOnly => "read".to_owned(),
            Access::Command => "command".to_owned(),
            Access::Broadcast { first, .. } => {
                format!(
                    "writes all of `{}`",
                    part.registers.of_slot(first.into()).named.name
                )
            }
        };
        let holds = register.is_stored() || register.access == Access::ReadOnly;
        let reset = if holds {
            reset(&slots[0], register.width)
        } else {
            String::new()
        };
        let init = if register.is_stored() {
            format!("{:#04X}", slots[0].init)
        } else {
            String::new()
        };
        [
            prose::addresses(slots),
            format!("`{}`", register.named.name),
            access,
            reset,
            init,
            about(&register.named.doc),
        ]
    });
    page.table(
        "## Registers",
        [
            "Address", "Register", "Access", "Reset", "`init`", "Purpose",
        ],
        rows,
    );
    let has_fields = |register: &&Register| {
        !matches!(register.access, Access::Broadcast { .. })
            && register
                .fields
                .iter()
                .any(|field| !matches!(field.role, Role::Fixed(_)))
    };
    for register in part
        .registers
        .in_address_order(part.chip)
        .filter(has_fields)
    {
        page.0
            .extend([format!("### `{}`", register.named.name), diagram(register)]);
        let rows = register.fields.iter().map(|field| {
            [
                field.place(),
                format!("`{}`", field.named.name),
                values(field),
                about(&field.named.doc),
            ]
        });
        page.table("", ["Bits", "Field", "Values", "Meaning"], rows);
    }
    let joined = part.registers.joined.iter().map(|joined| {
        let pieces: Vec<String> = joined
            .field
            .pieces
            .iter()
            .map(|bits| format!("`{}`", part.field_path(*bits)))
            .collect();
        [
            format!("`{}`", joined.named.name),
            pieces.join(", "),
            about(&joined.named.doc),
        ]
    });
    page.table(
        "## Joined values",
        ["Value", "Fields, highest first", "Meaning"],
        joined,
    );
}

fn output(page: &mut Page, part: &Part<'_>) {
    let chip = part.chip;
    let modes = part.modes.iter().enumerate().map(|(index, mode)| {
        let needs: Vec<Test<'_>> = chip
            .rules
            .iter()
            .filter(|rule| rule.selects(index))
            .flat_map(|rule| rule.require)
            .copied()
            .collect();
        let mut bus = format!("{} {}", about(&mode.named.doc), prose::mode(part, index));
        if !mode.read_back.is_empty() {
            bus += &format!(
                " A register is read back as `{}`.",
                mode.read_back.join("`, `")
            );
        }
        if let Some((_, hz)) = chip.modes[index].max_clock {
            bus += &format!(" The clock runs at {} at most.", megahertz(hz));
        }
        [
            format!("`{}`", mode.named.name),
            bus.trim().to_owned(),
            tests(part, &needs),
        ]
    });
    page.table("## Output modes", ["Mode", "On the bus", "Settings"], modes);
    let sequences = chip
        .sequences
        .iter()
        .zip(&part.sequences)
        .map(|(sequence, name)| {
            let lines = sequence.lines.iter().map(|line| match line {
                Line::Fixed(channels) => channels
                    .iter()
                    .map(|index| inline(chip.channels[usize::from(*index)]))
                    .collect::<Vec<_>>(),
                Line::Programmed { pixels, .. } => pixels
                    .iter()
                    .map(|bits| format!("`{}`", part.field_path(*bits)))
                    .collect(),
            });
            [
                format!("`{name}`"),
                tests(part, sequence.when),
                lines
                    .map(|line| line.join(", "))
                    .collect::<Vec<_>>()
                    .join("<br>"),
            ]
        });
    page.table(
        "## Colour sequences",
        ["Sequence", "When", "Channels of each line"],
        sequences,
    );
}

fn analog(page: &mut Page, part: &Part<'_>) {
    let quantities = part
        .chip
        .quantities
        .iter()
        .zip(&part.quantities)
        .map(|(quantity, model)| {
            let (low, high) = quantity.range();
            let range = format!(
                "{} to {}",
                quantity.unit.display(low),
                quantity.unit.display(high)
            );
            let fields = format!(
                "`{}`",
                model.terms.join(if quantity.product {
                    "` times `"
                } else {
                    "` plus `"
                })
            );
            [
                format!("`{}`", model.named.name),
                range,
                fields,
                about(&model.named.doc),
            ]
        });
    page.table(
        "## Quantities",
        ["Quantity", "Range", "From", "Meaning"],
        quantities,
    );
    let rules = part
        .chip
        .rules
        .iter()
        .filter(|rule| rule.modes == 0 || !rule.when.is_empty())
        .map(|rule| (rule.when, rule.message));
    let locks = part.chip.locks.iter().map(|lock| (lock.when, lock.message));
    page.table(
        "## Rules",
        ["When", "Rule"],
        rules
            .chain(locks)
            .map(|(when, message)| [tests(part, when), inline(message)]),
    );
}

fn power(page: &mut Page, part: &Part<'_>) {
    let states = part.chip.power_down.iter().map(|state| {
        let channels = part
            .channels
            .iter()
            .enumerate()
            .filter(|(index, _)| state.stops(Some(*index)));
        let channels: Vec<String> = channels.map(|(_, channel)| inline(&channel.name)).collect();
        let stops = if state.stops(None) {
            "the whole chip".to_owned()
        } else {
            channels.join(", ")
        };
        let wake = if state.wake.is_some() {
            time(part, state.wake)
        } else {
            "not given".to_owned()
        };
        [tests(part, state.when), stops, wake]
    });
    page.table("## Power-down", ["While", "Stops", "Time to wake"], states);
}

pub fn page(part: &Part<'_>) -> String {
    let mut page = Page::default();
    page.text(format!("# {}", inline(&part.title())));
    page.0
        .extend(part.named.doc.as_ref().map(|doc| wrap(&escape(doc))));
    let source = part
        .datasheet
        .as_ref()
        .map(|datasheet| format!(" The facts come from: {}.", inline(datasheet)));
    page.text(format!(
        "`afe-{}` is a `no_std` driver with pixel decoders.{}",
        part.named.name,
        source.unwrap_or_default()
    ));
    serial(&mut page, part);
    registers(&mut page, part);
    output(&mut page, part);
    analog(&mut page, part);
    power(&mut page, part);
    let assumed = part
        .assumptions
        .iter()
        .map(|assumption| [inline(&assumption.path.join(".")), inline(&assumption.why)]);
    page.table("## What is assumed", ["Fact", "Why"], assumed);
    page.0.join("\n\n") + "\n"
}
