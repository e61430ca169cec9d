//! Numbers with their units, by the functions of the runtime's `describe::spelling`.

use std::collections::BTreeSet;

use afe_runtime::describe::Time;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::constants::Constants;
use crate::emit::rust::imports::use_line;
use crate::emit::rust::tokens::{ident, number};

const FUNCTIONS: [&str; 9] = [
    "code",
    "codes",
    "hertz",
    "kilohertz",
    "megahertz",
    "microvolts",
    "millicodes",
    "millionths",
    "words",
];

fn call(function: &str, amount: impl TryInto<i128>) -> TokenStream {
    let function = ident(function);
    let amount = number(amount);
    quote!(#function(#amount))
}

pub fn microvolts(amount: i32) -> TokenStream {
    call("microvolts", amount)
}

pub fn millionths(amount: i32) -> TokenStream {
    call("millionths", amount)
}

pub fn millicodes(amount: u32) -> TokenStream {
    call("millicodes", amount)
}

pub fn words(count: u32) -> TokenStream {
    call("words", count)
}

pub fn rate(hz: u32) -> TokenStream {
    if hz == u32::MAX {
        quote!(u32::MAX)
    } else if hz.is_multiple_of(1_000_000) {
        call("megahertz", hz / 1_000_000)
    } else if hz.is_multiple_of(1_000) {
        call("kilohertz", hz / 1_000)
    } else {
        call("hertz", hz)
    }
}

pub fn code_range((lowest, highest): (u32, u32)) -> TokenStream {
    if lowest == highest {
        return call("code", lowest);
    }
    let lowest = number(lowest);
    let highest = number(highest);
    quote!(codes(#lowest, #highest))
}

pub fn time(constants: &Constants<'_, '_>, time: Time) -> TokenStream {
    match time {
        Time::Picos(picos) => duration(picos),
        Time::Cycles { count, clock } => {
            let count = number(count);
            let clock = constants.clock(clock);
            quote!(Time::Cycles { count: #count, clock: #clock })
        }
    }
}

/// In the largest unit of which it is a whole number.
fn duration(picos: u64) -> TokenStream {
    if picos == 0 {
        return quote!(Time::NONE);
    }
    for (unit, size) in [("micros", 1_000_000), ("nanos", 1_000)] {
        if picos.is_multiple_of(size) && u32::try_from(picos / size).is_ok() {
            let call = call(unit, picos / size);
            return quote!(Time::#call);
        }
    }
    let picos = number(picos);
    quote!(Time::Picos(#picos))
}

/// Adds each name that is called. A bare name does not count: `codes` and `words` are fields too.
fn collect_calls(code: TokenStream, called: &mut BTreeSet<String>) {
    let mut previous = None;
    for token in code {
        if let TokenTree::Group(group) = &token {
            if let Some(TokenTree::Ident(name)) = &previous
                && group.delimiter() == Delimiter::Parenthesis
            {
                called.insert(name.to_string());
            }
            collect_calls(group.stream(), called);
        }
        previous = Some(token);
    }
}

/// The `use` line for the units in `code`, if it has any.
pub fn import(runtime: &TokenStream, code: &TokenStream) -> TokenStream {
    let mut called = BTreeSet::new();
    collect_calls(code.clone(), &mut called);
    let used: Vec<&str> = FUNCTIONS
        .into_iter()
        .filter(|function| called.contains(*function))
        .collect();
    use_line(quote!(#runtime::describe::spelling), &used)
}
