//! The macros and the functions of each register.

use afe_runtime::describe::Access;

use super::emitter::{Emitter, coding};
use super::text::{Code, comment, define, exact_type, hex, mask};
use crate::emit::prose;
use crate::model::{Elements, Field, Kind, Register, Role, Variant};

/// The macro that gives a number's bits in a field.
pub fn field_macro(emitter: &Emitter<'_, '_>, register: &Register, field: &Field) -> String {
    let path = [register.named.name.as_str(), &field.named.name];
    emitter.names.of("{}_{}", &path)
}

pub fn variant_macro(
    emitter: &Emitter<'_, '_>,
    register: &Register,
    field: &Field,
    variant: &Variant,
) -> String {
    let path = [&register.named.name, &field.named.name, &variant.named.name];
    emitter.names.of("{}_{}_{}", &path.map(String::as_str))
}

fn variant(emitter: &Emitter<'_, '_>, register: &Register, field: &Field, one: &Variant) -> String {
    let mut about = one.named.doc.clone().unwrap_or_default();
    let others = one.codes[1..].iter().map(|code| hex(code << field.shift));
    if one.codes.len() > 1 {
        about += &format!(" It is also {}.", others.collect::<Vec<_>>().join(", "));
    }
    let name = variant_macro(emitter, register, field, one);
    comment(&about) + &define(&name, mask(one.codes[0] << field.shift, register.width))
}

fn field(emitter: &Emitter<'_, '_>, register: &Register, field: &Field) -> String {
    let names = [register.named.name.as_str(), &field.named.name];
    let plural = if field.width > 1 { "s" } else { "" };
    let mut ours = format!("Bit{plural} {}", field.place());
    if let Kind::Number(coding) = field.kind {
        let (lowest, highest) = coding.range(field.width);
        ours += &format!(", from {lowest} to {highest}");
    }
    let path = ["registers", names[0], "fields", names[1]];
    let mut text = emitter.described(&format!("{ours}."), &field.named, &path);

    let all = emitter.names.of("{}_{}_MASK", &names);
    let getter = emitter.names.of("{}_{}_OF", &names) + "(value)";
    text += &define(&all, mask(field.mask(), register.width));
    if let Kind::Enum { variants, .. } = &field.kind {
        text += &define(&getter, format!("((value) & {all})"));
        let variants = variants.iter();
        text.extend(variants.map(|one| variant(emitter, register, field, one)));
        return text;
    }
    let place = format!(
        "{}, {}, {}",
        field.shift,
        field.width,
        coding(field.coding())
    );
    let setter = field_macro(emitter, register, field) + "(number)";
    let [put, get] = ["put", "get"].map(|verb| emitter.field_function(verb));
    text += &define(&setter, format!("{put}(number, {place})"));
    text + &define(&getter, format!("{get}(value, {place})"))
}

/// The parameter that picks one element of a register, if it has several.
fn selector(register: &Register) -> Option<&'static str> {
    match register.elements {
        Elements::One => None,
        Elements::Channels(_) => Some("channel"),
        Elements::Indexed(_) => Some("index"),
    }
}

/// Adds the functions of one register.
struct Functions<'e, 'p, 'a> {
    emitter: &'e Emitter<'p, 'a>,
    register: &'p Register,
    code: &'e mut Code,
}

impl Functions<'_, '_, '_> {
    fn slot(&self) -> String {
        let first = self.register.first_slot;
        let count = self.register.elements.count();
        match selector(self.register) {
            Some(name) => format!("afe_element({first}, {count}, {name})"),
            None => first.to_string(),
        }
    }

    /// `parameters` has the one before the selector, and then those after it.
    fn with_selector(&self, parameters: &[String]) -> Vec<String> {
        let mut parameters = parameters.to_vec();
        if let Some(name) = selector(self.register) {
            parameters.insert(1, format!("int {name}"));
        }
        parameters
    }

    fn add(&mut self, head: &str, parameters: &[String], body: &str) {
        let parameters = self.with_selector(parameters);
        self.code.function(head, &parameters, body);
    }

    fn name(&self, pattern: &'static str) -> String {
        self.emitter.names.of(pattern, &[&self.register.named.name])
    }

    fn head(&self, pattern: &'static str) -> String {
        format!("afe_status {}", self.name(pattern))
    }

    fn bits(&self, name: &str) -> String {
        format!("{} {name}", self.emitter.bits_type())
    }

    /// Where no table has a say, a write is inline. Firmware then links no table, and its checks
    /// merge with those of the fields.
    fn plain_write(&self) -> Option<String> {
        let register = self.register;
        let chip = self.emitter.part.chip;
        let slots = register.slots();
        let settable = register.value_mask();
        let mut own = chip.slots[slots.clone()].iter();
        let is_simple = own.all(|slot| slot.allowed.is_empty() && slot.init & !settable == 0);
        if !is_simple || !chip.is_plain(slots.start, slots.end) {
            return None;
        }
        let mut misfit = format!("(bits | {0}) != {0}", hex(settable));
        let mut slot = slots.start.to_string();
        if let Some(name) = selector(register) {
            misfit = format!("{name} < 0 || {name} >= {} || {misfit}", slots.len());
            slot += &format!(" + {name}");
        }
        let store = self.emitter.names.fixed("store");
        let cell = exact_type(self.emitter.register_bits());
        Some(format!(
            "if ({misfit}) {{\n    return AFE_ERROR_RANGE;\n}}\n\
             return {store}(afe, {slot}, ({cell})bits);"
        ))
    }

    fn add_write(&mut self) {
        let head = self.head("write_{}");
        let parameters = self.with_selector(&[self.emitter.driver(), self.bits("bits")]);
        let checked = format!("return afe_write(afe, {}, bits);", self.slot());
        match self.plain_write() {
            Some(body) => self.code.inline_function(&head, &parameters, &body),
            None => self.code.function(&head, &parameters, &checked),
        }
    }

    fn add_those_of_stored(&mut self) {
        let slot = self.slot();
        let driver = self.emitter.driver();

        let parameters = [driver.clone(), self.bits("mask"), self.bits("bits")];
        let body = format!("return afe_modify(afe, {slot}, mask, bits);");
        self.add(&self.head("modify_{}"), &parameters, &body);

        let parameters = [format!("const {driver}"), "uint32_t *value".to_owned()];
        let body = format!("return afe_shadow(afe, {slot}, value);");
        self.add(&self.head("shadow_{}"), &parameters, &body);

        let settings = format!("{} *settings", self.emitter.names.fixed("settings"));
        let body = format!("afe_stage(settings, {slot}, bits);");
        let head = format!("void {}", self.name("stage_{}"));
        self.add(&head, &[settings, self.bits("bits")], &body);
    }

    fn add_read(&mut self) {
        let parameters = [self.emitter.driver(), "uint32_t *value".to_owned()];
        let body = format!("return afe_read(afe, {}, value);", self.slot());
        self.code.source += "\n#ifndef AFE_NO_READS";
        self.add(&self.head("read_{}"), &parameters, &body);
        self.code.source += "#endif\n";
    }

    fn add_command(&mut self) {
        let body = format!("return afe_command(afe, {});", self.slot());
        self.add(&self.head("do_{}"), &[self.emitter.driver()], &body);
    }

    fn add_trigger(&mut self, field: &Field) {
        let names = [self.register.named.name.as_str(), &field.named.name];
        let path = ["registers", names[0], "fields", names[1]];
        let ours = format!("Sets bit {}, which clears itself.", field.place());
        self.code.header += &self.emitter.described(&ours, &field.named, &path);
        let head = format!("afe_status {}", self.emitter.names.of("do_{}_{}", &names));
        let bits = hex(field.mask());
        let body = format!("return afe_trigger(afe, {}, {bits});", self.slot());
        self.add(&head, &[self.emitter.driver()], &body);
    }

    fn add_all(&mut self) {
        let register = self.register;
        let slot = &self.emitter.part.chip.slots[register.first_slot];
        if register.type_name.is_some() {
            if register.access != Access::ReadOnly {
                self.add_write();
            }
            if register.is_stored() {
                self.add_those_of_stored();
            }
            if slot.is_readable() && self.emitter.part.chip.port.read.is_some() {
                self.add_read();
            }
        } else if register.access == Access::Command {
            self.add_command();
        }
        for field in register
            .fields
            .iter()
            .filter(|one| one.role == Role::Trigger)
        {
            self.add_trigger(field);
        }
    }
}

fn heading(emitter: &Emitter<'_, '_>, register: &Register) -> String {
    let name = &register.named.name;
    let slots = &emitter.part.chip.slots[register.slots()];
    let mut ours = format!("-- {name}, at {}.", prose::addresses(slots));
    let (typed, slot) = emitter.typed(register.first_slot);
    if typed.first_slot != register.first_slot {
        ours += &format!(
            " It writes every {}, whose fields it has.",
            typed.named.name
        );
    }
    let mut text = emitter.described(&ours, &register.named, &["registers", name]);
    let address = emitter.names.of("{}_ADDRESS", &[name]);
    match selector(register) {
        None => text += &define(&address, hex(slots[0].address)),
        Some(_) => {
            for slot in slots {
                let address = emitter.names.of("{}_ADDRESS", &[slot.name]);
                text += &define(&address, hex(slot.address));
            }
        }
    }
    if register.is_stored() {
        let initial = emitter.names.of("{}_INITIAL", &[name]);
        text += &define(&initial, mask(slot.init, register.width));
    }
    text
}

pub fn code(emitter: &Emitter<'_, '_>) -> Code {
    let mut code = Code::default();
    let part = emitter.part;
    for register in part.registers.in_address_order(part.chip) {
        code.header += &format!("\n{}", heading(emitter, register));
        let mut functions = Functions {
            emitter,
            register,
            code: &mut code,
        };
        functions.add_all();
        if !matches!(register.access, Access::Broadcast { .. }) {
            for one in register.values() {
                code.header += &format!("\n{}", field(emitter, register, one));
            }
        }
    }
    code
}
