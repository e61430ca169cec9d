//! The PIO programs, and the scanner that runs them.

use afe_runtime::describe::board::Machine;
use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::rust::tokens::{doc_as_written, hex, ident, module_doc, number, wide_hex};
use crate::host::Plan;
use crate::host::pio::{Loop, Program, Word};

fn machine(machine: Machine) -> TokenStream {
    let [start, wrap_bottom, wrap_top] =
        [machine.start, machine.wrap_bottom, machine.wrap_top].map(number);
    let first_pin = number(machine.first_pin);
    let pins = number(machine.pins);
    let registers = machine.registers.map(hex);
    quote! {
        Machine {
            start: #start,
            wrap_bottom: #wrap_bottom,
            wrap_top: #wrap_top,
            first_pin: #first_pin,
            pins: #pins,
            registers: [#(#registers),*],
        }
    }
}

/// A constant with the instructions of some loops, under their listing.
fn code<'l>(name: &str, loops: impl Iterator<Item = (&'static str, &'l Loop)>) -> TokenStream {
    let mut listing = String::from("```text\n");
    let mut words = Vec::new();
    for (job, one) in loops {
        listing += &format!("{job}:\n");
        for instruction in &one.code {
            listing += &format!("  {:2}  {instruction}\n", words.len());
            words.push(wide_hex(instruction.encode()));
        }
    }
    let listing = doc_as_written(&(listing + "```"));
    let name = ident(name);
    quote! {
        #listing
        const #name: &[u16] = &[#(#words),*];
    }
}

pub fn module(plan: &Plan<'_, '_>, program: &Program) -> TokenStream {
    let layout = &program.layout;
    let about = module_doc("What the PIO block runs.");
    let main = code("CODE", layout.loops());
    let standby_code = code("STANDBY_CODE", [("steady", &layout.standby)].into_iter());
    let steady = machine(layout.steady.machine);
    let pausing = match &layout.pausing {
        Some(pausing) => {
            let pausing = machine(pausing.machine);
            quote!(Some(#pausing))
        }
        None => quote!(None),
    };
    let reader = machine(layout.reader.machine);
    let conductor = machine(layout.conductor.machine);
    let standby = machine(layout.standby.machine);

    let words = &layout.script.words;
    let script = words.iter().map(|word| match word {
        Word::Count(count) | Word::Stretch(count) => number(*count),
        _ => {
            let word = wide_hex(word.encode());
            quote!(#word)
        }
    });
    let stretches = layout.script.stretches().map(number);
    let cycle_hz = number(program.cycle_hz);
    let lead_in_cycles = number(program.lead_in_cycles);
    let outputs = hex(plan.score.on_port(u32::MAX));
    let levels = hex(plan.score.on_port(layout.levels));
    let pattern_cycles = number(program.pattern_cycles);
    let shortest = number(program.shortest_exposure_cycles);
    let added_patterns = number(program.added_patterns);
    let turns = number(layout.turns);
    let line_cells = number(layout.line_cells);
    quote! {
        #about
        use super::runtime::describe::board::{Machine, Program};

        #main
        #standby_code

        /// Instructions for the conductor are in hexadecimal, and its waits in decimal.
        const SCRIPT: &[u32] = &[#(#script),*];

        pub const PROGRAM: &Program = &Program {
            cycle_hz: #cycle_hz,
            code: CODE,
            steady: #steady,
            pausing: #pausing,
            reader: #reader,
            conductor: #conductor,
            standby_code: STANDBY_CODE,
            standby: #standby,
            lead_in_cycles: #lead_in_cycles,
            outputs: #outputs,
            levels: #levels,
            script: SCRIPT,
            stretches: &[#(#stretches),*],
            pattern_cycles: #pattern_cycles,
            shortest_exposure_cycles: #shortest,
            added_patterns: #added_patterns,
            turns: #turns,
            line_cells: #line_cells,
        };
    }
}

/// The macro that takes the board's pins from embassy-rp's peripherals.
fn pins_macro(plan: &Plan<'_, '_>, is_crate: bool) -> TokenStream {
    let serial: Vec<u16> = plan.startup.pins.iter().map(|pin| pin.pin).collect();
    let connections = plan.solved.connections.iter();
    let all = connections.flat_map(|one| one.pin.into_iter().flat_map(|pin| pin..pin + one.pins));
    let own = all.filter(|pin| !serial.contains(pin));
    let field = |pin: u16| ident(&format!("PIN_{pin}"));
    let own = own.map(field);
    let serial = serial.iter().copied().map(field);
    let (export, import) = if is_crate {
        (quote!(#[macro_export]), quote!())
    } else {
        (
            quote!(#[allow(unused_macros)]),
            quote!(
                pub(crate) use pins;
            ),
        )
    };
    quote! {
        /// Takes the board's pins from embassy-rp's `Peripherals`, for `rp::embassy::Block`.
        #export
        macro_rules! pins {
            ($p:ident) => {
                ([#($p.#own.into()),*], [#($p.#serial.into()),*])
            };
        }
        #import
    }
}

pub fn items(plan: &Plan<'_, '_>, is_crate: bool) -> TokenStream {
    let pins = pins_macro(plan, is_crate);
    quote! {
        /// Makes the clocks and captures the lines, on the PIO block and DMA that `H` has.
        pub type Scanner<H> = runtime::rp::Scanner<Spec, H>;

        /// Stands for this board in the runtime's generic types.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Spec {}

        impl runtime::rp::Board for Spec {
            type Word = Word;
            const PROGRAM: &'static runtime::describe::board::Program = pio::PROGRAM;
            const DECODER: &'static runtime::decode::Plan<Word> = &DECODER;
            const WORDS: usize = WORDS;

            fn memory() -> &'static [::core::sync::atomic::AtomicU32] {
                use ::core::sync::atomic::AtomicU32;

                const CELLS: usize = pio::PROGRAM.cells();
                static MEMORY: [AtomicU32; CELLS] = [const { AtomicU32::new(0) }; CELLS];
                &MEMORY
            }

            fn is_scanning() -> &'static ::core::sync::atomic::AtomicBool {
                &IS_SCANNING
            }
        }

        #pins
    }
}
