//! The functions for joined values, gains and offsets.

use afe_runtime::describe::Coding;
use afe_runtime::units::Unit;

use super::emitter::{Emitter, coding};
use super::text::{Code, define, signed};
use crate::emit::prose;
use crate::model::Joined;

/// How a joined value's number is typed, checked and turned into its code.
struct Conversion {
    kind: &'static str,
    /// An expression for whether `number` does not fit, and one for its code.
    misfit: String,
    encoded: String,
    /// One for the number of `raw`.
    decoded: String,
}

fn conversion(emitter: &Emitter<'_, '_>, joined: &Joined<'_>) -> Conversion {
    let width = joined.width();
    let (_, highest) = joined.range();
    if width <= 32 {
        let place = format!("0, {width}, {}", coding(joined.coding()));
        return Conversion {
            kind: emitter.number_type(),
            misfit: format!("AFE_PUT(number, {place}) == ~(afe_bits)0"),
            encoded: format!("AFE_PUT(number, {place})"),
            decoded: format!("AFE_GET((uint32_t)raw, {place})"),
        };
    }
    let highest = format!("{highest:#X}");
    let unless_whole = |misfit: String| {
        if width == 64 {
            "false".to_owned()
        } else {
            misfit
        }
    };
    match joined.coding() {
        Coding::Unsigned => Conversion {
            kind: "uint64_t",
            misfit: unless_whole(format!("number > UINT64_C({highest})")),
            encoded: "number".to_owned(),
            decoded: "raw".to_owned(),
        },
        _ => Conversion {
            kind: "int64_t",
            misfit: unless_whole(format!(
                "(number < 0 ? ~number : number) > INT64_C({highest})"
            )),
            encoded: "(uint64_t)number".to_owned(),
            decoded: format!("afe_signed(raw, UINT64_C({highest}))"),
        },
    }
}

fn add_joined(emitter: &Emitter<'_, '_>, joined: &Joined<'_>, code: &mut Code) {
    let name = &joined.named.name;
    let (lowest, highest) = joined.range();
    let ours = format!("-- {name}, from {lowest} to {highest}, in several registers.");
    code.header += "\n";
    code.header += &emitter.described(&ours, &joined.named, &["joined", name]);

    let Conversion {
        kind,
        misfit,
        encoded,
        decoded,
    } = conversion(emitter, joined);
    let mut parameters = vec![emitter.driver()];
    let mut check = String::new();
    let mut field = format!("&afe_fields[{}]", joined.first);
    if joined.is_per_channel() {
        parameters.push("int channel".to_owned());
        check = refusal(&format!(
            "channel < 0 || channel >= {}",
            joined.fields.len()
        ));
        field = format!("&afe_fields[{} + channel]", joined.first);
    }
    let mut of_setter = parameters.clone();
    of_setter.push(format!("{kind} number"));
    // The second name keeps it apart from a register that is called the same.
    let head = format!(
        "afe_status {}",
        emitter.names.of("write_{}", &[name, "joined"])
    );
    let body = format!(
        "{check}{}return afe_set_joined(afe, {field}, {encoded});",
        refusal(&misfit)
    );
    code.function(&head, &of_setter, &body);

    parameters[0].insert_str(0, "const ");
    parameters.push(format!("{kind} *number"));
    let head = format!("afe_status {}", emitter.names.of("wanted_{}", &[name]));
    let body = format!(
        "afe_bits raw;\n{check}raw = afe_field_code(&afe->wanted, {field});\n\
         *number = {decoded};\nreturn AFE_OK;"
    );
    code.function(&head, &parameters, &body);
}

fn refusal(condition: &str) -> String {
    match condition {
        "false" => String::new(),
        _ => format!("if ({condition}) {{\n    return AFE_ERROR_RANGE;\n}}\n"),
    }
}

pub fn joined(emitter: &Emitter<'_, '_>) -> Code {
    let mut code = Code::default();
    for joined in &emitter.part.registers.joined {
        add_joined(emitter, joined, &mut code);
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
