//! A chip's state as Rust for its generated driver.

use afe_codegen::model::{Elements, Field, Kind, Register};
use afe_codegen::names;
use afe_runtime::describe::Coding;

use super::state::State;

/// A field's value as an expression; `None` for a reserved code.
fn expression(field: &Field, code: u32) -> Option<String> {
    let shown = field.show(code)?;
    let width = field.width;
    Some(match &field.kind {
        Kind::Flag => shown,
        Kind::Enum {
            type_name,
            variants,
        } => {
            let variant = variants
                .iter()
                .find(|variant| variant.codes.contains(&code))?;
            format!("registers::{type_name}::{}", variant.named.ident)
        }
        Kind::Number(Coding::SignMagnitude) => {
            format!("fit!(int::SignMagnitude<{width}>, {shown})")
        }
        Kind::Number(_) if [8, 16, 32].contains(&width) => shown,
        Kind::Number(Coding::Unsigned) => format!("fit!(int::u{width}, {shown})"),
        Kind::Number(_) => format!("fit!(int::i{width}, {shown})"),
    })
}

/// The call that sets a field, or a comment that says why there is none.
fn field_setter(field: &Field, code: u32) -> String {
    let name = &field.named.name;
    match expression(field, code) {
        Some(value) => format!(".{}({value})", names::setter(name)),
        None => format!("// {name} had the reserved code {code}"),
    }
}

/// The argument that picks one element of an array of registers.
fn element_argument(state: &State<'_>, register: &Register, index: usize) -> Option<String> {
    match register.elements {
        Elements::One => None,
        Elements::Channels(_) => Some(format!("Channel::{}", state.part.channels[index].ident)),
        Elements::Indexed(count) => Some(format!("fit!(int::Index<{count}>, {index})")),
    }
}

/// The call that sets one slot of a register, or a comment that says why there is none.
fn slot_setter(state: &State<'_>, register: &Register, type_name: &str, slot: usize) -> String {
    let chip = state.part.chip;
    if let Some(lock) = chip.lock_on(&state.image, slot) {
        let name = chip.slots[slot].name;
        let reason = lock.message.replace('\n', " ");
        return format!("        // {name} is left out: {reason}\n");
    }
    let method = names::prefixed("with", &register.named.name);
    let mut call = format!("        .{method}(\n");
    if let Some(element) = element_argument(state, register, slot - register.first_slot) {
        call += &format!("            {element},\n");
    }
    call += &format!("            registers::{type_name}::INIT\n");
    let value = chip.get(&state.image, slot);
    for field in register.values() {
        let setter = field_setter(field, field.bits(slot).extract(value));
        call += &format!("                {setter}\n");
    }
    call + "        )\n"
}

/// The calls that set every stored slot that the capture shows.
fn setters(state: &State<'_>) -> String {
    let part = state.part;
    let mut calls = String::new();
    for register in part.registers.in_address_order(part.chip) {
        if register.is_stored()
            && let Some(type_name) = &register.type_name
        {
            for slot in register.slots().filter(|slot| state.seen[*slot]) {
                calls += &slot_setter(state, register, type_name, slot);
            }
        }
    }
    calls
}

/// Imports just what `calls` use, so that the result compiles with no warning.
fn imports(part_name: &str, calls: &str) -> String {
    let mut from_runtime = vec!["config"];
    if calls.contains("fit!") {
        from_runtime.push("fit");
    }
    if calls.contains("int::") {
        from_runtime.push("int");
    }
    let mut from_driver = vec!["Config", "Settings"];
    if calls.contains("Channel::") {
        from_driver.push("Channel");
    }
    if calls.contains("registers::") {
        from_driver.push("registers");
    }
    let driver = format!("afe_{}", part_name.replace('-', "_"));
    format!(
        "use {driver}::runtime::{{{}}};\nuse {driver}::{{{}}};\n",
        from_runtime.join(", "),
        from_driver.join(", ")
    )
}

/// A constant `CAPTURED`, with its imports.
pub fn config(state: &State<'_>) -> String {
    let calls = setters(state);
    let imports = imports(state.part.chip.name, &calls);
    format!(
        "{imports}\n\
         /// Send this with `afe.init()?; afe.apply(&CAPTURED)?;`. \
         Registers that the capture does not\n\
         /// show are as `init` writes them.\n\
         pub const CAPTURED: Config = config!(\n    Settings::INIT\n{calls});\n"
    )
}
