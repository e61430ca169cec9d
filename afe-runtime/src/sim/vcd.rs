//! Writing one-bit wires as a VCD (IEEE 1364, section 18).

use std::format;
use std::string::String;

/// Appends to a text, which its caller may empty between calls.
#[derive(Debug)]
pub struct Writer {
    /// The bits of the wires that have a name.
    wires: u32,
    last: Option<u32>,
}

fn code(wire: u32) -> char {
    char::from(b'A' + wire as u8)
}

impl Writer {
    /// `names` has the name of each bit of the levels, of which there are 32 at most. Times are in
    /// nanoseconds.
    pub fn new<'a>(
        text: &mut String,
        scope: &str,
        names: impl IntoIterator<Item = Option<&'a str>>,
    ) -> Self {
        Self::counting("1 ns", text, scope, names)
    }

    /// As [`Self::new`], with times in another unit, such as `1 ps`.
    pub fn counting<'a>(
        unit: &str,
        text: &mut String,
        scope: &str,
        names: impl IntoIterator<Item = Option<&'a str>>,
    ) -> Self {
        *text += &format!("$timescale {unit} $end\n$scope module {scope} $end\n");
        let mut wires = 0;
        for (wire, name) in (0..u32::BITS).zip(names) {
            if let Some(name) = name {
                *text += &format!("$var wire 1 {} {name} $end\n", code(wire));
                wires |= 1 << wire;
            }
        }
        *text += "$upscope $end\n$enddefinitions $end\n";
        Self { wires, last: None }
    }

    /// Writes the wires that change at `time`.
    pub fn levels(&mut self, text: &mut String, time: u64, levels: u32) {
        let last = self.last.replace(levels);
        let changed = self.wires & last.map_or(u32::MAX, |last| last ^ levels);
        if changed != 0 {
            *text += &format!("#{time}\n");
        }
        for wire in (0..u32::BITS).filter(|wire| changed >> wire & 1 != 0) {
            let level = if levels >> wire & 1 != 0 { '1' } else { '0' };
            text.extend([level, code(wire), '\n']);
        }
    }

    /// Writes when the recording ends.
    pub fn end(self, text: &mut String, time: u64) {
        *text += &format!("#{time}\n");
    }
}
