//! Finding registers, fields and codes by the names that users write.

use std::collections::HashMap;
use std::fmt;

use afe_runtime::describe::{Chip, Coding, ones};

use super::{Elements, Field, Joined, Kind, Register, Role};
use crate::diagnostic::{list, suggest};
use crate::names::key;
use crate::number;

/// Why a name or a value was refused, and what is allowed.
#[derive(Clone, Debug)]
pub struct Fault {
    pub message: String,
    pub help: String,
}

impl Fault {
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: help.into(),
        }
    }

    /// Finds `name` among `names`, in any spelling. `what` is their kind, as in "channel".
    pub fn find<'a>(
        what: &str,
        name: &str,
        names: impl IntoIterator<Item = &'a str> + Clone,
    ) -> Result<usize, Self> {
        let wanted = key(name);
        let exact = names.clone().into_iter().position(|one| one == name);
        exact
            .or_else(|| names.clone().into_iter().position(|one| key(one) == wanted))
            .ok_or_else(|| Self::new(format!("there is no {what} `{name}`"), suggest(name, names)))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.message, self.help)
    }
}

impl std::error::Error for Fault {}

/// What a path such as `gain.red.pga` names.
#[derive(Clone, Copy, Debug)]
pub struct Target<'r> {
    pub register: &'r Register,
    /// `None` for every element of an array.
    pub element: Option<usize>,
    pub field: Option<&'r Field>,
}

impl Target<'_> {
    pub fn slots(&self) -> std::ops::Range<usize> {
        match self.element {
            Some(element) => {
                self.register.first_slot + element..self.register.first_slot + element + 1
            }
            None => self.register.slots(),
        }
    }
}

/// A part's registers, in the order of their slots.
#[derive(Debug, Default)]
pub struct Registers<'a> {
    pub list: Vec<Register>,
    pub joined: Vec<Joined<'a>>,
    by_key: HashMap<String, usize>,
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

    pub fn of_slot(&self, slot: usize) -> &Register {
        &self.list[self
            .list
            .partition_point(|register| register.first_slot <= slot)
            - 1]
    }

    pub fn in_address_order(&self, chip: &Chip<'_>) -> impl Iterator<Item = &Register> {
        let mut registers: Vec<&Register> = self.list.iter().collect();
        registers.sort_by_key(|register| chip.address(register.first_slot));
        registers.into_iter()
    }

    pub fn joined(&self, name: &str) -> Option<&Joined<'a>> {
        self.joined
            .iter()
            .find(|joined| key(&joined.named.name) == key(name))
    }

    pub fn channel(&self, name: &str) -> Result<usize, Fault> {
        Fault::find("channel", name, self.channels.iter().map(String::as_str))
    }

    fn element(&self, register: &Register, name: &str) -> Result<usize, Fault> {
        match register.elements {
            Elements::Channels(_) => self.channel(name),
            elements => name
                .parse()
                .ok()
                .filter(|index| *index < elements.count())
                .ok_or_else(|| {
                    let help = format!(
                        "`{}` has the indices 0 to {}",
                        register.named.name,
                        elements.count() - 1
                    );
                    Fault::new(format!("there is no index `{name}`"), help)
                }),
        }
    }

    /// `register`, `register.element`, `register.field` or `register.element.field`.
    pub fn resolve(&self, path: &str) -> Result<Target<'_>, Fault> {
        let mut steps = path.split('.').map(str::trim);
        let name = steps.next().unwrap_or_default();
        let Some(register) = self.by_key.get(&key(name)).map(|index| &self.list[*index]) else {
            let names = self
                .list
                .iter()
                .map(|register| register.named.name.as_str());
            let owner = self.list.iter().find(|one| {
                one.values()
                    .any(|field| key(&field.named.name) == key(name))
            });
            let help = match owner {
                Some(owner) => format!("did you mean `{}.{name}`?", owner.named.name),
                None => suggest(name, names),
            };
            return Err(Fault::new(format!("there is no register `{name}`"), help));
        };
        let fields = register
            .fields
            .iter()
            .filter(|field| field.role != Role::Reserved);
        let field = |name: &str| {
            let what = format!("field of `{}` called", register.named.name);
            let index = Fault::find(
                &what,
                name,
                fields.clone().map(|field| field.named.name.as_str()),
            )?;
            Ok::<_, Fault>(fields.clone().nth(index))
        };
        let array = register.elements != Elements::One;
        let (element, field) = match steps.collect::<Vec<_>>()[..] {
            [] => (None, None),
            [only] if !array => (None, field(only)?),
            [only] => match (self.element(register, only), field(only)) {
                (Ok(element), _) => (Some(element), None),
                (_, Ok(field)) => (None, field),
                (Err(element), Err(field)) => {
                    let message =
                        format!("`{}` has no element or field `{only}`", register.named.name);
                    return Err(Fault::new(
                        message,
                        format!("{}; or as a field, {}", element.help, field.help),
                    ));
                }
            },
            [element, name] if array => (Some(self.element(register, element)?), field(name)?),
            _ => {
                let form = if array {
                    "register.element.field"
                } else {
                    "register.field"
                };
                return Err(Fault::new(
                    format!("`{path}` has too many parts"),
                    format!("write `{form}`"),
                ));
            }
        };
        Ok(Target {
            register,
            element: if array { element } else { Some(0) },
            field,
        })
    }
}

/// The code of a number that a user wrote. In hexadecimal or binary, it is the code itself.
fn number_code(name: &str, text: &str, coding: Coding, width: u8) -> Result<u32, Fault> {
    let (low, high) = coding.range(width);
    let allowed = format!("`{name}` takes {low} to {high}");
    let number = number::integer(text).map_err(|message| Fault::new(message, &allowed))?;
    let raw = number >= 0 && text.contains(|char: char| char.is_ascii_alphabetic());
    if raw && number <= ones(width).into() {
        Ok(number as u32)
    } else if (low.into()..=high.into()).contains(&number) {
        Ok(coding.encode(number as i64, width))
    } else {
        Err(Fault::new(format!("{} does not fit", text.trim()), allowed))
    }
}

impl Joined<'_> {
    pub fn code(&self, text: &str) -> Result<u32, Fault> {
        number_code(
            &self.named.name,
            text,
            self.field.coding,
            self.field.width(),
        )
    }
}

impl Field {
    /// The names and codes that it takes, for a message.
    pub fn allowed(&self) -> String {
        let name = &self.named.name;
        match (&self.kind, self.role) {
            (_, Role::Fixed(code)) => format!("`{name}` must be {code}"),
            (Kind::Flag, _) => format!("`{name}` takes `true` or `false`"),
            (Kind::Number(coding), _) => {
                let (low, high) = coding.range(self.width);
                format!("`{name}` takes {low} to {high}")
            }
            (Kind::Enum { variants, .. }, _) => {
                let each: Vec<String> = variants
                    .iter()
                    .map(|v| format!("{} = {}", v.named.name, v.codes[0]))
                    .collect();
                format!("`{name}` takes {}", list(each.iter().map(String::as_str)))
            }
        }
    }

    /// The codes that a name, a flag or a number stands for. The first is the one to write.
    pub fn codes(&self, text: &str) -> Result<Vec<u32>, Fault> {
        let variants = self.variants();
        if let Ok(index) = Fault::find(
            "",
            text,
            variants.iter().map(|variant| variant.named.name.as_str()),
        ) {
            return Ok(variants[index].codes.clone());
        }
        let refuse = |message: String| Fault::new(message, self.allowed());
        let code = match (&self.kind, number::flag(text)) {
            (Kind::Flag, Some(flag)) => flag.into(),
            (Kind::Number(coding), _) => number_code(&self.named.name, text, *coding, self.width)?,
            _ if number::integer(text).is_err() => {
                return Err(refuse(format!("there is no value `{text}`")));
            }
            _ => number_code("", text, Coding::Unsigned, self.width)
                .map_err(|fault| refuse(fault.message))?,
        };
        match self.role {
            Role::Fixed(fixed) if fixed != code => {
                Err(refuse(format!("{text} is not the fixed value")))
            }
            _ if self.show(code).is_none() => Err(refuse(format!("code {code} is reserved"))),
            _ => Ok(vec![code]),
        }
    }

    /// A code as a user would write it; `None` if it is reserved.
    pub fn show(&self, code: u32) -> Option<String> {
        match &self.kind {
            Kind::Flag => Some((code != 0).to_string()),
            Kind::Number(coding) => Some(coding.decode(code, self.width).to_string()),
            Kind::Enum { variants, .. } => variants
                .iter()
                .find(|variant| variant.codes.contains(&code))
                .map(|variant| variant.named.name.clone()),
        }
    }
}
