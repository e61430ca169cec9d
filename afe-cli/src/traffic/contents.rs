//! A register's value as its fields, and the gains and voltages that they make.

use std::fmt;

use afe_codegen::model::{Field, Kind, Part, Role};
use afe_runtime::describe::Quantity;
use serde_json::{Map, Value, json};

/// A field with the code that it holds.
struct FieldValue<'p> {
    field: &'p Field,
    code: u32,
}

impl FieldValue<'_> {
    /// A trigger or a read-back flag is of interest only when it is set.
    fn is_worth_showing(&self) -> bool {
        match self.field.role {
            Role::Value => true,
            Role::Trigger | Role::ReadBack => self.code != 0,
            _ => false,
        }
    }

    fn json(&self) -> Value {
        let Self { field, code } = *self;
        match &field.kind {
            Kind::Flag => json!(code != 0),
            Kind::Number(coding) => json!(coding.decode(code, field.width)),
            Kind::Enum { .. } => field.show(code).map_or(json!(code), Value::from),
        }
    }
}

impl fmt::Display for FieldValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.field.named.name;
        match self.field.show(self.code) {
            Some(value) => write!(f, "{name}={value}"),
            None => write!(f, "{name}=reserved({})", self.code),
        }
    }
}

/// A gain or a voltage with the amount that it has.
struct QuantityValue<'p> {
    quantity: &'p Quantity<'p>,
    /// `None` if it is the same for all channels.
    channel: Option<&'p str>,
    /// In millionths.
    amount: i64,
}

impl QuantityValue<'_> {
    /// The amount in the unit that is shown, and that unit.
    fn shown(&self) -> (f64, &'static str) {
        let (unit, places) = self.quantity.unit.shown();
        (self.amount as f64 / 10f64.powi(places as i32), unit)
    }

    fn json(&self) -> Value {
        let (value, unit) = self.shown();
        json!({
            "name": self.quantity.name,
            "channel": self.channel,
            "value": value,
            "unit": unit,
        })
    }
}

/// What a register holds.
#[derive(Default)]
pub struct Contents<'p> {
    fields: Vec<FieldValue<'p>>,
    /// Each quantity that it has a share in.
    quantities: Vec<QuantityValue<'p>>,
}

fn quantities<'p>(
    part: &'p Part<'p>,
    image: &[u8],
    slot: usize,
    value: u32,
) -> Vec<QuantityValue<'p>> {
    let chip = part.chip;
    let mut values = Vec::new();
    for quantity in chip.quantities {
        let per_channel = quantity.is_per_channel();
        let channels = if per_channel { chip.channels.len() } else { 1 };
        for channel in 0..channels {
            let has_share = |target: usize| quantity.mask_in(channel, target) != 0;
            if !chip.targets(slot).any(has_share) {
                continue;
            }
            let mut after = image.to_vec();
            for target in chip.targets(slot) {
                chip.set(&mut after, target, value);
            }
            if let Some(amount) = quantity.read(chip, &after, channel) {
                let channel = per_channel.then(|| chip.channels[channel]);
                values.push(QuantityValue {
                    quantity,
                    channel,
                    amount,
                });
            }
        }
    }
    values
}

impl<'p> Contents<'p> {
    /// `image` gives the rest of a quantity that several registers make up.
    pub fn new(part: &'p Part<'p>, image: &[u8], slot: usize, value: u32) -> Self {
        let register = part.registers.of_slot(slot);
        let fields = register.fields.iter().map(|field| FieldValue {
            field,
            code: field.bits(slot).extract(value),
        });
        Self {
            fields: fields.filter(FieldValue::is_worth_showing).collect(),
            quantities: quantities(part, image, slot, value),
        }
    }

    /// Adds `fields` and `quantities` to a JSON object.
    pub fn extend_json(&self, object: &mut Value) {
        let mut fields = Map::new();
        for value in &self.fields {
            fields.insert(value.field.named.name.clone(), value.json());
        }
        object["fields"] = fields.into();
        object["quantities"] = self.quantities.iter().map(QuantityValue::json).collect();
    }

    /// The channel is named only where the channels differ.
    fn describe(&self, value: &QuantityValue<'_>) -> String {
        let name = value.quantity.name;
        let (amount, unit) = value.shown();
        let rounded = (amount * 1e3).round() / 1e3;
        let channels_differ = self
            .quantities
            .iter()
            .any(|other| other.quantity.name == name && other.amount != value.amount);
        match value.channel {
            Some(channel) if channels_differ => format!("{name}.{channel} {rounded} {unit}"),
            _ => format!("{name} {rounded} {unit}"),
        }
    }
}

/// Each of its two parts begins with two spaces, so that it can follow a value even when empty.
impl fmt::Display for Contents<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, field) in self.fields.iter().enumerate() {
            let gap = if index == 0 { "  " } else { " " };
            write!(f, "{gap}{field}")?;
        }
        let mut quantities: Vec<String> = self
            .quantities
            .iter()
            .map(|value| self.describe(value))
            .collect();
        quantities.dedup();
        if !quantities.is_empty() {
            write!(f, "  ({})", quantities.join(", "))?;
        }
        Ok(())
    }
}
