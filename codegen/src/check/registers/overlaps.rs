//! Fields share bits only where that is declared, and where it can do no harm.

use crate::check::checker::Checker;
use crate::diagnostic::Diagnostic;
use crate::model::{Fault, Field, Role};
use crate::syntax;

/// A field's claim to some bits of its register.
pub struct Claim<'f> {
    pub field: &'f Field,
    pub given: &'f syntax::Field,
}

/// Reports each field's first clash with one before it.
pub fn check(cx: &mut Checker<'_>, claims: &[Claim<'_>]) {
    let declared: Vec<Vec<usize>> = claims
        .iter()
        .map(|claim| declared_overlaps(cx, claim, claims))
        .collect();
    for (index, later) in claims.iter().enumerate() {
        for (other, earlier) in claims[..index].iter().enumerate() {
            let is_declared = declared[index].contains(&other) || declared[other].contains(&index);
            if let Some(error) = clash(earlier, later, is_declared) {
                cx.report(error);
                break;
            }
        }
    }
}

/// The indices of the fields that one lists under `overlaps`.
fn declared_overlaps(cx: &mut Checker<'_>, claim: &Claim<'_>, claims: &[Claim<'_>]) -> Vec<usize> {
    let Some(listed) = &claim.given.overlaps else {
        return Vec::new();
    };
    let mut indices = Vec::new();
    for name in &listed.items {
        let names = claims.iter().map(|other| other.field.named.name.as_str());
        indices.extend(cx.found(name.span, Fault::find("field", name, names)));
    }
    indices
}

/// Setting one field must not be able to put a reserved or a wrong code in the other.
fn takes_any_code(field: &Field) -> bool {
    field.role == Role::Value && !field.has_reserved_codes()
}

/// The error for two fields, if they share bits and may not.
fn clash(earlier: &Claim<'_>, later: &Claim<'_>, is_declared: bool) -> Option<Diagnostic> {
    if earlier.field.mask() & later.field.mask() == 0 {
        return None;
    }
    let harmless = takes_any_code(earlier.field) && takes_any_code(later.field);
    if harmless && is_declared {
        return None;
    }
    let earlier_name = &earlier.field.named.name;
    let later_name = &later.field.named.name;
    let help = if harmless {
        format!("if that is meant, add `overlaps: {earlier_name}` to `{later_name}`")
    } else {
        "a field that is fixed, reserved or self-clearing, or has reserved codes, cannot share bits"
            .to_owned()
    };
    let message = format!("`{later_name}` overlaps `{earlier_name}`");
    let label = format!("the bits of `{earlier_name}`");
    let error = Diagnostic::error(later.given.bits.span, message);
    Some(error.also(earlier.given.bits.span, label).help(help))
}
