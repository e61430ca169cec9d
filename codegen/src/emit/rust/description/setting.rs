//! The descriptors of slots and their fields, and of the rules on what those hold.

use afe_runtime::describe::{Access, Bits, Field, Lock, PowerDown, Rule, Slot, Test};
use proc_macro2::TokenStream;
use quote::quote;

use super::constants::Constants;
use super::literal::{hex, in_full, option, over_base, plain, slice, variant};
use super::units::{code_range, time};
use crate::emit::rust::tokens::number;

pub fn slot(constants: &Constants<'_, '_>, slot: Slot<'_>) -> TokenStream {
    over_base!(
        slot,
        Slot {
            name: plain,
            address: hex,
            page: |page| option(page, number),
            burst_width: number,
            runs_on: plain,
            access: |kind| access(constants, kind),
            init: hex,
            reset: hex,
            reset_unknown: hex,
            fields: hex,
            fixed: hex,
            volatile: hex,
            self_clearing: hex,
            resets_on: |mask| option(mask, hex),
            restarts_sequence: plain,
            allowed: |tests| slice(tests, allowed_codes),
        },
        ["address"]
    )
}

fn access(constants: &Constants<'_, '_>, access: Access) -> TokenStream {
    let Access::Broadcast { first, count } = access else {
        return variant("Access", access);
    };
    let first = constants.slot(first);
    let count = number(count);
    quote!(Access::Broadcast { first: #first, count: #count })
}

/// These bits are in the slot that lists them, whatever their `slot` says, so they get no name.
fn allowed_codes(test: Test<'_>) -> TokenStream {
    let unnamed = |bits: Bits| {
        in_full!(
            bits,
            Bits {
                slot: number,
                shift: number,
                width: number,
            }
        )
    };
    test_with(test, unnamed)
}

fn test_with(test: Test<'_>, spell_bits: impl Fn(Bits) -> TokenStream) -> TokenStream {
    in_full!(
        test,
        Test {
            bits: spell_bits,
            codes: |ranges| slice(ranges, code_range),
        }
    )
}

pub fn tests(constants: &Constants<'_, '_>, tests: &[Test<'_>]) -> TokenStream {
    slice(tests, |test| test_with(test, |bits| constants.bits(bits)))
}

pub fn field(constants: &Constants<'_, '_>, field: Field<'_>) -> TokenStream {
    in_full!(
        field,
        Field {
            pieces: |pieces| slice(pieces, |bits| constants.bits(bits)),
            coding: |coding| variant("Coding", coding),
        }
    )
}

pub fn power_down(constants: &Constants<'_, '_>, state: PowerDown<'_>) -> TokenStream {
    over_base!(
        state,
        PowerDown {
            when: |when| tests(constants, when),
            channels: |mask| constants.channels(mask),
            wake: |wake| time(constants, wake),
        }
    )
}

pub fn lock(constants: &Constants<'_, '_>, lock: Lock<'_>) -> TokenStream {
    in_full!(
        lock,
        Lock {
            first: |slot| constants.slot(slot),
            count: number,
            when: |when| tests(constants, when),
            message: plain,
        }
    )
}

pub fn rule(constants: &Constants<'_, '_>, rule: Rule<'_>) -> TokenStream {
    over_base!(
        rule,
        Rule {
            modes: |mask| constants.modes(mask),
            when: |when| tests(constants, when),
            require: |require| tests(constants, require),
            message: plain,
        }
    )
}
