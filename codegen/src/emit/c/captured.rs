//! Some values of a part's registers, as C for its driver.

use super::emitter::Emitter;
use super::part::{self, channel_macro};
use super::registers::{field_macro, variant_macro};
use super::text::{applied, remark};
use crate::emit::template::fill;
use crate::model::{Elements, Field, Kind, Part, Register};

/// A field's bits as an expression; `None` for a reserved code.
fn expression(
    emitter: &Emitter<'_, '_>,
    register: &Register,
    field: &Field,
    code: u32,
) -> Option<String> {
    if let Kind::Enum { variants, .. } = &field.kind {
        let variant = variants.iter().find(|one| one.codes.contains(&code))?;
        return Some(variant_macro(emitter, register, field, variant));
    }
    let name = field_macro(emitter, register, field);
    Some(format!("{name}({})", field.show(code)?))
}

/// The call that stages one slot, or a comment that says why there is none.
fn statement(emitter: &Emitter<'_, '_>, register: &Register, image: &[u8], slot: usize) -> String {
    let chip = emitter.part.chip;
    let name = chip.slots[slot].name;
    if let Some(lock) = chip.lock_on(image, slot) {
        return format!(
            "    {}\n",
            remark(&format!("{name} is left out: {}", lock.message))
        );
    }
    let mut text = String::new();
    let mut terms = Vec::new();
    for field in register.values() {
        let code = chip.get_bits(image, field.bits(slot));
        let seen = expression(emitter, register, field, code);
        if seen.is_none() {
            let about = format!("{name}.{} had the reserved code {code}", field.named.name);
            text += &format!("    {}\n", remark(&about));
        }
        let initial = field.bits(slot).extract(chip.slots[slot].init);
        terms.extend(seen.or_else(|| expression(emitter, register, field, initial)));
    }
    let element = slot - register.first_slot;
    let mut arguments = vec!["&settings".to_owned()];
    arguments.extend(match register.elements {
        Elements::One => None,
        Elements::Channels(_) => Some(channel_macro(emitter, element)),
        Elements::Indexed(_) => Some(element.to_string()),
    });
    let function = emitter.names.of("stage_{}", &[&register.named.name]);
    arguments.push(terms.join(&format!(" |\n{:1$}", "", function.len() + 5)));
    text + &applied(&format!("    {function}"), &arguments) + ";\n"
}

/// A function that applies those slots of an image which are `seen`.
pub fn function(part: &Part<'_>, image: &[u8], seen: &[bool]) -> String {
    let emitter = Emitter::new(part);
    // Names are given in the order of the header.
    part::code(&emitter);
    let mut statements = String::new();
    for register in part.registers.in_address_order(part.chip) {
        if register.is_stored() && register.values().next().is_some() {
            let slots = register.slots().filter(|slot| seen[*slot]);
            statements.extend(slots.map(|slot| statement(&emitter, register, image, slot)));
        }
    }
    let names = &emitter.names;
    let template = names.adapted(include_str!("templates/captured.c"));
    let values = [
        ("header", format!("{}.h", names.file)),
        ("statements", statements),
    ];
    fill(&template, &values)
}
