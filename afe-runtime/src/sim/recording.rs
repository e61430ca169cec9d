//! The levels of the modelled wires over time.

use std::string::String;
use std::vec::Vec;

use super::vcd::Writer;
use crate::describe::chip::Chip;
use crate::describe::port::Answer;

/// Each time at which something was done, and the levels from then on, one to a bit.
#[derive(Debug, Default)]
pub struct Recording(Vec<(u64, u32)>);

impl Recording {
    /// Notes the levels of the clock, data, latch, data output and gate.
    pub fn note(&mut self, now: u64, levels: [bool; 5]) {
        let highest_first = levels.iter().rev();
        let word = highest_first.fold(0, |word, level| word << 1 | u32::from(*level));
        self.0.pop_if(|(time, _)| *time == now);
        self.0.push((now, word));
    }

    /// The text of a VCD file, with the pins that the part has.
    pub fn vcd(&self, chip: &Chip<'_>, now: u64) -> String {
        let port = &chip.port;
        let has_data_out = matches!(
            port.answer(),
            Some(Answer::NextFrame { .. } | Answer::SameFrame { two_way: false })
        );
        let has_gate = port.sharing.is_some_and(|sharing| sharing.gate.is_some());
        let names = [
            Some(port.pins.clock),
            Some(port.pins.data),
            Some(port.pins.latch),
            has_data_out.then_some(port.pins.data_out),
            has_gate.then_some(port.pins.gate),
        ];
        let mut text = String::new();
        let mut vcd = Writer::new(&mut text, chip.name, names);
        for &(time, levels) in &self.0 {
            vcd.levels(&mut text, time, levels);
        }
        vcd.end(&mut text, now + 100);
        text
    }
}
