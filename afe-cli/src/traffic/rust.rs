//! A chip's state as Rust for its generated driver.

use afe_codegen::model::{Elements, Field, Kind};
use afe_codegen::names;
use afe_runtime::describe::Coding;

use super::State;

/// A field's value as an expression; `None` for a reserved code.
fn value(field: &Field, code: u32) -> Option<String> {
    let (shown, width) = (field.show(code)?, field.width);
    Some(match &field.kind {
        Kind::Flag => shown,
        Kind::Enum {
            type_name,
            variants,
        } => {
            format!(
                "registers::{type_name}::{}",
                variants
                    .iter()
                    .find(|variant| variant.codes.contains(&code))?
                    .named
                    .ident
            )
        }
        Kind::Number(Coding::SignMagnitude) => {
            format!("fit!(int::SignMagnitude<{width}>, {shown})")
        }
        Kind::Number(_) if [8, 16, 32].contains(&width) => shown,
        Kind::Number(coding) => {
            format!(
                "fit!(int::{}{width}, {shown})",
                if *coding == Coding::Unsigned {
                    'u'
                } else {
                    'i'
                }
            )
        }
    })
}

pub fn config(State { part, image, seen }: &State<'_>) -> String {
    let (chip, mut body) = (part.chip, String::new());
    for register in part
        .registers
        .in_address_order(chip)
        .filter(|register| register.is_stored())
    {
        let Some(type_name) = &register.type_name else {
            continue;
        };
        for (index, slot) in register.slots().enumerate().filter(|(_, slot)| seen[*slot]) {
            if let Some(lock) = chip.lock_on(image, slot) {
                body += &format!(
                    "        // {} is left out: {}\n",
                    chip.slots[slot].name,
                    lock.message.replace('\n', " ")
                );
                continue;
            }
            let element = match register.elements {
                Elements::One => String::new(),
                Elements::Channels(_) => {
                    format!("            Channel::{},\n", part.channels[index].ident)
                }
                Elements::Indexed(count) => {
                    format!("            fit!(int::Index<{count}>, {index}),\n")
                }
            };
            body += &format!(
                "        .{}(\n{element}            registers::{type_name}::INIT\n",
                names::prefixed("with", &register.named.name)
            );
            for field in register.values() {
                let code = field.bits(slot).extract(chip.get(image, slot));
                body += &match value(field, code) {
                    Some(value) => {
                        format!(
                            "                .{}({value})\n",
                            names::setter(&field.named.name)
                        )
                    }
                    None => format!(
                        "                // {} had the reserved code {code}\n",
                        field.named.name
                    ),
                };
            }
            body += "        )\n";
        }
    }
    let used = |words: &[(&'static str, &str)]| {
        words
            .iter()
            .filter(|(_, mark)| body.contains(mark))
            .map(|(word, _)| format!(", {word}"))
            .collect::<String>()
    };
    let (runtime, own) = (
        used(&[("fit", "fit!"), ("int", "int::")]),
        used(&[("Channel", "Channel::"), ("registers", "registers::")]),
    );
    let name = format!("afe_{}", chip.name.replace('-', "_"));
    format!(
        "use {name}::runtime::{{config{runtime}}};\nuse {name}::{{Config, Settings{own}}};\n\n\
         /// Send this with `afe.init()?; afe.apply(&CAPTURED)?;`. Registers that the capture does not\n\
         /// show are as `init` writes them.\npub const CAPTURED: Config = config!(\n    Settings::INIT\n{body});\n"
    )
}
