//! Writing the words of a bus: as a dump, or as the waveform that an analyser would capture.

use std::io::{self, Write};

use afe_runtime::sim::vcd;

use super::bus::Bus;

/// For a part whose description sets its clock no limit.
const DEFAULT_HZ: u32 = 1_000_000;

/// Writes a byte for each word on a bus of up to 8 pins, or else two with the lowest first.
pub fn write_dump(
    bus: &Bus<'_>,
    mut words: impl Iterator<Item = u16>,
    out: &mut impl Write,
) -> io::Result<()> {
    let word_bytes = if bus.pins() > 8 { 2 } else { 1 };
    words.try_for_each(|word| out.write_all(&word.to_le_bytes()[..word_bytes]))
}

/// Half the time of a word in nanoseconds, at the mode's top rate.
fn half_word_nanos(bus: &Bus<'_>) -> u64 {
    let part = bus.part;
    let modes_limit = bus.mode.max_clock.map(|(_, hz)| hz);
    let clocks_limit = part.bus_clock.map(|clock| part.chip.clocks[clock].max_hz);
    let hz = match modes_limit.or(clocks_limit) {
        None | Some(u32::MAX) => DEFAULT_HZ,
        Some(hz) => hz,
    };
    let words_a_second = f64::from(hz) * bus.words_per_cycle.to_f64();
    (5e8 / words_a_second).ceil() as u64
}

/// Writes a VCD of STROBE, LINE and the pins. `in_line` has the level of LINE for each word.
pub fn write_vcd(
    bus: &Bus<'_>,
    words: impl Iterator<Item = u16>,
    in_line: impl Iterator<Item = bool>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut names = vec!["STROBE".to_owned(), "LINE".to_owned()];
    names.extend((0..bus.pins()).map(|pin| format!("D{pin}")));
    let signals = names.iter().map(|name| Some(name.as_str()));
    let mut text = String::new();
    let mut writer = vcd::Writer::new(&mut text, bus.part.chip.name, signals);

    let half_word = half_word_nanos(bus);
    let mut time = 0;
    for (word, in_line) in words.zip(in_line) {
        for strobe in [0, 1] {
            let levels = u32::from(word) << 2 | u32::from(in_line) << 1 | strobe;
            writer.levels(&mut text, time, levels);
            time += half_word;
        }
        out.write_all(text.as_bytes())?;
        text.clear();
    }
    writer.end(&mut text, time);
    out.write_all(text.as_bytes())
}
