//! The runtime's descriptors, spelled as constants. `afe` runs on the very values spelled here.

mod analog;
mod chip;
mod constants;
mod literal;
mod pixel;
mod port;
mod setting;
mod units;

use afe_runtime::describe::pixel::{Sensor, Timing};
use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::rust::emitter::Emitter;
use crate::emit::rust::tokens::module_doc;
use constants::Constants;
use pixel::Speller;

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

/// The module with a part's pixel side.
pub fn timing_module(emitter: &Emitter<'_, '_>, timing: &Timing<'_>) -> TokenStream {
    let runtime = &emitter.runtime;
    let about = module_doc("The pixel side of the description, as the model reads it.");
    let constants = Constants::new(emitter.part);
    let speller = Speller {
        constants: Some(&constants),
        waves: &timing.waves,
    };
    let timing = speller.timing(timing);
    let names = speller.names();
    let units = units::import(runtime, &timing);
    let definitions = constants.definitions();
    quote! {
        #about

        #units
        #[allow(clippy::wildcard_imports, reason = "this module is made of descriptors")]
        use #runtime::describe::pixel::*;

        /// The signals that clock this part's pixels, and their limits.
        pub const TIMING: &Timing<'static> = &#timing;

        #names
        #definitions
    }
}

/// The module with all of a sensor.
pub fn sensor_module(runtime: &TokenStream, sensor: &Sensor<'_>) -> TokenStream {
    let about = module_doc("The description, as the runtime reads it.");
    let speller = Speller {
        constants: None,
        waves: &sensor.waves,
    };
    let sensor = speller.sensor(sensor);
    let names = speller.names();
    quote! {
        #about

        #[allow(clippy::wildcard_imports, reason = "this module is made of descriptors")]
        use #runtime::describe::pixel::*;

        /// All that the runtime knows about this sensor.
        pub const SENSOR: &Sensor<'static> = &#sensor;

        #names
    }
}
