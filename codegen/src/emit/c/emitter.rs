//! What every piece of a part's C is made from.

use std::collections::HashMap;

use afe_runtime::describe::{Access, Coding, Slot};

use super::names::Names;
use super::text::{comment, working_type};
use super::times::Times;
use crate::model::{Assumption, Named, Part, Register};

pub struct Emitter<'p, 'a> {
    pub part: &'p Part<'a>,
    pub names: Names,
    pub times: Times,
    assumptions: HashMap<Vec<&'p str>, Vec<&'p Assumption>>,
}

impl<'p, 'a> Emitter<'p, 'a> {
    pub fn new(part: &'p Part<'a>) -> Self {
        Self {
            part,
            names: Names::new(part.chip.name),
            times: Times::new(part.chip),
            assumptions: part.assumptions_by_item(),
        }
    }

    /// A comment: our words on an item, the user's, and what is assumed under `path`.
    pub fn described(&self, ours: &str, item: &Named, path: &[&str]) -> String {
        let mut text = format!("{ours} {}", item.doc.as_deref().unwrap_or_default());
        for assumption in self.assumptions.get(path).into_iter().flatten() {
            text += &assumed(assumption, path.len());
        }
        comment(&text)
    }

    /// The first parameter of most functions.
    pub fn driver(&self) -> String {
        format!("{} *afe", self.names.fixed("driver"))
    }

    /// The bits in the widest register.
    pub fn register_bits(&self) -> u8 {
        let widths = self.part.registers.list.iter().map(|one| one.width);
        widths.max().unwrap_or(1)
    }

    /// Whether 32 bits would leave none to say that a number does not fit.
    fn is_wide(&self) -> bool {
        let mut joined = self.part.chip.joined.iter();
        self.register_bits() == 32 || joined.any(|field| field.width() >= 32)
    }

    pub fn bits_type(&self) -> &'static str {
        if self.is_wide() {
            "uint64_t"
        } else {
            "uint32_t"
        }
    }

    pub fn number_type(&self) -> &'static str {
        if self.is_wide() { "int64_t" } else { "int32_t" }
    }

    /// `verb` is `put` or `get`.
    pub fn field_function(&self, verb: &str) -> String {
        format!("afe_{verb}{}", if self.is_wide() { "_wide" } else { "" })
    }

    pub fn frame_type(&self) -> String {
        working_type(self.part.chip.port.frame.width)
    }

    /// The register and the slot whose fields a slot has: its own, unless it is a broadcast.
    pub fn typed(&self, slot: usize) -> (&'p Register, &'a Slot<'a>) {
        let slots = self.part.chip.slots;
        let slot = match slots[slot].access {
            Access::Broadcast { first, .. } => first.into(),
            _ => slot,
        };
        (self.part.registers.of_slot(slot), &slots[slot])
    }
}

/// A paragraph on what is assumed and why, without the first `known` keys of its path.
pub fn assumed(assumption: &Assumption, known: usize) -> String {
    let keys = assumption.path.get(known..).unwrap_or_default().join(".");
    if keys.is_empty() {
        format!("\n\nAssumed: {}", assumption.why)
    } else {
        format!("\n\nAssumed ({keys}): {}", assumption.why)
    }
}

pub fn coding(coding: Coding) -> &'static str {
    match coding {
        Coding::Unsigned => "AFE_UNSIGNED",
        Coding::TwosComplement => "AFE_TWOS_COMPLEMENT",
        Coding::SignMagnitude => "AFE_SIGN_MAGNITUDE",
        Coding::OffsetBinary => "AFE_OFFSET_BINARY",
    }
}
