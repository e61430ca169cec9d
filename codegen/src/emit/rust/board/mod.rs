//! A board in Rust: its settings, the layout of a line, and what makes its clocks.

mod driver;
mod line;
mod pio;
mod table;

use proc_macro2::TokenStream;
use quote::quote;

use super::code::{Code, Module, inline};
use super::emitter::{Defmt, users_words_then};
use super::tokens::{ident, module_doc};
use crate::emit::prose;
use crate::host::Firmware;
use crate::names;

/// `part` is the item that makes the part's driver the module `part`.
pub fn code(
    firmware: &Firmware<'_, '_>,
    runtime: &str,
    part: &TokenStream,
    is_crate: bool,
) -> Code {
    let plan = firmware.plan;
    let runtime = ident(runtime);
    let title = prose::inline(&plan.solved.pairing.hookup.title());
    let start = match firmware.program {
        Some(_) => "[`Scanner`] on an RP2040 or RP2350, or at [`TABLE`]",
        None => "[`TABLE`]",
    };
    let ours =
        format!("This board has the {title}. Start at {start}; [`driver()`] programs the part.");

    let mut modules = vec![Module::private("table", table::module(firmware))];
    let mut scanner = TokenStream::new();
    if let Some(program) = &firmware.program {
        modules.push(Module::private("pio", pio::module(plan, program)));
        scanner = pio::items(plan, is_crate);
    }
    let is_flag_used = firmware.program.is_some() || plan.startup.sharing.is_some();
    let flag = is_flag_used.then(|| {
        quote!(
            static IS_SCANNING: ::core::sync::atomic::AtomicBool =
                ::core::sync::atomic::AtomicBool::new(false);
        )
    });
    let driver = driver::items(plan);
    let line = line::items(plan);
    let table = table::items(firmware);
    Code {
        about: module_doc(&users_words_then(&plan.board.named, &ours)),
        modules,
        root: quote! {
            pub use ::#runtime as runtime;
            #part
            #driver
            #line
            #table
            #scanner
            #flag
        },
    }
}

/// A board's code as one inline module that is named after it, with its part's inside.
pub fn board_module(firmware: &Firmware<'_, '_>, defmt: Defmt, runtime: &str) -> TokenStream {
    let plan = firmware.plan;
    let part = Code::new(plan.solved.pairing.hookup.part, defmt, runtime);
    let code = code(firmware, runtime, &inline("part", part), false);
    inline(&names::getter(&plan.board.named.name), code)
}
