//! What to tell the user of register values, in the datasheet's words.

use crate::model::{Field, Part};
use afe_runtime::InvalidValue;
use afe_runtime::describe::{Bits, Rule};

/// Says that an address is not in use, and which are.
pub fn no_register(part: &Part<'_>, address: u64) -> String {
    let mut addresses: Vec<u32> = part.chip.slots.iter().map(|slot| slot.address).collect();
    addresses.sort_unstable();
    let runs: Vec<String> = addresses
        .chunk_by(|one, next| one + 1 == *next)
        .map(|run| match run {
            [first, .., last] => format!("{first:#04X} to {last:#04X}"),
            _ => format!("{:#04X}", run[0]),
        })
        .collect();
    format!(
        "there is no register at address {address:#04X}; the {} has {}",
        part.title(),
        runs.join(", ")
    )
}

/// Whether a value may set bits that belong to no field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnusedBits {
    Allowed,
    /// They are still allowed in a register that has no fields.
    Refused,
}

/// Why a slot cannot take a value; `None` if it can.
pub fn invalid(part: &Part<'_>, slot: usize, value: u32, unused: UnusedBits) -> Option<String> {
    let register = part.registers.of_slot(slot);
    let name = &register.named.name;
    let slot = &part.chip.slots[slot];
    let mut settable = slot.fields;
    if unused == UnusedBits::Allowed || register.fields.is_empty() {
        settable |= !slot.used();
    }
    let message = match slot.validate(value, settable).err()? {
        InvalidValue::FixedBit { .. } if slot.fields == 0 => {
            format!("`{name}` must hold {:#04X}, not {value:#04X}", slot.init)
        }
        InvalidValue::FixedBit { bit } => {
            let level = slot.init >> bit & 1;
            format!("bit {bit} of `{name}` is fixed: it must be {level}")
        }
        InvalidValue::UnusedBit { bit } => format!(
            "bit {bit} of `{name}` belongs to no field; only the bits in {:#04X} can be set",
            slot.fields
        ),
        InvalidValue::ReservedCode { low_bit, code } => {
            let has_bit = |field: &&Field| field.mask() >> low_bit & 1 != 0;
            let field = register.fields.iter().find(has_bit);
            let allowed = field.map(Field::allowed).unwrap_or_default();
            format!("code {code} is reserved in `{name}`; {allowed}")
        }
        other => other.to_string(),
    };
    Some(message)
}

/// What a field holds, as an assignment.
pub fn assignment(part: &Part<'_>, image: &[u8], bits: Bits) -> String {
    let code = part.chip.get_bits(image, bits);
    let value = part
        .field_at(bits)
        .and_then(|field| field.show(code))
        .unwrap_or_else(|| code.to_string());
    format!("{}={value}", part.field_path(bits))
}

/// A rule's message, and the settings that break it.
pub fn broken_rule(part: &Part<'_>, image: &[u8], rule: &Rule<'_>) -> String {
    let tests = rule.when.iter().chain(rule.require);
    let settings: Vec<String> = tests
        .map(|test| assignment(part, image, test.bits))
        .collect();
    format!("{} (here {})", rule.message, settings.join(", "))
}
