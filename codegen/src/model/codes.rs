//! From the values that users write to the codes of a field, and back.

use afe_runtime::describe::{Coding, ones};

use super::fault::Fault;
use super::field::{Field, Joined, Kind, Role, Variant};
use crate::diagnostic::list;
use crate::number;

fn has_radix(text: &str) -> bool {
    text.contains(|char: char| char.is_ascii_alphabetic())
}

/// The code of a number that a user wrote. In hexadecimal or binary, it is the code itself.
fn number_code(name: &str, text: &str, coding: Coding, width: u8) -> Result<u32, Fault> {
    let (low, high) = coding.range(width);
    let allowed = format!("`{name}` takes {low} to {high}");
    let number = number::integer(text).map_err(|message| Fault::new(message, &allowed))?;
    if has_radix(text) && (0..=ones(width).into()).contains(&number) {
        Ok(number as u32)
    } else if (low.into()..=high.into()).contains(&number) {
        Ok(coding.encode(number as i64, width))
    } else {
        Err(Fault::new(format!("{} does not fit", text.trim()), allowed))
    }
}

impl Joined<'_> {
    /// The number that a user wrote, as `Chip::set_field` takes it.
    pub fn number(&self, text: &str) -> Result<i64, Fault> {
        let name = &self.named.name;
        let width = self.width();
        if width <= 32 {
            let code = number_code(name, text, self.coding(), width)?;
            return Ok(self.coding().decode(code, width));
        }
        let (low, high) = self.range();
        let allowed = format!("`{name}` takes {low} to {high}");
        let number = number::integer(text).map_err(|message| Fault::new(message, &allowed))?;
        let is_code = has_radix(text) && (0..1 << width).contains(&number);
        if is_code || (low..=high).contains(&number) {
            Ok(number as i64)
        } else {
            Err(Fault::new(format!("{} does not fit", text.trim()), allowed))
        }
    }
}

impl Field {
    /// The names and codes that it takes, for a message.
    pub fn allowed(&self) -> String {
        let name = &self.named.name;
        if let Role::Fixed(code) = self.role {
            return format!("`{name}` must be {code}");
        }
        match &self.kind {
            Kind::Flag => format!("`{name}` takes `true` or `false`"),
            Kind::Number(coding) => {
                let (low, high) = coding.range(self.width);
                format!("`{name}` takes {low} to {high}")
            }
            Kind::Enum { variants, .. } => {
                let show = |value: &Variant| format!("{} = {}", value.named.name, value.codes[0]);
                let shown: Vec<String> = variants.iter().map(show).collect();
                format!("`{name}` takes {}", list(shown.iter().map(String::as_str)))
            }
        }
    }

    fn refusal(&self, message: String) -> Fault {
        Fault::new(message, self.allowed())
    }

    /// The code of a flag or a number, whether or not the field may hold it.
    fn unnamed_code(&self, text: &str) -> Result<u32, Fault> {
        if let Kind::Number(coding) = self.kind {
            return number_code(&self.named.name, text, coding, self.width);
        }
        if let Kind::Flag = self.kind
            && let Some(flag) = number::flag(text)
        {
            return Ok(flag.into());
        }
        if number::integer(text).is_err() {
            return Err(self.refusal(format!("there is no value `{text}`")));
        }
        let code = number_code(&self.named.name, text, Coding::Unsigned, self.width);
        code.map_err(|fault| self.refusal(fault.message))
    }

    /// The codes that a name, a flag or a number stands for. The first is the one to write.
    pub fn codes(&self, text: &str) -> Result<Vec<u32>, Fault> {
        let variants = self.variants();
        let names = variants.iter().map(|variant| variant.named.name.as_str());
        if let Ok(index) = Fault::find("value", text, names) {
            return Ok(variants[index].codes.clone());
        }
        let code = self.unnamed_code(text)?;
        if matches!(self.role, Role::Fixed(fixed) if fixed != code) {
            return Err(self.refusal(format!("{text} is not the fixed value")));
        }
        if self.is_reserved_code(code) {
            return Err(self.refusal(format!("code {code} is reserved")));
        }
        Ok(vec![code])
    }

    /// Whether this is an enum that has no name for `code`.
    pub(crate) fn is_reserved_code(&self, code: u32) -> bool {
        self.show(code).is_none()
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
