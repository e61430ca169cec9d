//! Finding registers and fields by the names that users write.

use std::collections::HashMap;
use std::ops::Range;

use afe_runtime::describe::{self, Chip};

use super::fault::Fault;
use super::field::{Field, Joined, Role};
use super::register::{Elements, Register};
use crate::diagnostic::suggest;
use crate::names::key;

/// What a path such as `gain.red.pga` names.
#[derive(Clone, Copy, Debug)]
pub struct Target<'r> {
    pub register: &'r Register,
    /// `None` for every element of an array.
    pub element: Option<usize>,
    /// `None` for the whole register.
    pub field: Option<&'r Field>,
}

impl Target<'_> {
    /// The indices of the elements that it names, in the chip's slots.
    pub fn slots(&self) -> Range<usize> {
        let Some(element) = self.element else {
            return self.register.slots();
        };
        let slot = self.register.first_slot + element;
        slot..slot + 1
    }
}

/// A part's registers, in the order of their slots.
#[derive(Debug, Default)]
pub struct Registers<'a> {
    pub list: Vec<Register>,
    /// The numbers that are spread over several of their fields.
    pub joined: Vec<Joined<'a>>,
    /// The index in `list` for the key of each name.
    by_key: HashMap<String, usize>,
    /// The channels' names, which are also those of elements.
    channels: Vec<String>,
}

impl<'a> Registers<'a> {
    pub(crate) fn new(list: Vec<Register>, channels: Vec<String>) -> Self {
        let by_key = list
            .iter()
            .enumerate()
            .map(|(index, register)| (key(&register.named.name), index))
            .collect();
        Self {
            list,
            joined: Vec::new(),
            by_key,
            channels,
        }
    }

    /// The register that has an element at `slot`.
    pub fn of_slot(&self, slot: usize) -> &Register {
        let starts_by_slot = |register: &Register| register.first_slot <= slot;
        let next = self.list.partition_point(starts_by_slot);
        &self.list[next - 1]
    }

    /// The registers by the address of their first element.
    pub fn in_address_order(&self, chip: &Chip<'_>) -> impl Iterator<Item = &Register> {
        let mut registers: Vec<&Register> = self.list.iter().collect();
        registers.sort_by_key(|register| chip.address(register.first_slot));
        registers.into_iter()
    }

    /// A joined value by its name, in any spelling.
    pub fn joined(&self, name: &str) -> Option<&Joined<'a>> {
        self.joined
            .iter()
            .find(|joined| key(&joined.named.name) == key(name))
    }

    /// The joined value that a path such as `gain` or `gain.red` names, and its fields for those
    /// channels.
    pub fn joined_at(&self, path: &str) -> Option<(&Joined<'a>, &[describe::Field<'a>])> {
        let Some((name, channel)) = path.split_once('.') else {
            return self.joined(path).map(|joined| (joined, &joined.fields[..]));
        };
        let joined = self.joined(name).filter(|joined| joined.is_per_channel())?;
        let channel = self.channel(channel).ok()?;
        Some((joined, &joined.fields[channel..=channel]))
    }

    /// The index of a channel by its name, in any spelling.
    pub fn channel(&self, name: &str) -> Result<usize, Fault> {
        Fault::find("channel", name, self.channels.iter().map(String::as_str))
    }

    fn register(&self, name: &str) -> Result<&Register, Fault> {
        let wanted = key(name);
        if let Some(&index) = self.by_key.get(&wanted) {
            return Ok(&self.list[index]);
        }
        // The name may be that of a field, without its register.
        let is_wanted = |field: &Field| key(&field.named.name) == wanted;
        let owner = self
            .list
            .iter()
            .find(|register| register.values().any(is_wanted));
        let names = self.list.iter().map(|register| &*register.named.name);
        let help = match owner {
            Some(owner) => format!("did you mean `{}.{name}`?", owner.named.name),
            None => suggest(name, names),
        };
        Err(Fault::new(format!("there is no register `{name}`"), help))
    }

    /// The element of an array that a channel's name or an index stands for.
    fn element(&self, array: &Register, name: &str) -> Result<usize, Fault> {
        if let Elements::Channels(_) = array.elements {
            return self.channel(name);
        }
        let count = array.elements.count();
        match name.parse() {
            Ok(index) if index < count => Ok(index),
            _ => {
                let help = format!("`{}` has the indices 0 to {}", array.named.name, count - 1);
                Err(Fault::new(format!("there is no index `{name}`"), help))
            }
        }
    }

    /// What one name after that of an array stands for. An element comes before a field.
    fn element_or_field<'r>(&self, array: &'r Register, name: &str) -> Result<Target<'r>, Fault> {
        let (element, field) = match (self.element(array, name), find_field(array, name)) {
            (Ok(element), _) => (Some(element), None),
            (_, Ok(field)) => (None, Some(field)),
            (Err(as_element), Err(as_field)) => {
                let message = format!("`{}` has no element or field `{name}`", array.named.name);
                let help = format!("{}; or as a field, {}", as_element.help, as_field.help);
                return Err(Fault::new(message, help));
            }
        };
        Ok(Target {
            register: array,
            element,
            field,
        })
    }

    /// `register`, `register.element`, `register.field` or `register.element.field`.
    pub fn resolve(&self, path: &str) -> Result<Target<'_>, Fault> {
        let steps: Vec<&str> = path.split('.').map(str::trim).collect();
        let register = self.register(steps[0])?;
        let is_array = register.elements != Elements::One;
        let mut target = Target {
            register,
            element: if is_array { None } else { Some(0) },
            field: None,
        };
        match steps[1..] {
            [] => {}
            [name] if is_array => target = self.element_or_field(register, name)?,
            [field] => target.field = Some(find_field(register, field)?),
            [element, field] if is_array => {
                target.element = Some(self.element(register, element)?);
                target.field = Some(find_field(register, field)?);
            }
            _ => {
                let help = if is_array {
                    "write `register.element.field`"
                } else {
                    "write `register.field`"
                };
                return Err(Fault::new(format!("`{path}` has too many parts"), help));
            }
        }
        Ok(target)
    }
}

/// A field by its name. Reserved gaps cannot be named.
fn find_field<'r>(register: &'r Register, name: &str) -> Result<&'r Field, Fault> {
    let mut fields: Vec<&Field> = register.fields.iter().collect();
    fields.retain(|field| field.role != Role::Reserved);
    let names = fields.iter().map(|field| field.named.name.as_str());
    let what = format!("field of `{}` called", register.named.name);
    Ok(fields[Fault::find(&what, name, names)?])
}
