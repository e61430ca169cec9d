//! Frames in the datasheet's words.

use std::fmt;

use afe_codegen::model::Part;
use afe_runtime::Frame;
use afe_runtime::describe::{Access, Request};
use serde_json::{Value, json};

use super::contents::Contents;
use afe_codegen::settings::wording::{self, UnusedBits};

/// Something that is wrong with the traffic.
pub struct Problem {
    /// A word for programs, which stays the same when the message changes.
    pub kind: &'static str,
    pub message: String,
}

impl Problem {
    /// The kind for an address that the description lacks.
    pub const RESERVED_ADDRESS: &str = "reserved-address";

    pub fn new(kind: &'static str, message: String) -> Self {
        Self { kind, message }
    }
}

/// One frame, with what it means.
pub struct Explained<'p> {
    pub frame: Frame,
    /// Whether its number is shown with the first bit lowest.
    pub is_lowest_first: bool,
    pub is_read: bool,
    pub address: u32,
    /// What is written or was answered. `None` for a read whose answer is not known.
    pub value: Option<u32>,
    /// `None` if there is no register at the address.
    pub slot: Option<usize>,
    pub register: Option<&'p str>,
    pub contents: Contents<'p>,
    pub problems: Vec<Problem>,
}

/// A frame's bits the other way round.
pub fn reversed(frame: Frame) -> u64 {
    frame.bits().reverse_bits() >> (64 - frame.width())
}

fn wrong_fixed_bit(part: &Part<'_>, frame: Frame) -> Option<Problem> {
    let format = &part.chip.port.frame;
    let bit = format.wrong_bits(frame.bits()).checked_ilog2()?;
    let level = format.ones >> bit & 1;
    let message = format!(
        "bit {bit} of the frame is fixed: it must be {level}; a frame is `{}`",
        part.frame
    );
    Some(Problem::new("fixed-bit", message))
}

fn wrong_access(part: &Part<'_>, slot: usize, request: Request) -> Option<Problem> {
    let slot = &part.chip.slots[slot];
    let message = if request.read && !slot.is_readable() {
        format!("`{}` cannot be read", slot.name)
    } else if !request.read && slot.access == Access::ReadOnly {
        format!("`{}` is read-only", slot.name)
    } else {
        return None;
    };
    Some(Problem::new("access", message))
}

fn wrong_value(part: &Part<'_>, slot: usize, value: u32) -> Option<Problem> {
    let message = wording::invalid(part, slot, value, UnusedBits::Allowed)?;
    let slot = &part.chip.slots[slot];
    let changes_fixed_bit = (value ^ slot.init) & slot.fixed != 0;
    let kind = if changes_fixed_bit {
        "fixed-bit"
    } else {
        "reserved-code"
    };
    Some(Problem::new(kind, message))
}

impl<'p> Explained<'p> {
    /// Its problems are those that it has whatever came before it.
    pub fn new(part: &'p Part<'p>, image: &[u8], frame: Frame) -> Self {
        let chip = part.chip;
        let request = chip.port.frame.parse(frame.bits());
        let slot = chip.slot_at(request.address);
        let mut contents = Contents::default();
        let mut problems = Vec::new();
        problems.extend(wrong_fixed_bit(part, frame));
        if let Some(slot) = slot {
            if let Some(problem) = wrong_access(part, slot, request) {
                problems.push(problem);
            } else if !request.read {
                problems.extend(wrong_value(part, slot, request.value));
                contents = Contents::new(part, image, slot, request.value);
            }
        } else {
            let message = wording::no_register(part, request.address.into());
            problems.push(Problem::new(Problem::RESERVED_ADDRESS, message));
        }
        Self {
            frame,
            is_lowest_first: false,
            is_read: request.read,
            address: request.address,
            value: (!request.read).then_some(request.value),
            slot,
            register: slot.map(|slot| chip.slots[slot].name),
            contents,
            problems,
        }
    }

    /// Makes it a read, whatever its bits say.
    pub fn turn_into_read(&mut self) {
        self.is_read = true;
        self.value = None;
        self.contents = Contents::default();
        self.problems.clear();
    }

    pub fn json(&self) -> Value {
        let mut object = json!({
            "bits": self.frame.to_string(),
            "access": if self.is_read { "read" } else { "write" },
            "address": self.address,
            "value": self.value,
            "register": self.register,
        });
        self.contents.extend_json(&mut object);
        object
    }

    /// The frame's bits in hexadecimal.
    pub fn hex(&self) -> String {
        let digits = usize::from(self.frame.width()).div_ceil(4);
        let number = match self.is_lowest_first {
            true => reversed(self.frame),
            false => self.frame.bits(),
        };
        format!("0x{number:0digits$X}")
    }
}

impl fmt::Display for Explained<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let access = if self.is_read { "read " } else { "write" };
        write!(f, "{}  {access} ", self.hex())?;
        match self.register {
            Some(name) => f.write_str(name)?,
            None => write!(f, "unknown {:#04X}", self.address)?,
        }
        if let Some(value) = self.value {
            write!(f, " = {value:#04X}{}", self.contents)?;
        }
        Ok(())
    }
}

/// Explains each frame in the light of those before it, and carries out the writes in `image`.
pub fn explain_all<'p>(
    part: &'p Part<'p>,
    image: &mut [u8],
    frames: &[Frame],
) -> Vec<Explained<'p>> {
    let mut all = Vec::new();
    for frame in frames {
        let explained = Explained::new(part, image, *frame);
        if let (Some(slot), Some(value)) = (explained.slot, explained.value) {
            part.chip.perform(image, slot, value);
        }
        all.push(explained);
    }
    all
}
