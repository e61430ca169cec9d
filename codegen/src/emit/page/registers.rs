//! The registers, the fields of each, and the values that are joined from several.

use afe_runtime::describe::{Access, Coding, Slot, ones};

use super::markdown::Page;
use super::phrase::{about, field_list, name};
use crate::emit::prose::{self, inline};
use crate::model::{Field, Kind, Part, Register, Role, Variant};

fn access(part: &Part<'_>, register: &Register) -> String {
    match register.access {
        Access::ReadWrite => "read, write".to_owned(),
        Access::WriteOnly => "write".to_owned(),
        Access::ReadOnly => "read".to_owned(),
        Access::Command => "command".to_owned(),
        Access::Broadcast { first, .. } => {
            let target = part.registers.of_slot(first.into());
            format!("writes all of {}", name(&target.named))
        }
    }
}

fn reset_value(register: &Register, slot: &Slot<'_>) -> String {
    let holds_value = register.is_stored() || register.access == Access::ReadOnly;
    if !holds_value {
        return String::new();
    }
    if slot.reset_unknown == 0 {
        return format!("{:#04X}", slot.reset);
    }
    if slot.reset_unknown == ones(register.width) {
        return "not known".to_owned();
    }
    let digit = |bit: u8| {
        if slot.reset_unknown >> bit & 1 != 0 {
            'x'
        } else if slot.reset >> bit & 1 != 0 {
            '1'
        } else {
            '0'
        }
    };
    let digits: String = (0..register.width).rev().map(digit).collect();
    format!("0b{digits}")
}

fn init_value(register: &Register, slot: &Slot<'_>) -> String {
    if register.is_stored() {
        format!("{:#04X}", slot.init)
    } else {
        String::new()
    }
}

pub fn overview(page: &mut Page, part: &Part<'_>) {
    let rows = part.registers.in_address_order(part.chip).map(|register| {
        let slots = &part.chip.slots[register.slots()];
        [
            prose::addresses(slots),
            name(&register.named),
            access(part, register),
            reset_value(register, &slots[0]),
            init_value(register, &slots[0]),
            about(&register.named),
        ]
    });
    let head = [
        "Address", "Register", "Access", "Reset", "`init`", "Purpose",
    ];
    page.section("Registers", head, rows);
}

fn box_label(field: Option<&Field>) -> String {
    let Some(field) = field else {
        return "-".to_owned();
    };
    match field.role {
        Role::Fixed(code) => format!("{code:0width$b}", width = usize::from(field.width)),
        _ => field.named.name.clone(),
    }
}

/// The bits of a register in boxes. Where fields overlap, the one that is listed last gets the
/// bits.
fn diagram(register: &Register) -> String {
    let fields = &register.fields;
    let owner = |bit: u8| {
        fields
            .iter()
            .rposition(|field| field.mask() >> bit & 1 != 0)
    };
    let bits: Vec<u8> = (0..register.width).rev().collect();

    let mut numbers = String::new();
    let mut border = String::from("+");
    let mut labels = String::from("|");
    for run in bits.chunk_by(|bit, next| owner(*bit) == owner(*next)) {
        let label = box_label(owner(run[0]).map(|index| &fields[index]));
        let run: Vec<String> = run.iter().map(u8::to_string).collect();
        let run = run.join(" ");
        let width = label.chars().count().max(run.len()) + 2;
        numbers += &format!(" {run:^width$}");
        border += &format!("{}+", "-".repeat(width));
        labels += &format!("{label:^width$}|");
    }
    [numbers.trim_end(), &border, &labels, &border].join("\n")
}

fn number_range(coding: Coding, width: u8) -> String {
    let (lowest, highest) = coding.range(width);
    let coding = match coding {
        Coding::Unsigned => "",
        Coding::TwosComplement => ", two's complement",
        Coding::SignMagnitude => ", sign and magnitude",
        Coding::OffsetBinary => ", offset binary",
    };
    format!("{lowest} to {highest}{coding}")
}

fn named_value(variant: &Variant) -> String {
    let codes: Vec<String> = variant.codes.iter().map(u32::to_string).collect();
    let mut text = format!("{} {}", codes.join(", "), name(&variant.named));
    if let Some(doc) = &variant.named.doc {
        text += &format!(": {}", inline(doc));
    }
    text
}

fn values(field: &Field) -> String {
    match field.role {
        Role::Fixed(code) => format!("always {code}"),
        Role::Reserved => "keeps its reset value".to_owned(),
        Role::Trigger => "a command".to_owned(),
        Role::ReadBack => "set by the driver".to_owned(),
        Role::Value => match &field.kind {
            Kind::Flag => "flag".to_owned(),
            Kind::Number(coding) => number_range(*coding, field.width),
            Kind::Enum { variants, .. } => {
                let lines: Vec<String> = variants.iter().map(named_value).collect();
                lines.join("<br>")
            }
        },
    }
}

fn has_fields_to_show(register: &Register) -> bool {
    let is_fixed = |field: &Field| matches!(field.role, Role::Fixed(_));
    let is_broadcast = matches!(register.access, Access::Broadcast { .. });
    !is_broadcast && !register.fields.iter().all(is_fixed)
}

pub fn fields(page: &mut Page, part: &Part<'_>) {
    let registers = part.registers.in_address_order(part.chip);
    for register in registers.filter(|register| has_fields_to_show(register)) {
        page.text(&format!("### {}", name(&register.named)));
        page.drawing(&diagram(register));
        let rows = register.fields.iter().map(|field| {
            let named = &field.named;
            [field.place(), name(named), values(field), about(named)]
        });
        page.table(["Bits", "Field", "Values", "Meaning"], rows);
    }
}

pub fn joined(page: &mut Page, part: &Part<'_>) {
    let rows = part.registers.joined.iter().map(|joined| {
        let mut pieces = field_list(part, joined.fields[0].pieces);
        if joined.is_per_channel() {
            pieces += ", and so for each channel";
        }
        [name(&joined.named), pieces, about(&joined.named)]
    });
    let head = ["Value", "Fields, highest first", "Meaning"];
    page.section("Joined values", head, rows);
}
