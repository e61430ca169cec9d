//! The descriptors of the quantities and of the signal chain.

use afe_runtime::describe::{
    BlackLoop, Chain, End, Law, Quantity, Source, Spread, Stage, Switch, Term, Unit,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::constants::Constants;
use super::literal::{in_full, option, over_base, plain, slice, variant};
use super::setting::{field, tests};
use super::units::{microvolts, millicodes, millionths};
use crate::emit::rust::tokens::number;

/// Spells an amount with its unit.
type InUnit = fn(i32) -> TokenStream;

pub fn quantity(constants: &Constants<'_, '_>, quantity: Quantity<'_>) -> TokenStream {
    let in_unit: InUnit = match quantity.unit {
        Unit::Code => number,
        Unit::Volts => microvolts,
        _ => millionths,
    };
    over_base!(
        quantity,
        Quantity {
            name: plain,
            unit: |unit| variant("Unit", unit),
            product: plain,
            terms: |terms| slice(terms, |one| term(constants, one, in_unit)),
            switch: |found| option(found, |one| switch(one, in_unit)),
        },
        ["unit"]
    )
}

fn switch(switch: Switch<'_>, in_unit: InUnit) -> TokenStream {
    in_full!(
        switch,
        Switch {
            laws: |laws| slice(laws, |one| law(one, in_unit)),
        }
    )
}

fn term(constants: &Constants<'_, '_>, term: Term<'_>, in_unit: InUnit) -> TokenStream {
    in_full!(
        term,
        Term {
            fields: |fields| slice(fields, |one| field(constants, one)),
            law: |one| law(one, in_unit),
        }
    )
}

fn law(law: Law<'_>, in_unit: InUnit) -> TokenStream {
    match law {
        Law::Rational { a, b, c, d } => {
            let [a, b, c, d] = [a, b, c, d].map(number);
            quote!(Law::Rational { a: #a, b: #b, c: #c, d: #d })
        }
        Law::Table(rows) => {
            let rows = slice(rows, |(setting, amount)| {
                let setting = number(setting);
                let amount = in_unit(amount);
                quote!((#setting, #amount))
            });
            quote!(Law::Table(#rows))
        }
    }
}

pub fn chain(constants: &Constants<'_, '_>, chain: Chain<'_>) -> TokenStream {
    over_base!(
        chain,
        Chain {
            stages: |stages| slice(stages, |one| stage(constants, one)),
            gain: |found| option(found, |index| constants.quantity(index)),
            offset: |found| option(found, |index| constants.quantity(index)),
            noise: |ends| option(ends, noise),
            black_loop: |found| option(found, |found| black_loop(constants, found)),
        }
    )
}

fn noise((at_lowest_gain, at_highest_gain): (u32, u32)) -> TokenStream {
    let ends = [at_lowest_gain, at_highest_gain].map(millicodes);
    quote!((#(#ends),*))
}

fn stage(constants: &Constants<'_, '_>, stage: Stage) -> TokenStream {
    let from = source(constants, stage.source());
    // With no quantity to scale, the spread is the voltage itself.
    let voltage_or_factor: InUnit = match stage.source() {
        Source::One => microvolts,
        _ => millionths,
    };
    match stage {
        Stage::Add(_, figure) => {
            let figure = spread(figure, voltage_or_factor);
            quote!(Stage::Add(#from, #figure))
        }
        Stage::Multiply(_, figure) => {
            let figure = spread(figure, millionths);
            quote!(Stage::Multiply(#from, #figure))
        }
        Stage::Stretch {
            source: _,
            lowest,
            highest,
        } => {
            let [lowest, highest] = [lowest, highest].map(end);
            quote!(Stage::Stretch { source: #from, lowest: #lowest, highest: #highest })
        }
        Stage::Convert(_, figure) => {
            let figure = spread(figure, voltage_or_factor);
            quote!(Stage::Convert(#from, #figure))
        }
    }
}

fn source(constants: &Constants<'_, '_>, source: Source) -> TokenStream {
    match source {
        Source::One => quote!(Source::One),
        Source::Quantity(index) => {
            let quantity = constants.quantity(index);
            quote!(Source::Quantity(#quantity))
        }
        Source::Term(index, term) => {
            let quantity = constants.quantity(index);
            let term = number(term);
            quote!(Source::Term(#quantity, #term))
        }
    }
}

fn spread(spread: Spread, in_unit: InUnit) -> TokenStream {
    in_full!(
        spread,
        Spread {
            min: in_unit,
            typical: in_unit,
            max: in_unit,
        }
    )
}

fn end(end: End) -> TokenStream {
    in_full!(
        end,
        End {
            nominal: millionths,
            real: |real| spread(real, millionths),
        }
    )
}

fn black_loop(constants: &Constants<'_, '_>, black_loop: BlackLoop<'_>) -> TokenStream {
    over_base!(
        black_loop,
        BlackLoop {
            when: |when| tests(constants, when),
            target: |bits| constants.bits(bits),
            pixels: number,
            share: |share| source(constants, share),
        }
    )
}
