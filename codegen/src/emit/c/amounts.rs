//! The functions for joined values, gains and offsets.

use afe_runtime::units::Unit;

use super::emitter::{Emitter, coding};
use super::text::{Code, define, signed};
use crate::emit::prose;

pub fn joined(emitter: &Emitter<'_, '_>) -> Code {
    let mut code = Code::default();
    for (index, joined) in emitter.part.registers.joined.iter().enumerate() {
        let name = &joined.named.name;
        let width = joined.field.width();
        let (lowest, highest) = joined.field.coding.range(width);
        let ours = format!("-- {name}, from {lowest} to {highest}, in several registers.");
        code.header += "\n";
        code.header += &emitter.described(&ours, &joined.named, &["joined", name]);

        let place = format!("0, {width}, {}", coding(joined.field.coding));
        let number = emitter.number_type();
        let driver = emitter.driver();
        let field = format!("&afe_fields[{index}]");
        // The second name keeps it apart from a register that is called the same.
        let head = format!(
            "afe_status {}",
            emitter.names.of("write_{}", &[name, "joined"])
        );
        let body = format!("return afe_set_joined(afe, {field}, AFE_PUT(number, {place}));");
        code.function(&head, &[driver.clone(), format!("{number} number")], &body);

        let head = format!("{number} {}", emitter.names.of("wanted_{}", &[name]));
        let body = format!("return AFE_GET(afe_field_code(&afe->wanted, {field}), {place});");
        code.function(&head, &[format!("const {driver}")], &body);
    }
    code
}

fn unit(unit: Unit) -> &'static str {
    match unit {
        Unit::Ratio => "millionths of a V/V",
        Unit::Decibels => "millionths of a dB",
        Unit::Volts => "microvolts",
        _ => "millionths",
    }
}

fn add_quantity(emitter: &Emitter<'_, '_>, index: usize, code: &mut Code) {
    let named = &emitter.part.quantities[index].named;
    let quantity = &emitter.part.chip.quantities[index];
    let name = [named.name.as_str()];
    let range = prose::range(quantity);
    let ours = format!("-- {}, in {}: {range}.", name[0], unit(quantity.unit));
    code.header += "\n";
    code.header += &emitter.described(&ours, named, &["quantities", name[0]]);
    let (lowest, highest) = quantity.range();
    for (pattern, amount) in [("{}_LOWEST", lowest), ("{}_HIGHEST", highest)] {
        let amount = format!("({})", signed(amount));
        code.header += &define(&emitter.names.of(pattern, &name), amount);
    }

    let mut parameters = vec![emitter.driver()];
    let mut arguments = format!("afe, &afe_quantities[{index}], 0");
    if quantity.is_per_channel() {
        parameters.push("int channel".to_owned());
        arguments = format!("afe, &afe_quantities[{index}], channel");
    }
    let mut of_setter = parameters.clone();
    of_setter.extend(["int32_t target", "int32_t *actual"].map(str::to_owned));
    let head = format!("afe_status {}", emitter.names.of("set_{}", &name));
    let body = format!("return afe_set_amount({arguments}, target, actual);");
    code.function(&head, &of_setter, &body);

    parameters[0].insert_str(0, "const ");
    parameters.push("int32_t *amount".to_owned());
    let head = format!("afe_status {}", emitter.names.of("get_{}", &name));
    let body = format!("return afe_get_amount({arguments}, amount);");
    code.function(&head, &parameters, &body);
}

pub fn quantities(emitter: &Emitter<'_, '_>) -> Code {
    let mut code = Code::default();
    for index in 0..emitter.part.quantities.len() {
        add_quantity(emitter, index, &mut code);
    }
    code.unless("AFE_NO_AMOUNTS")
}
