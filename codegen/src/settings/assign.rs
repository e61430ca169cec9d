//! Reading an assignment such as `gain.red=2.5V/V`, `4=0x21`, `reset` or `setup?`.

use std::ops::Range;

use crate::diagnostic::list;
use crate::model::{Fault, Field, Part, Register, Target};
use crate::names::key;
use crate::number;
use afe_runtime::describe::quantity::Steps;
use afe_runtime::describe::{self, Access, Quantity, ones};
use anyhow::{Context, Result, bail, ensure};

use super::amount::{self, has_unit};
use super::wording::{self, UnusedBits};

/// What an assignment asks for.
pub enum Assignment<'p> {
    Read {
        slots: Range<usize>,
    },
    /// A field, or with a mask of all ones a whole register.
    Bits {
        slots: Range<usize>,
        bits: u32,
        mask: u32,
    },
    /// A value whose pieces lie in several registers.
    Joined {
        fields: &'p [describe::Field<'p>],
        number: i64,
    },
    /// A gain or a voltage, as the steps of its terms that come nearest.
    Quantity {
        quantity: &'p Quantity<'p>,
        channels: Range<usize>,
        steps: Steps,
    },
}

pub fn parse<'p>(part: &'p Part<'p>, assignment: &str) -> Result<Assignment<'p>> {
    if let Some(path) = assignment.strip_suffix('?') {
        return read(part, path);
    }
    let Some((path, text)) = assignment.split_once('=') else {
        return without_value(part, target(part, assignment)?);
    };
    let path = path.trim();
    let text = text.trim();
    if let Some((joined, fields)) = part.registers.joined_at(path)
        && !has_unit(text)
    {
        return Ok(Assignment::Joined {
            fields,
            number: joined.number(text)?,
        });
    }
    let target = target(part, path);
    let names_field = target.as_ref().is_ok_and(|target| target.field.is_some());
    if !names_field && let Some(assignment) = as_quantity(part, path, text)? {
        return Ok(assignment);
    }
    with_value(part, target?, text)
}

/// Whether a message from [`number::unsigned`] is about how the base is written. The text was then
/// meant as a number, and is not tried as a name.
fn is_about_base(message: &str) -> bool {
    message.contains("base")
}

/// The register or field that a name or an address stands for.
fn target<'p>(part: &'p Part<'p>, path: &str) -> Result<Target<'p>> {
    let unknown_name = match part.registers.resolve(path) {
        Ok(target) => return Ok(target),
        Err(fault) => fault,
    };
    let address = match number::unsigned(path) {
        Ok(address) => address,
        Err(message) if is_about_base(&message) => bail!(message),
        Err(_) => return Err(unknown_name.into()),
    };
    let slot = u32::try_from(address)
        .ok()
        .and_then(|address| part.chip.slot_at(address))
        .with_context(|| wording::no_register(part, address))?;
    let register = part.registers.of_slot(slot);
    Ok(Target {
        register,
        element: Some(slot - register.first_slot),
        field: None,
    })
}

fn read<'p>(part: &'p Part<'p>, path: &str) -> Result<Assignment<'p>> {
    let target = target(part, path)?;
    let first_slot = &part.chip.slots[target.register.first_slot];
    ensure!(
        part.chip.port.frame.read_flag != 0,
        "the {} has no read frames",
        part.title()
    );
    ensure!(first_slot.is_readable(), "`{path}` cannot be read");
    Ok(Assignment::Read {
        slots: target.slots(),
    })
}

/// `None` if a register is meant. Where one shares its name with a quantity, the unit decides.
fn as_quantity<'p>(part: &'p Part<'p>, path: &str, text: &str) -> Result<Option<Assignment<'p>>> {
    let (name, channel) = match path.split_once('.') {
        Some((name, channel)) => (name, Some(channel)),
        None => (path, None),
    };
    let quantities = part.chip.quantities;
    let found = quantities
        .iter()
        .find(|quantity| key(quantity.name) == key(name));
    let Some(quantity) = found else {
        if !has_unit(text) {
            return Ok(None);
        }
        // The search is for its message, which offers the nearest name.
        Fault::find(
            "quantity",
            name,
            quantities.iter().map(|quantity| quantity.name),
        )?;
        bail!("no such quantity");
    };
    if !has_unit(text) && part.registers.resolve(name).is_ok() {
        return Ok(None);
    }
    let channels = channels_of(part, quantity, channel)?;
    let steps = quantity.nearest(amount::millionths(text, quantity.unit)?)?;
    Ok(Some(Assignment::Quantity {
        quantity,
        channels,
        steps,
    }))
}

/// The channel that is named, or else all that the quantity has.
fn channels_of(
    part: &Part<'_>,
    quantity: &Quantity<'_>,
    name: Option<&str>,
) -> Result<Range<usize>> {
    if !quantity.is_per_channel() {
        ensure!(
            name.is_none(),
            "`{}` is the same for all channels",
            quantity.name
        );
        return Ok(0..1);
    }
    let Some(name) = name else {
        return Ok(0..part.chip.channels.len());
    };
    let channel = part.registers.channel(name)?;
    Ok(channel..channel + 1)
}

fn require_writable(register: &Register) -> Result<()> {
    let name = &register.named.name;
    ensure!(register.access != Access::ReadOnly, "`{name}` is read-only");
    Ok(())
}

/// A command or a trigger, which need no value.
fn without_value<'p>(part: &Part<'_>, target: Target<'_>) -> Result<Assignment<'p>> {
    require_writable(target.register)?;
    let first_slot = &part.chip.slots[target.register.first_slot];
    if let Some(field) = target.field {
        let is_trigger = field.mask() & first_slot.self_clearing != 0;
        ensure!(is_trigger, "`=VALUE` is missing; {}", field.allowed());
        return set_field(target, field, "true");
    }
    ensure!(
        target.register.access == Access::Command,
        "an assignment is `REGISTER=VALUE`, `REGISTER.FIELD=VALUE` or `QUANTITY=AMOUNT`"
    );
    Ok(set_register(target, first_slot.init))
}

fn with_value<'p>(part: &Part<'_>, target: Target<'_>, text: &str) -> Result<Assignment<'p>> {
    let register = target.register;
    require_writable(register)?;
    if let Some(field) = target.field {
        return set_field(target, field, text);
    }
    let message = match number::unsigned(text) {
        Ok(value) => {
            return Ok(set_register(
                target,
                checked_value(part, register, value, text)?,
            ));
        }
        Err(message) => message,
    };
    // A name or a negative number can only be meant for a register's one field.
    let fields: Vec<&Field> = register.values().collect();
    if let [only] = fields[..]
        && !is_about_base(&message)
    {
        return set_field(target, only, text);
    }
    let names = list(fields.iter().map(|field| field.named.name.as_str()));
    bail!(
        "{message}; the fields of `{}` are {names}",
        register.named.name
    )
}

/// Refuses a value, typed as `text`, that the whole register cannot take.
fn checked_value(part: &Part<'_>, register: &Register, value: u64, text: &str) -> Result<u32> {
    let most = ones(register.width);
    ensure!(
        value <= most.into(),
        "{text} does not fit; `{}` has {} bits, and takes 0 to {most} ({most:#X})",
        register.named.name,
        register.width
    );
    let value = value as u32;
    if let Some(fault) = wording::invalid(part, register.first_slot, value, UnusedBits::Refused) {
        bail!(fault);
    }
    Ok(value)
}

fn set_field<'p>(target: Target<'_>, field: &Field, text: &str) -> Result<Assignment<'p>> {
    let code = field.codes(text)?[0];
    Ok(Assignment::Bits {
        slots: target.slots(),
        bits: code << field.shift,
        mask: field.mask(),
    })
}

fn set_register<'p>(target: Target<'_>, value: u32) -> Assignment<'p> {
    Assignment::Bits {
        slots: target.slots(),
        bits: value,
        mask: u32::MAX,
    }
}
