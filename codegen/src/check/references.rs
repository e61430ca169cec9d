//! Paths such as `gain.red.pga` name fields that exist and are stored.

use afe_runtime::describe::Bits;

use super::checker::Checker;
use crate::diagnostic::{At, list};
use crate::model::{Elements, Fault, Field, Register, Registers, Role};

/// A field, in one register or in every element of an array.
pub struct Reference {
    pub field: Field,
    /// Its bits in each element.
    pub bits: Vec<Bits>,
    /// `One` if the path picks an element.
    pub elements: Elements,
}

/// The field that a path to a whole register stands for, if the register has only one.
fn only_field<'r>(register: &'r Register, path: &str) -> Result<&'r Field, Fault> {
    let fields: Vec<&Field> = register.values().collect();
    if let [only] = fields[..] {
        return Ok(only);
    }
    let names = fields.iter().map(|field| field.named.name.as_str());
    let message = format!("`{path}` is a register, not a field");
    let help = format!("its fields are {}", list(names));
    Err(Fault::new(message, help))
}

fn resolve(registers: &Registers<'_>, path: &str) -> Result<Reference, Fault> {
    let target = registers.resolve(path)?;
    let register = target.register;
    let field = match target.field {
        Some(field) => field,
        None => only_field(register, path)?,
    };
    if !register.is_stored() || !matches!(field.role, Role::Value | Role::ReadBack) {
        let message = format!(
            "`{}.{}` is not a setting",
            register.named.name, field.named.name
        );
        let help = "name a field that the host sets and the chip stores";
        return Err(Fault::new(message, help));
    }
    Ok(Reference {
        field: field.clone(),
        bits: target.slots().map(|slot| field.bits(slot)).collect(),
        elements: match target.element {
            Some(_) => Elements::One,
            None => register.elements,
        },
    })
}

/// One field, perhaps in every element of an array.
pub fn fields(cx: &mut Checker<'_>, path: &At<String>) -> Option<Reference> {
    let reference = resolve(&cx.registers, path);
    cx.found(path.span, reference)
}

/// One field of one register.
pub fn field(cx: &mut Checker<'_>, path: &At<String>) -> Option<(Bits, Field)> {
    let reference = fields(cx, path)?;
    let first_element = match reference.elements {
        Elements::One => return Some((reference.bits[0], reference.field)),
        Elements::Channels(_) => cx.channels[0].name.as_str(),
        Elements::Indexed(_) => "0",
    };
    let register = path.split('.').next()?;
    let field = &reference.field.named.name;
    let help = format!("name one, as in `{register}.{first_element}.{field}`");
    cx.fail_with_help(path.span, "this field is in an array of registers", help)
}

/// A field that the user sets: any but the flag that the driver owns.
pub fn setting(cx: &mut Checker<'_>, path: &At<String>) -> Option<(Bits, Field)> {
    let (bits, field) = field(cx, path)?;
    if field.role != Role::Value {
        return cx.fail(path.span, "the driver owns the read-back flag");
    }
    Some((bits, field))
}

/// As [`setting`], for one who needs only to know where it is.
pub fn setting_bits(cx: &mut Checker<'_>, path: &At<String>) -> Option<Bits> {
    setting(cx, path).map(|(bits, _)| bits)
}

/// Whether two fields have a bit in common.
pub fn overlap(first: Bits, second: Bits) -> bool {
    first.slot == second.slot && first.mask() & second.mask() != 0
}
