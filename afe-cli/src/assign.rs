//! From assignments such as `gain.red=2.5V/V` to the writes that they ask for.

use afe_codegen::model::{Fault, Part, Target};
use afe_codegen::number::{self, Amount};
use afe_codegen::{key, list};
use afe_runtime::decode::Pattern;
use afe_runtime::describe::{Access, Quantity, Test, Unit, ones};
use afe_runtime::units::{Decibels, Ratio};
use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::narrate;

/// One frame that was asked for.
#[derive(Clone, Copy)]
pub struct Wish {
    pub slot: usize,
    /// `None` asks for a read.
    pub value: Option<u32>,
    /// The bits that the user has set.
    pub assigned: u32,
}

/// A part's settings, starting from what `init` writes.
pub struct Settings<'p> {
    part: &'p Part<'p>,
    pub image: Vec<u8>,
    pub wishes: Vec<Wish>,
}

/// An amount in millionths of `unit`. Gains may be given in either of their units.
pub fn amount(text: &str, unit: Unit) -> Result<i64> {
    let amount = Amount::parse(text).map_err(anyhow::Error::msg)?;
    let micro = |unit: &str| {
        let micro = amount.in_unit(unit)?.shifted(6)?.round();
        Some(micro.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    };
    let (ratio, decibels) = (micro("V/V").or_else(|| micro("x")), micro("dB"));
    match unit {
        Unit::Volts => micro("V").context("this is a voltage: give it in `mV` or `V`"),
        _ => match (unit, ratio, decibels) {
            (Unit::Decibels, Some(ratio), _) => {
                Ok(Decibels::from(Ratio::from_micro(ratio)).micro())
            }
            (Unit::Ratio, _, Some(decibels)) => {
                Ok(Ratio::from(Decibels::from_micro(decibels)).micro())
            }
            _ => ratio
                .or(decibels)
                .context("this is a gain: give it in `V/V` or `dB`"),
        },
    }
}

fn has_unit(text: &str) -> bool {
    let is_unit = |amount: Amount| {
        ["V", "V/V", "dB", "x"]
            .iter()
            .any(|unit| amount.in_unit(unit).is_some())
    };
    Amount::parse(text).is_ok_and(is_unit)
}

impl<'p> Settings<'p> {
    /// Chooses the mode, carries out the assignments, and then sets what the mode's rules need of
    /// the bits that are left. A rule may still be broken.
    pub fn new(part: &'p Part<'p>, mode: Option<usize>, assignments: &[String]) -> Result<Self> {
        let chip = part.chip;
        let mut settings = Self {
            part,
            image: part.initial(),
            wishes: Vec::new(),
        };
        if let Some(mode) = mode {
            let mut next = settings.image.clone();
            chip.enter_mode(&mut next, mode);
            settings.adopt(&next, |slot| chip.mode_mask(mode, slot));
            settings.image = next;
        }
        for assignment in assignments {
            settings
                .assign(assignment)
                .with_context(|| format!("`{assignment}`"))?;
        }
        // A reset among the assignments has left the mode.
        if let Some(mode) = chip.mode(&settings.image) {
            let before = settings.image.clone();
            let mut next = before.clone();
            chip.meet_rules(&mut next, mode, &settings.assigned());
            settings.adopt(&next, |slot| {
                chip.get(&before, slot) ^ chip.get(&next, slot)
            });
        }
        Ok(settings)
    }

    /// The rules that are broken: each one's index, and what to tell the user.
    pub fn broken_rules(&self) -> impl Iterator<Item = (usize, String)> {
        let chip = self.part.chip;
        let mode = chip.mode(&self.image);
        let broken = chip
            .rules
            .iter()
            .enumerate()
            .filter(move |(_, rule)| chip.breaks(&self.image, mode, rule));
        broken.map(|(index, rule)| (index, narrate::broken(self.part, &self.image, rule)))
    }

    /// An image in which the bits that were asked for are set.
    pub fn assigned(&self) -> Vec<u8> {
        let chip = self.part.chip;
        let mut bits = vec![0; chip.image_len()];
        for wish in &self.wishes {
            for slot in chip.targets(wish.slot) {
                let all = chip.get(&bits, slot) | wish.assigned;
                chip.set(&mut bits, slot, all);
            }
        }
        bits
    }

    /// The colour sequence, as channel numbers. `None` also where it rests on a field that has no
    /// known reset value and was not assigned.
    pub fn pattern(&self) -> Option<Pattern<usize>> {
        let chip = self.part.chip;
        let assigned = self.assigned();
        let guessed = |test: &Test<'_>| {
            let slot = usize::from(test.bits.slot);
            chip.slots[slot].reset_unknown & test.bits.mask() & !chip.get(&assigned, slot) != 0
        };
        let known = !chip
            .sequences
            .iter()
            .flat_map(|sequence| sequence.when)
            .any(guessed);
        chip.pattern(&self.image, &(0..chip.channels.len()).collect::<Vec<_>>())
            .filter(|_| known)
    }

    /// Asks for each slot of `next` in which `mask` gives some bits, and for the rest of any joined
    /// value in those.
    fn adopt(&mut self, next: &[u8], mask: impl Fn(usize) -> u32) {
        let chip = self.part.chip;
        let joined: Vec<usize> = chip.partners(|slot| mask(slot) != 0).collect();
        let mut after_pieces = 0;
        for slot in chip.slots_in_order() {
            if joined.contains(&slot) && (mask(slot) != 0 || chip.lock_on(next, slot).is_none()) {
                after_pieces = self.write(slot, chip.get(next, slot), mask(slot), after_pieces) + 1;
            } else if mask(slot) != 0 {
                self.write(slot, chip.get(next, slot), mask(slot), 0);
            }
        }
    }

    /// Sets some bits, and returns the place of their frame. They join a frame to that slot from
    /// place `earliest` on, unless that would undo a part of it or carry them past a command or a read.
    fn write(&mut self, slot: usize, bits: u32, mask: u32, earliest: usize) -> usize {
        let chip = self.part.chip;
        let acts = |wish: &Wish| {
            wish.value.is_none_or(|value| {
                wish.slot >= chip.stored || value & chip.slots[wish.slot].self_clearing != 0
            })
        };
        let start = self.wishes.iter().rposition(acts).map_or(0, |at| {
            at + usize::from(self.wishes[at].slot != slot || mask == u32::MAX)
        });
        let earlier = self
            .wishes
            .iter_mut()
            .enumerate()
            .skip(start.max(earliest))
            .rfind(|(_, wish)| wish.slot == slot);
        let base = if slot < chip.stored {
            chip.get(&self.image, slot)
        } else {
            chip.slots[slot].init
        };
        let (place, value) = match earlier {
            Some((
                place,
                Wish {
                    value: Some(value),
                    assigned,
                    ..
                },
            )) if (*value ^ bits) & mask & *assigned == 0 => {
                *value = *value & !mask | bits & mask;
                *assigned |= mask;
                (place, *value)
            }
            _ => {
                let value = base & !mask | bits & mask;
                self.wishes.push(Wish {
                    slot,
                    value: Some(value),
                    assigned: mask,
                });
                (self.wishes.len() - 1, value)
            }
        };
        // Locks depend on the order of the frames, so they are checked when that is known.
        if slot < chip.stored && !chip.slots[slot].resets(value) {
            chip.set(
                &mut self.image,
                slot,
                value & !chip.slots[slot].self_clearing,
            );
        } else {
            chip.perform(&mut self.image, slot, value);
        }
        place
    }

    fn target(&self, path: &str) -> Result<Target<'p>> {
        let (part, named) = (self.part, self.part.registers.resolve(path));
        let address = match number::unsigned(path) {
            Ok(address) if named.is_err() => address,
            Err(message) if named.is_err() && message.contains("base") => bail!(message),
            _ => return Ok(named?),
        };
        let slot = u32::try_from(address)
            .ok()
            .and_then(|address| part.chip.slot_at(address));
        let slot = slot.ok_or_else(|| anyhow!(narrate::no_register(part, address)))?;
        let register = part.registers.of_slot(slot);
        Ok(Target {
            register,
            element: Some(slot - register.first_slot),
            field: None,
        })
    }

    fn set_quantity(
        &mut self,
        quantity: &Quantity<'_>,
        channel: Option<&str>,
        text: &str,
    ) -> Result<()> {
        let chip = self.part.chip;
        let channels = match (channel, quantity.is_per_channel()) {
            (Some(name), true) => self
                .part
                .registers
                .channel(name)
                .map(|channel| channel..channel + 1)?,
            (None, true) => 0..chip.channels.len(),
            (None, false) => 0..1,
            (Some(_), false) => bail!("`{}` is the same for all channels", quantity.name),
        };
        let steps = quantity.nearest(amount(text, quantity.unit)?)?;
        for channel in channels {
            let mut next = self.image.clone();
            quantity.write(chip, &mut next, channel, &steps);
            self.adopt(&next, |slot| quantity.mask_in(channel, slot));
        }
        Ok(())
    }

    fn set_register(&mut self, target: Target<'_>, text: Option<&str>) -> Result<()> {
        let (register, name) = (target.register, &target.register.named.name);
        ensure!(register.access != Access::ReadOnly, "`{name}` is read-only");
        let first = &self.part.chip.slots[register.first_slot];
        let mut values = register.values();
        let only = values.next().filter(|_| values.next().is_none());
        let (bits, mask) = match (target.field, text) {
            (Some(field), text) => {
                let is_trigger = field.mask() & first.self_clearing != 0;
                let text = text
                    .or(is_trigger.then_some("true"))
                    .with_context(|| format!("`=VALUE` is missing; {}", field.allowed()))?;
                (field.codes(text)?[0] << field.shift, field.mask())
            }
            (None, None) if register.access == Access::Command => (first.init, u32::MAX),
            (None, None) => {
                bail!(
                    "an assignment is `REGISTER=VALUE`, `REGISTER.FIELD=VALUE` or `QUANTITY=AMOUNT`"
                )
            }
            (None, Some(text)) => match (number::unsigned(text), only) {
                (Ok(value), _) => {
                    let most = ones(register.width);
                    ensure!(
                        value <= most.into(),
                        "{text} does not fit; `{name}` has {} bits, and takes 0 to {most} ({most:#X})",
                        register.width
                    );
                    if let Some(fault) =
                        narrate::invalid(self.part, register.first_slot, value as u32, true)
                    {
                        bail!(fault);
                    }
                    (value as u32, u32::MAX)
                }
                // A name or a negative number can only be meant for a register's one field.
                (Err(message), Some(field)) if !message.contains("base") => {
                    (field.codes(text)?[0] << field.shift, field.mask())
                }
                (Err(message), _) => bail!(
                    "{message}; the fields of `{name}` are {}",
                    list(register.values().map(|field| &*field.named.name))
                ),
            },
        };
        for slot in target.slots() {
            self.write(slot, bits, mask, 0);
        }
        Ok(())
    }

    fn assign(&mut self, assignment: &str) -> Result<()> {
        let part = self.part;
        if let Some(path) = assignment.strip_suffix('?') {
            let target = self.target(path)?;
            ensure!(
                part.chip.port.frame.read_flag != 0,
                "the {} has no read frames",
                part.title()
            );
            ensure!(
                part.chip.slots[target.register.first_slot].is_readable(),
                "`{path}` cannot be read"
            );
            self.wishes.extend(target.slots().map(|slot| Wish {
                slot,
                value: None,
                assigned: 0,
            }));
            return Ok(());
        }
        let (path, text) = assignment
            .split_once('=')
            .map_or((assignment, None), |(path, text)| {
                (path.trim(), Some(text.trim()))
            });
        if let Some((joined, text)) = part
            .registers
            .joined(path)
            .zip(text)
            .filter(|(_, text)| !has_unit(text))
        {
            let (field, mut next) = (&joined.field, self.image.clone());
            part.chip.set_field(
                &mut next,
                field,
                field.coding.decode(joined.code(text)?, field.width()),
            );
            let mut place = 0;
            for slot in field.pieces.iter().map(|piece| usize::from(piece.slot)) {
                place = self.write(slot, part.chip.get(&next, slot), field.mask_in(slot), place);
            }
            return Ok(());
        }
        let (name, channel) = path
            .split_once('.')
            .map_or((path, None), |(name, channel)| (name, Some(channel)));
        let quantities = part.chip.quantities;
        let quantity = quantities
            .iter()
            .find(|quantity| key(quantity.name) == key(name));
        let target = self.target(path);
        let names_field = target.as_ref().is_ok_and(|target| target.field.is_some());
        match (quantity, text) {
            (Some(quantity), Some(text))
                if !names_field && (has_unit(text) || part.registers.resolve(name).is_err()) =>
            {
                self.set_quantity(quantity, channel, text)
            }
            (None, Some(text)) if has_unit(text) && !names_field => Err(Fault::find(
                "quantity",
                name,
                quantities.iter().map(|quantity| quantity.name),
            )
            .err()
            .context("no such quantity")?
            .into()),
            _ => self.set_register(target?, text),
        }
    }
}

/// Reads a command-line amount such as `24MHz`, in its base unit.
pub fn positive(text: &str, unit: &str) -> Result<f64, String> {
    let amount = Amount::parse(text)?;
    // `4.7k` and `100p` are how resistors and capacitors are written.
    let completed = Amount {
        unit: format!("{}{unit}", amount.unit),
        ..amount.clone()
    };
    let number = amount
        .expect_unit(unit)
        .or_else(|message| completed.in_unit(unit).ok_or(message))?;
    if number.top > 0 {
        Ok(number.to_f64())
    } else {
        Err("this must be above zero".to_owned())
    }
}
