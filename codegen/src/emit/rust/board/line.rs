//! What a line holds, and its decoder.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::prose;
use crate::emit::rust::tokens::{doc, ident, number};
use crate::host::Plan;

fn decoder(plan: &Plan<'_, '_>) -> TokenStream {
    let lanes = &plan.lanes;
    let layout = &plan.solved.pairing.hookup.output_mode().layout;
    let bits = (0..layout.pins).map(number);
    let afes = number(lanes.afes);
    let spacing = number(lanes.spacing);
    let place = |(afe, place): &(usize, usize)| number(afe * layout.starts.len() + place);
    let order = lanes.sources.iter().map(place);
    quote! {
        /// Turns the words of a line, or of any whole elements, into samples.
        pub const DECODER: runtime::decode::Plan<Word> = {
            use runtime::decode::{PinMapError, Plan};

            const fn sound(plan: &Result<Plan<Word>, PinMapError>) -> Plan<Word> {
                match plan {
                    Ok(plan) => *plan,
                    Err(_) => panic!("the bus does not fit a word"),
                }
            }
            let one = sound(&Mode::rewired(&[#(#bits),*]));
            let all = sound(&one.side_by_side(#afes, #spacing));
            sound(&all.picking(&[#(#order),*]))
        };
    }
}

/// Nothing unless the samples of an element are of several segments.
fn active_words(plan: &Plan<'_, '_>) -> Option<TokenStream> {
    let elements = plan.segment_elements()?;
    let start = number(elements.start * plan.lanes.words);
    let end = number(elements.end * plan.lanes.words);
    Some(quote! {
        /// The words that make the picture. `DECODER.decode_segments` puts their samples in order.
        pub const ACTIVE_WORDS: ::core::ops::Range<usize> = #start..#end;
    })
}

pub fn items(plan: &Plan<'_, '_>) -> TokenStream {
    let lanes = &plan.lanes;
    let pairing = &plan.solved.pairing;
    let in_element = lanes.sources.len();
    let samples_of = |elements: Range<usize>| {
        let start = number(elements.start * in_element);
        let end = number(elements.end * in_element);
        quote!(#start..#end)
    };
    let sensor = pairing.sensor;
    let active = samples_of(sensor.map_or(0..lanes.elements, |sensor| sensor.active()));
    let shielded = samples_of(sensor.and_then(|one| one.shielded()).unwrap_or_default());

    let outputs = pairing.inputs.wired.iter().map(|one| one.output.name);
    let outputs = prose::inline(&outputs.collect::<Vec<_>>().join(", "));
    let about = doc(&match sensor {
        Some(_) => format!("The samples in an element, which are those of {outputs}."),
        None => "The samples in an element: each channel of each AFE.".to_owned(),
    });
    let word = ident(&format!("u{}", lanes.word_bits()));
    let words = number(lanes.line_words());
    let samples = number(lanes.line_samples());
    let in_element = number(in_element);
    let active_words = active_words(plan);
    let decoder = decoder(plan);
    quote! {
        /// One capture of the bus.
        pub type Word = #word;

        /// The words in a line. The latency is not among them.
        pub const WORDS: usize = #words;

        /// The samples in a line, dummies too.
        pub const SAMPLES: usize = #samples;

        #about
        pub const SAMPLES_IN_ELEMENT: usize = #in_element;

        /// The samples that make the picture.
        pub const ACTIVE: ::core::ops::Range<usize> = #active;

        /// Those that are shielded from light. There may be none.
        pub const SHIELDED: ::core::ops::Range<usize> = #shielded;

        #active_words

        #decoder
    }
}
