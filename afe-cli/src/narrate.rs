//! Frames in the datasheet's words.

use std::fmt;

use afe_codegen::model::{Field, Kind, Part, Role};
use afe_runtime::describe::{Access, Bits, Quantity, Rule};
use afe_runtime::{Frame, InvalidValue};
use serde_json::{Map, Value, json};

pub fn no_register(part: &Part<'_>, address: u64) -> String {
    let mut addresses: Vec<u32> = part.chip.slots.iter().map(|slot| slot.address).collect();
    addresses.sort_unstable();
    let runs = addresses.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first:#04X} to {last:#04X}"),
        _ => format!("{:#04X}", run[0]),
    });
    format!(
        "there is no register at address {address:#04X}; the {} has {}",
        part.title(),
        runs.collect::<Vec<_>>().join(", ")
    )
}

/// Why a slot cannot take a value. Bits that belong to no field count only if `strict`.
pub fn invalid(part: &Part<'_>, slot: usize, value: u32, strict: bool) -> Option<String> {
    let (register, slot) = (part.registers.of_slot(slot), &part.chip.slots[slot]);
    let lenient = !strict || register.fields.is_empty();
    let field_at = |bit: u8| {
        register
            .fields
            .iter()
            .filter(move |field| field.mask() >> bit & 1 != 0)
    };
    let name = &register.named.name;
    Some(
        match slot
            .validate(value, slot.fields | if lenient { !slot.used() } else { 0 })
            .err()?
        {
            InvalidValue::FixedBit { .. } if slot.fields == 0 => {
                format!("`{name}` must hold {:#04X}, not {value:#04X}", slot.init)
            }
            InvalidValue::FixedBit { bit } => {
                format!(
                    "bit {bit} of `{name}` is fixed: it must be {}",
                    slot.init >> bit & 1
                )
            }
            InvalidValue::UnusedBit { bit } => {
                format!(
                    "bit {bit} of `{name}` belongs to no field; only the bits in {:#04X} can be set",
                    slot.fields
                )
            }
            InvalidValue::ReservedCode { low_bit, code } => {
                let allowed = field_at(low_bit)
                    .next()
                    .map(Field::allowed)
                    .unwrap_or_default();
                format!("code {code} is reserved in `{name}`; {allowed}")
            }
            other => other.to_string(),
        },
    )
}

/// What a field holds, as an assignment.
pub fn setting(part: &Part<'_>, image: &[u8], bits: Bits) -> String {
    let code = part.chip.get_bits(image, bits);
    let shown = part.field_at(bits).and_then(|field| field.show(code));
    format!(
        "{}={}",
        part.field_path(bits),
        shown.unwrap_or_else(|| code.to_string())
    )
}

/// A rule's message, and the settings that break it.
pub fn broken(part: &Part<'_>, image: &[u8], rule: &Rule<'_>) -> String {
    let settings = rule
        .when
        .iter()
        .chain(rule.require)
        .map(|test| setting(part, image, test.bits));
    format!(
        "{} (here {})",
        rule.message,
        settings.collect::<Vec<_>>().join(", ")
    )
}

/// An amount as a number in the unit that is shown.
pub fn shown_amount(quantity: &Quantity<'_>, amount: i64) -> f64 {
    amount as f64 / 10f64.powi(quantity.unit.shown().1 as i32)
}

/// What a register holds.
#[derive(Default)]
pub struct Contents<'p> {
    pub fields: Vec<(&'p Field, u32)>,
    /// Each quantity that it has a share in, with its channel and amount.
    pub quantities: Vec<(&'p Quantity<'p>, Option<&'p str>, i64)>,
}

impl<'p> Contents<'p> {
    /// `image` gives the rest of a quantity that several registers make up.
    pub fn new(part: &'p Part<'p>, image: &[u8], slot: usize, value: u32) -> Self {
        let chip = part.chip;
        let fields = part
            .registers
            .of_slot(slot)
            .fields
            .iter()
            .map(|field| (field, field.bits(slot).extract(value)));
        let shown = |(field, code): &(&Field, u32)| {
            field.role == Role::Value
                || (matches!(field.role, Role::Trigger | Role::ReadBack) && *code != 0)
        };
        let mut contents = Self {
            fields: fields.filter(shown).collect(),
            quantities: Vec::new(),
        };
        for quantity in chip.quantities {
            let per_channel = quantity.is_per_channel();
            for channel in 0..if per_channel { chip.channels.len() } else { 1 } {
                if chip
                    .targets(slot)
                    .any(|target| quantity.mask_in(channel, target) != 0)
                {
                    let mut image = image.to_vec();
                    chip.targets(slot)
                        .for_each(|target| chip.set(&mut image, target, value));
                    let name = per_channel.then(|| chip.channels[channel]);
                    contents.quantities.extend(
                        quantity
                            .read(chip, &image, channel)
                            .map(|amount| (quantity, name, amount)),
                    );
                }
            }
        }
        contents
    }

    pub fn extend_json(&self, object: &mut Value) {
        let fields = self.fields.iter().map(|&(field, code)| {
            let value = match &field.kind {
                Kind::Flag => json!(code != 0),
                Kind::Number(coding) => json!(coding.decode(code, field.width)),
                Kind::Enum { .. } => field.show(code).map_or(json!(code), Value::from),
            };
            (field.named.name.clone(), value)
        });
        object["fields"] = fields.collect::<Map<_, _>>().into();
        let quantities = self.quantities.iter().map(|&(quantity, channel, amount)| {
            json!({ "name": quantity.name, "channel": channel, "value": shown_amount(quantity, amount), "unit": quantity.unit.shown().0 })
        });
        object["quantities"] = quantities.collect();
    }
}

impl fmt::Display for Contents<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, &(field, code)) in self.fields.iter().enumerate() {
            let value = field
                .show(code)
                .unwrap_or_else(|| format!("reserved({code})"));
            write!(
                f,
                "{}{}={value}",
                if index == 0 { "  " } else { " " },
                field.named.name
            )?;
        }
        let each = self.quantities.iter().map(|&(quantity, channel, amount)| {
            let rounded = (shown_amount(quantity, amount) * 1e3).round() / 1e3;
            let differ = self
                .quantities
                .iter()
                .any(|other| other.0.name == quantity.name && other.2 != amount);
            let channel = channel
                .filter(|_| differ)
                .map(|name| format!(".{name}"))
                .unwrap_or_default();
            format!(
                "{}{channel} {rounded} {}",
                quantity.name,
                quantity.unit.shown().0
            )
        });
        let mut each: Vec<String> = each.collect();
        each.dedup();
        if each.is_empty() {
            Ok(())
        } else {
            write!(f, "  ({})", each.join(", "))
        }
    }
}

/// One frame, told.
pub struct Told<'p> {
    pub frame: Frame,
    pub read: bool,
    pub address: u32,
    /// What is written or was answered. `None` for a read whose answer is not known.
    pub value: Option<u32>,
    pub slot: Option<usize>,
    pub register: Option<&'p str>,
    pub contents: Contents<'p>,
    /// What makes the frame wrong whatever came before it, each with its kind.
    pub faults: Vec<(&'static str, String)>,
}

impl<'p> Told<'p> {
    pub fn new(part: &'p Part<'p>, image: &[u8], frame: Frame) -> Self {
        let (chip, format) = (part.chip, &part.chip.port.frame);
        let request = format.parse(frame.bits());
        let slot = chip.slot_at(request.address);
        let mut faults = Vec::new();
        if let Some(bit) = format.wrong_bits(frame.bits()).checked_ilog2() {
            let message = format!(
                "bit {bit} of the frame is fixed: it must be {}; a frame is `{}`",
                format.ones >> bit & 1,
                part.frame
            );
            faults.push(("fixed-bit", message));
        }
        let mut contents = Contents::default();
        match slot.map(|index| (index, &chip.slots[index])) {
            None => faults.push((
                "reserved-address",
                no_register(part, request.address.into()),
            )),
            Some((_, slot)) if request.read && !slot.is_readable() => {
                faults.push(("access", format!("`{}` cannot be read", slot.name)))
            }
            Some(_) if request.read => {}
            Some((_, slot)) if slot.access == Access::ReadOnly => {
                faults.push(("access", format!("`{}` is read-only", slot.name)))
            }
            Some((index, slot)) => {
                let kind = if (request.value ^ slot.init) & slot.fixed != 0 {
                    "fixed-bit"
                } else {
                    "reserved-code"
                };
                faults.extend(
                    invalid(part, index, request.value, false).map(|message| (kind, message)),
                );
                contents = Contents::new(part, image, index, request.value);
            }
        }
        let (value, register) = (
            (!request.read).then_some(request.value),
            slot.map(|slot| chip.slots[slot].name),
        );
        Self {
            frame,
            read: request.read,
            address: request.address,
            value,
            slot,
            register,
            contents,
            faults,
        }
    }

    pub fn json(&self) -> Value {
        let mut object = json!({
            "bits": self.frame.to_string(),
            "access": if self.read { "read" } else { "write" },
            "address": self.address,
            "value": self.value,
            "register": self.register,
        });
        self.contents.extend_json(&mut object);
        object
    }

    pub fn hex(&self) -> String {
        format!(
            "0x{:0digits$X}",
            self.frame.bits(),
            digits = usize::from(self.frame.width()).div_ceil(4)
        )
    }
}

impl fmt::Display for Told<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let register = self
            .register
            .map_or_else(|| format!("{:#04X}", self.address), str::to_owned);
        write!(
            f,
            "{}  {} {register}",
            self.hex(),
            if self.read { "read " } else { "write" }
        )?;
        self.value.map_or(Ok(()), |value| {
            write!(f, " = {value:#04X}{}", self.contents)
        })
    }
}

/// Tells frames one after another, each in the light of those before it.
pub fn tell<'p>(
    part: &'p Part<'p>,
    image: &mut [u8],
    frames: impl IntoIterator<Item = Frame>,
) -> Vec<Told<'p>> {
    let each = frames.into_iter().map(|frame| {
        let told = Told::new(part, image, frame);
        if let (Some(slot), Some(value)) = (told.slot, told.value) {
            part.chip.perform(image, slot, value);
        }
        told
    });
    each.collect()
}

pub fn print(told: &[Told<'_>], json: bool) -> std::io::Result<()> {
    use std::io::Write;
    let mut out = std::io::stdout().lock();
    if json {
        writeln!(out, "{:#}", told.iter().map(Told::json).collect::<Value>())
    } else {
        told.iter().try_for_each(|one| writeln!(out, "{one}"))
    }
}
