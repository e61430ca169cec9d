//! Registers, their enums and their commands have Rust names that differ.

use std::collections::HashMap;

use super::draft::Draft;
use crate::check::checker::Checker;
use crate::model::{Kind, Role};
use crate::names::{self, Scope, key};

/// How many registers and enums would have each type name, if each had its own name.
type Demand = HashMap<String, usize>;

/// Fills in the type names of registers and enums, and claims the driver's methods for them.
pub fn name_items(cx: &mut Checker<'_>, drafts: &mut [Draft<'_, '_>]) {
    let demand = demand(drafts);
    let mut types = Scope::default();
    for draft in drafts {
        // After a clash of registers, clashes of their fields would only repeat it.
        if name_register(cx, draft, &mut types) {
            name_fields(cx, draft, &mut types, &demand);
        }
    }
}

fn demand(drafts: &[Draft<'_, '_>]) -> Demand {
    let mut demand = Demand::new();
    let mut count = |name: &str| *demand.entry(names::type_name(name)).or_default() += 1;
    for Draft { register, .. } in drafts {
        count(&register.named.name);
        for field in register.values() {
            if !field.variants().is_empty() {
                count(&field.named.name);
            }
        }
    }
    demand
}

/// Says whether the register's names were free.
fn name_register(cx: &mut Checker<'_>, draft: &mut Draft<'_, '_>, types: &mut Scope) -> bool {
    let name = draft.name;
    let register = &mut draft.register;
    let type_name = names::type_name(name);
    if register.value_mask() != 0 {
        register.type_name = Some(type_name.clone());
    }
    let builder = names::prefixed("with", name);
    cx.claim_methods(&[&register.named.ident, &builder], name)
        && types.claim(&type_name, name, &mut cx.diagnostics)
}

fn name_fields(
    cx: &mut Checker<'_>,
    draft: &mut Draft<'_, '_>,
    types: &mut Scope,
    demand: &Demand,
) {
    for (field, name) in draft.register.fields.iter_mut().zip(&draft.field_names) {
        match (field.role, &mut field.kind) {
            (Role::Trigger, _) => {
                cx.claim_methods(&[&field.named.ident], name);
            }
            (Role::Value, Kind::Enum { type_name, .. }) => {
                *type_name = enum_name(draft.name, name, demand);
                types.claim(type_name, name, &mut cx.diagnostics);
            }
            _ => {}
        }
    }
}

/// An enum is named after its field, or after its register and field where that name is not free.
fn enum_name(register: &str, field: &str, demand: &Demand) -> String {
    let short = names::type_name(field);
    let was_escaped = short.ends_with('_');
    if demand[&short] > 1 || was_escaped {
        names::type_name(&format!("{} {}", key(register), key(field)))
    } else {
        short
    }
}
