//! Frames in the datasheet's words.

use std::fmt;

use afe_codegen::model::Part;
use afe_runtime::Frame;
use afe_runtime::describe::{Access, Request};
use serde_json::{Value, json};

use super::burst;
use super::contents::Contents;
use super::page::Page;
use super::problem::Problem;
use afe_codegen::settings::wording::{self, UnusedBits};

/// What was sent between two latches.
pub enum Sent {
    Frame(Frame),
    /// The level of each bit, in time order.
    Burst(Vec<bool>),
}

/// One frame, with what it means.
pub struct Explained<'p> {
    pub frame: Frame,
    /// Whether its number is shown with the first bit lowest.
    pub is_lowest_first: bool,
    /// If it stands for one write of a burst: which, from 1, and of how many.
    pub in_burst: Option<(usize, usize)>,
    pub is_read: bool,
    /// With any page above it.
    pub address: u32,
    /// The page that it is taken to be on, if no frame has selected one.
    pub assumed_page: Option<u8>,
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
    pub fn new(part: &'p Part<'p>, image: &[u8], page: Page, frame: Frame) -> Self {
        let chip = part.chip;
        let mut request = chip.port.frame.parse(frame.bits());
        request.address = chip.whole_address(page.number, request.address);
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
            in_burst: None,
            assumed_page: slot
                .and_then(|slot| chip.page_of(slot))
                .filter(|_| !page.is_seen),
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
        if let Some((number, count)) = self.in_burst {
            object["burst"] = json!({ "number": number, "of": count });
        }
        if let Some(page) = self.assumed_page {
            object["assumed_page"] = page.into();
        }
        self.contents.extend_json(&mut object);
        object
    }

    /// The frame's bits in hexadecimal, or its place in a burst.
    pub fn hex(&self) -> String {
        if let Some((number, count)) = self.in_burst {
            return format!("burst {number}/{count}");
        }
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
        if let Some(page) = self.assumed_page {
            write!(f, "  (if on page {page}, as after a reset)")?;
        }
        Ok(())
    }
}

/// Explains each write in the light of those before it, and carries it out in `image`.
pub fn explain_all<'p>(part: &'p Part<'p>, image: &mut [u8], sent: &[Sent]) -> Vec<Explained<'p>> {
    let mut page = Page::first(part.chip);
    let mut all = Vec::new();
    for one in sent {
        let (frames, problem) = match one {
            Sent::Frame(frame) => (vec![*frame], None),
            Sent::Burst(levels) => burst::frames(part.chip, page, levels),
        };
        for (number, frame) in (1..).zip(&frames) {
            let mut explained = Explained::new(part, image, page, *frame);
            explained.in_burst = matches!(one, Sent::Burst(_)).then_some((number, frames.len()));
            if let (Some(slot), Some(value)) = (explained.slot, explained.value) {
                part.chip.perform(image, slot, value);
                page.follow(part.chip, slot, value);
            }
            all.push(explained);
        }
        if let Some(last) = all.last_mut() {
            last.problems.extend(problem);
        }
    }
    all
}
