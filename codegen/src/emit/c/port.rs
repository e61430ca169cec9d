//! The serial port: what a header says of it, and the constants that the fixed code takes.

use afe_runtime::describe::{Answer, Port, Run, ones};

use super::emitter::Emitter;
use super::text::{comment, define, exact_type, hex, numbers, shifted, truths};
use super::times::rate_name;
use crate::emit::prose;
use crate::emit::template::flag;
use crate::timing::words;

fn placed(name: &str, run: &Run, is_long: bool) -> String {
    let own = shifted(name, -i32::from(run.bit));
    let bits = if run.lowest_first {
        format!("afe_reversed({own}, {})", run.width)
    } else {
        format!("({own} & {})", hex(ones(run.width)))
    };
    let cast = if is_long { "(uint64_t)" } else { "" };
    let bits = shifted(&format!("{cast}{bits}"), run.at.into());
    format!("    frame |= {bits};\n")
}

fn write_frame(port: &Port<'_>) -> String {
    let frame = &port.frame;
    let kind = exact_type(frame.width.max(32));
    let mut body = format!("    {kind} frame = {};\n", hex(frame.ones));
    for (name, runs) in [("address", frame.address), ("value", frame.data)] {
        body.extend(runs.iter().map(|run| placed(name, run, frame.width > 32)));
        if runs.is_empty() {
            body += &format!("    (void){name};\n");
        }
    }
    body + &format!("    return ({})frame;", exact_type(frame.width))
}

fn about_pins(emitter: &Emitter<'_, '_>) -> String {
    let part = emitter.part;
    let port = &part.chip.port;
    let pins = port.pins;
    let level = |is_high: bool| if is_high { "high" } else { "low" };
    let mut text = format!(
        "Prepares a driver that sets the pins itself. Nothing is sent until init. The port must \
         outlive it.\n\nAFE_PIN_CLOCK is {}, AFE_PIN_DATA is {}, and AFE_PIN_LATCH is {}, which \
         must start {}.",
        pins.clock,
        pins.data,
        pins.latch,
        level(port.latch.idles_high())
    );
    text += &match port.answer() {
        Some(Answer::SameFrame { two_way: true }) => {
            " Reads come on the data pin, so they need get_pin and drive_pin.".to_owned()
        }
        Some(Answer::PixelBus(_)) => " Reads need read_bus and bus_mode.".to_owned(),
        Some(_) => format!(
            " Reads need get_pin, and AFE_PIN_DATA_OUT is {}.",
            pins.data_out
        ),
        None => String::new(),
    };
    if let Some(Answer::NextFrame { bus_pin: Some(pin) }) = port.answer() {
        text += &format!(" That is pin {pin} of the pixel bus.");
    }
    if let Some(sharing) = port.sharing {
        let when = if sharing.optional {
            "With shares_bus, "
        } else {
            ""
        };
        let own = [pins.clock, pins.data, pins.latch].into_iter();
        let pairs = own.zip(&part.shared_pins);
        let pairs: Vec<String> = pairs.map(|(own, bus)| format!("{own} is {bus}")).collect();
        text += &format!(
            " {when}{} of the pixel bus; they need drive_pin.",
            pairs.join(", ")
        );
        if sharing.gate.is_some() {
            text += &format!(" AFE_PIN_GATE is {}.", pins.gate);
        }
    }
    for (clock, named) in part.chip.clocks.iter().zip(&part.clocks) {
        let [least, most] = [clock.min_hz, clock.max_hz].map(words::exact_rate);
        let doc = named.doc.as_deref().unwrap_or_default();
        text += &format!("\n\n{} is from {least} to {most}. {doc}", rate_name(clock));
    }
    comment(&text)
}

fn about_spi(port: &Port<'_>) -> String {
    let mut text = "The same, with an SPI controller for the clock and the data.".to_owned();
    if port.answer() == Some(Answer::SameFrame { two_way: true }) {
        text += " For reads, wire MISO to the data pin, and MOSI to it through a few kilohms.";
    }
    comment(&text)
}

/// What the header's template needs.
pub fn in_header(emitter: &Emitter<'_, '_>) -> Vec<(&'static str, String)> {
    let port = &emitter.part.chip.port;
    let lacks_drive = match port.sharing.map(|sharing| sharing.optional) {
        Some(true) => " ||\n        (port->shares_bus && port->drive_pin == NULL)",
        Some(false) => " || port->drive_pin == NULL",
        None => "",
    };
    let spi_mode = 2 * u8::from(port.clock_idle.is_high()) + u8::from(!port.samples_first());
    let pages = prose::pages(emitter.part);
    let pages = pages.map_or(String::new(), |how| {
        format!(" It turns no page. Those are {how}.")
    });
    let about_frame = format!(
        "The {} bits of a write, first sent highest, for a transport of your own: {}. This checks \
         nothing. Bits that do not fit are dropped, a field that was given too much sets \
         them all, and no driver learns of the write.{pages}",
        port.frame.width, emitter.part.frame
    );
    vec![
        ("frame", emitter.frame_type()),
        ("sent_frame", exact_type(port.frame.width)),
        ("lacks_drive", lacks_drive.to_owned()),
        ("about_pins", about_pins(emitter)),
        ("about_spi", about_spi(port)),
        ("takes_bytes", flag(port.fits_bytes())),
        ("spi_mode", spi_mode.to_string()),
        ("reads", flag(port.read.is_some())),
        ("shares", flag(port.sharing.is_some())),
        ("about_frame", comment(&about_frame)),
        ("write_frame", write_frame(port)),
    ]
}

/// The bits of a frame that has come in which hold an answer: those after them, and what each
/// stands for, from the last on.
pub fn answer_bits(port: &Port<'_>) -> (u8, Vec<u32>) {
    let frame = &port.frame;
    if !matches!(port.answer(), Some(Answer::NextFrame { .. })) {
        let value = |place: u8| frame.parse(1 << place).value;
        return (0, (0..frame.tail_width()).map(value).collect());
    }
    // The answer starts at the first clock, even if that clock carries padding.
    let clocks = match port.fits_bytes() {
        true => frame.width.next_multiple_of(8),
        false => frame.width,
    };
    let value = |place: u8| frame.deserialize(1 << place);
    let width = frame.data_width();
    (clocks - width, (0..width).map(value).collect())
}

fn frame_constants(port: &Port<'_>) -> String {
    let sizes = numbers(&[
        ("FRAME_BITS", port.frame.width),
        ("FRAME_BYTES", port.frame.width.div_ceil(8)),
        ("LATCH_CLOCKS", port.latch_clocks),
        ("LATCH_BYTES", port.latch_clocks.div_ceil(8).min(8)),
    ]);
    let levels = truths(&[
        ("TAKES_BYTES", port.fits_bytes()),
        ("PADDING", port.padding),
        ("CLOCK_IDLES_HIGH", port.clock_idle.is_high()),
        ("SAMPLES_HIGH", port.samples_high()),
        ("SAMPLES_FIRST", port.samples_first()),
        ("SHIFTS_HIGH", port.latch.shifts_high()),
        ("LATCH_IS_PULSE", port.latch.is_pulse()),
    ]);
    let mut bursts = truths(&[("BURSTS", port.bursts)]);
    if port.bursts {
        let is_reversed = port.frame.data.iter().any(|run| run.lowest_first);
        bursts += &numbers(&[("HEAD_BITS", port.frame.head_width())]);
        bursts += &truths(&[("LOWEST_FIRST", is_reversed)]);
    }
    sizes + &levels + &bursts
}

fn sharing_constants(port: &Port<'_>) -> String {
    let sharing = port.sharing;
    let gate = sharing.and_then(|one| one.gate);
    truths(&[
        ("CAN_SHARE", sharing.is_some()),
        ("MUST_SHARE", sharing.is_some_and(|one| !one.optional)),
        ("SHARES_LATCH", sharing.is_some_and(|one| one.latch)),
        ("HAS_GATE", gate.is_some()),
        ("GATE_FREES_HIGH", gate.is_some_and(|level| level.is_high())),
    ])
}

fn read_constants(port: &Port<'_>) -> String {
    let answer = port.answer();
    let flag = port.read_back_flag();
    let mut text = truths(&[
        ("READS_SERIALLY", port.reads_serially()),
        (
            "ANSWERS_NEXT",
            matches!(answer, Some(Answer::NextFrame { .. })),
        ),
        (
            "IS_TWO_WAY",
            answer == Some(Answer::SameFrame { two_way: true }),
        ),
        ("READS_ON_BUS", flag.is_some()),
    ]);
    text += &define("AFE_READ_BACK_SLOT", flag.map_or(0, |bits| bits.slot));
    text.extend(flag.map(|bits| define("AFE_READ_BACK_MASK", hex(bits.mask()))));
    if port.reads_serially() {
        let (after, bits) = answer_bits(port);
        text += &define("AFE_READ_FLAG", hex(port.frame.read_flag));
        text += &define("AFE_ANSWER_BITS", bits.len());
        text += &define("AFE_BITS_AFTER_ANSWER", after);
    }
    text
}

pub fn constants(port: &Port<'_>) -> String {
    format!(
        "/* Frames */\n{}\n/* Pins of the pixel bus */\n{}\n/* Reads */\n{}",
        frame_constants(port),
        sharing_constants(port),
        read_constants(port),
    )
}
