//! Every call of a part's driver, in C and in Rust, with random arguments `a`, `b` and `c`.

use afe_codegen::model::{Elements, Field, Kind, Part, Register, Role};
use afe_codegen::{key, names};
use afe_runtime::describe::{Access, Coding, Unit};

use crate::arguments::{any_u32, element, field_bits, number, value};
use crate::dice::Dice;
use crate::subjects::Subject;

/// What a call needs of the wiring.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Nothing,
    Reads,
    Sharing,
}

type Arguments = Box<dyn Fn(&mut Dice) -> [i64; 3]>;

pub struct Call {
    pub need: Need,
    /// Statements that leave a `status`, and `show` any results.
    pub c: String,
    /// An expression for those results.
    pub rust: String,
    pub arguments: Arguments,
}

struct Calls<'s> {
    part: &'s Part<'static>,
    prefix: String,
    header: &'s str,
    all: Vec<Call>,
}

/// A function's name, with a number if every part has one that is called so.
fn own(name: String) -> String {
    let fixed = ["write_frame", "stage_mode", "set_mode", "wanted_settings"];
    if fixed.contains(&name.as_str()) {
        name + "_2"
    } else {
        name
    }
}

impl Calls<'_> {
    fn add(&mut self, need: Need, c: String, rust: String, arguments: Arguments) {
        let c = c.replace('@', &format!("{}_", self.prefix));
        self.all.push(Call {
            need,
            c,
            rust,
            arguments,
        });
    }

    fn add_plain(&mut self, need: Need, c: &str, rust: &str) {
        self.add(need, c.to_owned(), rust.to_owned(), Box::new(|_| [0; 3]));
    }

    fn add_basic(&mut self) {
        for name in ["init", "resync"] {
            let c = format!("status = @{name}(&afe);");
            self.add_plain(Need::Nothing, &c, &format!("afe.{name}()?; vec![]"));
        }
        let apply = "afe.apply(&settings.ok_or(RANGE)?.check()?)?; vec![]";
        self.add_plain(Need::Nothing, "status = @apply(&afe, &settings);", apply);
        let initial = "settings = Some(Settings::INIT); vec![]";
        self.add_plain(Need::Nothing, "@initial_settings(&settings);", initial);
        let wanted = "settings = Some(afe.settings()); vec![]";
        self.add_plain(Need::Nothing, "@wanted_settings(&afe, &settings);", wanted);
        self.add(
            Need::Nothing,
            "show((long long)@write_frame((uint32_t)a, (uint32_t)b));".into(),
            "vec![Spec::CHIP.port.frame.write(a as u32, b as u32).bits() as i64]".into(),
            Box::new(|dice| [any_u32(dice).into(), any_u32(dice).into(), 0]),
        );
        let verify = "status = @verify(&afe, differences, 64, &count); show_differences(count);";
        if self.part.chip.port.read.is_some() {
            self.add_plain(Need::Reads, verify, "afe.verify()?; vec![]");
        }
        if self.part.chip.port.sharing.is_some() {
            let stream = "status = @stream(&afe);";
            self.add_plain(Need::Sharing, stream, "drop(afe.stream()?); vec![]");
            let c = format!("{stream} if (!status) status = @pulse_gate(&afe, 500);");
            self.add_plain(Need::Sharing, &c, "afe.stream()?.pulse_gate(500)?; vec![]");
            let c = format!("{stream} if (!status) status = @stop_stream(&afe);");
            self.add_plain(Need::Sharing, &c, "afe.stream()?.stop()?; vec![]");
        }
    }

    /// The argument that picks an element, in C and in Rust.
    fn selector(elements: Elements) -> (&'static str, &'static str) {
        match elements {
            Elements::One => ("", ""),
            Elements::Channels(_) => (", (int)a", "*Channel::ALL.get(a as usize).ok_or(RANGE)?,"),
            Elements::Indexed(_) => (
                ", (int)a",
                "runtime::int::Index::try_new(a as usize).or(Err(RANGE))?,",
            ),
        }
    }

    fn add_commands(&mut self, register: &Register) {
        let (index, pick) = Self::selector(register.elements);
        let name = key(&register.named.name);
        let triggers = register
            .fields
            .iter()
            .filter(|one| one.role == Role::Trigger);
        let mut commands: Vec<_> = triggers
            .map(|one| (format!("{name}_{}", key(&one.named.name)), &one.named.ident))
            .collect();
        if register.access == Access::Command && register.type_name.is_none() {
            commands.push((name, &register.named.ident));
        }
        let count = register.elements.count();
        for (name, method) in commands {
            self.add(
                Need::Nothing,
                format!("status = @do_{name}(&afe{index});"),
                format!("afe.{method}({pick})?; vec![]"),
                Box::new(move |dice| [element(dice, count), 0, 0]),
            );
        }
    }

    fn add_register(&mut self, register: &Register, kind: &str) {
        let chip = self.part.chip;
        let typed_slot = match register.access {
            Access::Broadcast { first, .. } => first.into(),
            _ => register.first_slot,
        };
        let typed = self.part.registers.of_slot(typed_slot);
        let init = chip.slots[typed_slot].init;
        let others = init & !typed.value_mask();
        let count = register.elements.count();
        let values = || -> Arguments {
            let typed = typed.clone();
            Box::new(move |dice| [element(dice, count), value(dice, &typed, init), 0])
        };
        let (index, pick) = Self::selector(register.elements);
        let name = key(&register.named.name);
        let write = own(format!("write_{name}"));
        let stage = own(format!("stage_{name}"));
        let handle = format!("afe.{}({pick})", register.named.ident);
        let kind = format!("registers::{kind}");
        let given = format!("{kind}::from_bits(narrow(b | {others})?).or(Err(RANGE))?");
        let shown = "if (!status) show(value);";

        if register.access != Access::ReadOnly {
            let c = format!("status = @{write}(&afe{index}, (uint32_t)b);");
            self.add(
                Need::Nothing,
                c,
                format!("{handle}.write({given})?; vec![]"),
                values(),
            );
        }
        if chip.slots[register.first_slot].is_readable() && chip.port.read.is_some() {
            let c = format!("status = @read_{name}(&afe{index}, &value); {shown}");
            let rust = format!("vec![{handle}.read()?.bits().into()]");
            self.add(Need::Reads, c, rust, values());
        }
        if !register.is_stored() {
            return;
        }
        let c = format!("afe.cause = 0; status = @shadow_{name}(&afe{index}, &value); {shown}");
        let rust = format!("vec![{handle}.shadow().ok_or(UNKNOWN)?.bits().into()]");
        self.add(Need::Nothing, c, rust, values());

        let c = format!("@{stage}(&settings{index}, (uint32_t)b);");
        let with = names::prefixed("with", &register.named.name);
        let rust = format!("stage(&mut settings, |old| Ok(old.{with}({pick} {given})))");
        self.add(Need::Nothing, c, rust, values());

        let fields: Vec<Field> = register.values().cloned().collect();
        let is_alone = |one: &&Field| {
            fields
                .iter()
                .filter(|other| other.mask() & one.mask() != 0)
                .count()
                == 1
        };
        for field in fields.iter().filter(is_alone).take(2) {
            let field = field.clone();
            let changed = format!("|old| {kind}::from_raw(old.raw() & !(b as u32) | c as u32)");
            self.add(
                Need::Nothing,
                format!("status = @modify_{name}(&afe{index}, (uint32_t)b, (uint32_t)c);"),
                format!("{handle}.modify({changed})?; vec![]"),
                Box::new(move |dice| {
                    [
                        element(dice, count),
                        field.mask().into(),
                        field_bits(dice, &field).into(),
                    ]
                }),
            );
        }
    }

    /// The numbers that a call's parameter can carry.
    fn carried(&self) -> impl Fn(i64) -> i64 + use<> {
        let is_wide = self.header.contains("uint64_t bits") || self.header.contains("_wide(");
        let is_wide = is_wide || self.header.contains("int64_t number");
        move |number| {
            if is_wide {
                number
            } else {
                number.clamp(i32::MIN.into(), i32::MAX.into())
            }
        }
    }

    /// The bits that Rust's coding gives come as `c`.
    fn add_field(&mut self, register: &Register, field: &Field) {
        let name = format!(
            "{}_{}_{}",
            self.prefix,
            key(&register.named.name),
            key(&field.named.name)
        );
        let name = name.to_uppercase();
        if self.header.contains(&format!("{name}_2"))
            || self.header.contains(&format!("{name}_OF_2"))
        {
            return;
        }
        if let Kind::Enum { variants, .. } = &field.kind {
            let variant = variants.last().unwrap();
            let constant = format!("{name}_{}", key(&variant.named.name).to_uppercase());
            let c = format!("show({constant}); show({name}_MASK);");
            let rust = format!(
                "vec![{}, {}]",
                variant.codes[0] << field.shift,
                field.mask()
            );
            if !self.header.contains(&format!("{constant}_2")) {
                self.add_plain(Need::Nothing, &c, &rust);
            }
            return;
        }
        let field = field.clone();
        let carried = self.carried();
        self.add(
            Need::Nothing,
            format!(
                "if ({name}(b) + 1 == 0) status = AFE_ERROR_RANGE; \
                 else {{ show({name}(b)); show({name}_OF({name}(b) | ~{name}_MASK)); }}"
            ),
            "if c < 0 { Err(RANGE)? } else { vec![c, b] }".into(),
            Box::new(move |dice| {
                let range = field.coding().range(field.width);
                let number = carried(number(dice, range));
                let bits = field.coding().encode(number, field.width) << field.shift;
                let fits = (range.0..=range.1).contains(&number);
                [0, number, if fits { bits.into() } else { -1 }]
            }),
        );
    }

    fn add_joined(&mut self) {
        for joined in &self.part.registers.joined {
            let name = key(&joined.named.name);
            let width = joined.width();
            let coding = joined.coding();
            let sign = if coding == Coding::Unsigned { 'u' } else { 'i' };
            let (typed, primitive) = match (coding, width) {
                (Coding::SignMagnitude, _) => ("SignMagnitude".to_owned(), ".value()"),
                (_, 8 | 16 | 32 | 64) => (String::new(), ""),
                _ => (format!("{sign}{width}"), ".value()"),
            };
            let given = match typed.as_str() {
                "" if width == 64 => "b as _".to_owned(),
                "" => "narrow(b)?".to_owned(),
                kind => format!("runtime::int::{kind}::try_new(narrow(b)?).or(Err(RANGE))?"),
            };
            let count = joined.fields.len();
            let elements = if count > 1 {
                Elements::Channels(count)
            } else {
                Elements::One
            };
            let (index, pick) = Self::selector(elements);
            let set = names::prefixed("set", &joined.named.name);
            let get = &joined.named.ident;
            let is_renamed = self.header.contains(&format!("write_{name}_2("));
            let write = format!("write_{name}{}", if is_renamed { "_2" } else { "" });
            let wanted = own(format!("wanted_{name}"));
            let kind = self.header.split(&format!("_{wanted}(")).nth(1).unwrap();
            let kind = kind
                .split(" *number")
                .next()
                .unwrap()
                .split_whitespace()
                .last()
                .unwrap();
            let carried = self.carried();
            let (lowest, highest) = joined.range();
            let range = (lowest.max(-1 << 61) as i64, highest.min(1 << 61) as i64);
            self.add(
                Need::Nothing,
                format!(
                    "{{ {kind} number; status = @{write}(&afe{index}, b); \
                     if (!status) {{ @{wanted}(&afe{index}, &number); show(number); }} }}"
                ),
                format!("afe.{set}({pick} {given})?; vec![afe.settings().{get}({pick}){primitive} as i64]"),
                Box::new(move |dice| [element(dice, count), carried(number(dice, range)), 0]),
            );
        }
    }

    fn add_quantities(&mut self) {
        let part = self.part;
        for (quantity, named) in part.chip.quantities.iter().zip(&part.quantities) {
            let count = if quantity.is_per_channel() {
                part.channels.len()
            } else {
                1
            };
            let elements = if quantity.is_per_channel() {
                Elements::Channels(count)
            } else {
                Elements::One
            };
            let (index, pick) = Self::selector(elements);
            let kind = match quantity.unit {
                Unit::Decibels => "Decibels",
                Unit::Volts => "Voltage",
                _ => "Ratio",
            };
            let name = key(quantity.name);
            let setter = own(format!("set_{name}"));
            let set = &named.named.ident;
            let actual = names::prefixed("actual", quantity.name);
            let range = quantity.range();
            self.add(
                Need::Nothing,
                format!(
                    "status = @{setter}(&afe{index}, (int32_t)b, &amount); \
                     if (!status) {{ show(amount); @get_{name}(&afe{index}, &amount); show(amount); }}"
                ),
                format!(
                    "let set = afe.{set}({pick} units::{kind}::from_micro(b))?; \
                     vec![set.micro(), afe.settings().{actual}({pick}).micro()]"
                ),
                Box::new(move |dice| [element(dice, count), number(dice, range), 0]),
            );
        }
    }

    fn add_modes(&mut self) {
        for (mode, named) in self.part.chip.modes.iter().zip(&self.part.modes) {
            let kind = format!("modes::{}", named.named.ident);
            let name = key(mode.name);
            let constant = format!("{}_MODE_{name}", self.prefix).to_uppercase();
            let c = format!("status = @set_mode(&afe, {constant});");
            self.add_plain(
                Need::Nothing,
                &c,
                &format!("afe.set_mode::<{kind}>()?; vec![]"),
            );
            let c = format!("@stage_mode(&settings, {constant});");
            let rust = format!("stage(&mut settings, |old| Ok(old.with_mode::<{kind}>()))");
            self.add_plain(Need::Nothing, &c, &rust);

            let bits = if mode.layout.pins > 8 { 16 } else { 8 };
            let [words, samples] = ["WORDS", "SAMPLES"]
                .map(|what| format!("{}_{name}_{what}", self.prefix).to_uppercase());
            let counts = [usize::from(mode.layout.words), mode.layout.starts.len()];
            let joining = mode.has_segments.then_some(("join", "decode_segments"));
            for (c, rust) in [("decode", "decode")].into_iter().chain(joining) {
                let decoder = format!("|from, to| {kind}::{rust}(from, to).unwrap()");
                self.add(
                    Need::Nothing,
                    format!("DECODE(@{c}_{name}, uint{bits}_t, {words}, {samples}, b);"),
                    format!("decode::<u{bits}>({counts:?}, b, {decoder})"),
                    Box::new(|dice| [0, any_u32(dice).into(), 0]),
                );
            }
        }
    }
}

/// The first call is `init`, and the second `resync`.
pub fn all(subject: &Subject, header: &str) -> Vec<Call> {
    let part = &subject.part;
    let mut calls = Calls {
        part,
        prefix: subject.prefix(),
        header,
        all: Vec::new(),
    };
    calls.add_basic();
    for register in &part.registers.list {
        calls.add_commands(register);
        if let Some(kind) = &register.type_name {
            calls.add_register(register, kind);
        }
        if !matches!(register.access, Access::Broadcast { .. }) {
            for field in register.values().take(2) {
                calls.add_field(register, field);
            }
        }
    }
    calls.add_joined();
    calls.add_quantities();
    calls.add_modes();
    calls.all
}
