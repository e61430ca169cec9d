//! The runtime's descriptors, spelled as constants. `afe` runs on the very values spelled here.

mod analog;
mod chip;
mod constants;
mod literal;
mod port;
mod setting;
mod units;

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::rust::emitter::Emitter;
use crate::emit::rust::tokens::module_doc;
use constants::Constants;

pub fn module(emitter: &Emitter<'_, '_>) -> TokenStream {
    let runtime = &emitter.runtime;
    let about = module_doc("The description, as the runtime reads it.");
    let constants = Constants::new(emitter.part);
    let chip = chip::chip(&constants, emitter.part.chip);
    let definitions = constants.definitions();
    let units = units::import(runtime, &chip);
    quote! {
        #about

        #units
        #[allow(clippy::wildcard_imports, reason = "this module is made of descriptors")]
        use #runtime::describe::*;

        /// All that the runtime knows about this part.
        pub const CHIP: &Chip<'static> = &#chip;

        #definitions
    }
}
