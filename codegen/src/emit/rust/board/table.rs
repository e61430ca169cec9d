//! The table of port values, and its player.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::emit::prose;
use crate::emit::rust::tokens::{doc, hex, ident, module_doc, number};
use crate::host::{Change, Firmware, Score};
use crate::timing::{Pattern, Segment, words};

fn value_type(firmware: &Firmware<'_, '_>) -> Ident {
    ident(&format!("u{}", firmware.value_bits()))
}

fn pattern(score: &Score, pattern: &Pattern) -> TokenStream {
    let values = (0..score.pattern_ticks).map(|tick| hex(score.on_port(pattern.levels_at(tick))));
    let reads = pattern.reads.iter().map(|tick| number(*tick));
    quote!(Pattern { values: &[#(#values),*], reads: &[#(#reads),*] })
}

fn segments(segments: &[Segment]) -> TokenStream {
    let segment = |segment: &Segment| {
        let kind = ident(if segment.stretches { "stretch" } else { "run" });
        let pattern = number(segment.pattern);
        let repeats = number(segment.repeats);
        quote!(Segment::#kind(#pattern, #repeats))
    };
    let segments = segments.iter().map(segment);
    quote!(&[#(#segments),*])
}

pub fn module(firmware: &Firmware<'_, '_>) -> TokenStream {
    let plan = firmware.plan;
    let score = &plan.score;
    let about = module_doc("The clocks as values for a port.");
    let value = value_type(firmware);
    let tick_hz = number(plan.tick_hz());
    let pattern_pixels = number(score.pattern_pixels);
    let mask = hex(score.on_port(u32::MAX));
    let patterns = score.patterns.iter().map(|one| pattern(score, one));
    let lead_in = segments(&score.lead_in);
    let lines = score.lines.iter().map(|line| segments(line));
    let words = number(plan.lanes.line_words());
    let order = firmware.pace.order.iter().map(|Change { output, high }| {
        let bit = number(score.outputs[*output].pin);
        let output = number(*output);
        quote!(Change::new(#output, #bit, #high))
    });
    let longest = match &firmware.pace.longest {
        Some((picos, limit)) => {
            let nanos = number((picos + 999) / 1_000);
            quote!(Some((#nanos, #limit)))
        }
        None => quote!(None),
    };
    quote! {
        #about
        use super::runtime::describe::board::{Change, Pattern, Segment, Table};

        pub const TABLE: &Table<#value> = &Table {
            tick_hz: #tick_hz,
            pattern_pixels: #pattern_pixels,
            mask: #mask,
            patterns: &[#(#patterns),*],
            lead_in: #lead_in,
            lines: &[#(#lines),*],
            words: #words,
            order: &[#(#order),*],
            longest_step: #longest,
        };
    }
}

pub fn items(firmware: &Firmware<'_, '_>) -> TokenStream {
    let plan = firmware.plan;
    let value = value_type(firmware);
    let outputs = &plan.score.outputs;
    let count = number(outputs.len());
    let pins = outputs.iter().map(|output| {
        let name = &output.name;
        let pin = number(output.pin);
        quote!((#name, #pin))
    });
    let bus = number(plan.lanes.pins);
    let refusal = match &firmware.pace.longest {
        Some((picos, limit)) => format!(
            "If that is more than {}, which breaks {}.",
            words::time(*picos),
            prose::inline(limit)
        ),
        None => "None: no limit of this board bounds a step.".to_owned(),
    };
    let about = doc(&format!(
        "Plays [`TABLE`] on single pins. `outputs` are in the order of [`OUTPUTS`], and `bus` has \
         its lowest bit first. `longest_step` is the most that one tick will take on your host.\n\n\
         # Errors\n{refusal}"
    ));
    quote! {
        /// The name and the pin of each signal that the host makes.
        pub const OUTPUTS: [(&str, u8); #count] = [#(#pins),*];

        /// The clocks as values for a port: for a timer with DMA, or a USB bridge.
        pub const TABLE: runtime::port::Table<#value> = runtime::port::Table::new(table::TABLE);

        /// What [`player`] makes.
        pub type Player<O, I, D> = runtime::port::Player<#value, O, I, D, #count, #bus>;

        #about
        pub fn player<O, I, D>(
            outputs: [O; #count],
            bus: [I; #bus],
            delay: D,
            longest_step: ::core::time::Duration,
        ) -> Result<Player<O, I, D>, runtime::port::PlayError<O::Error>>
        where
            O: digital::OutputPin,
            I: digital::InputPin<Error = O::Error>,
            D: DelayNs,
        {
            Player::new(TABLE, outputs, bus, delay, longest_step)
        }
    }
}
