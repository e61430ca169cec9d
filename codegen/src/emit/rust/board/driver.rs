//! The part's settings on a board, and its driver on the board's serial pins.

use afe_runtime::describe::Answer;
use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::prose;
use crate::emit::rust::tokens::{doc, hex, ident, number};
use crate::host::Plan;

/// The type of a transport, and how it is made of the pins.
struct Port {
    kind: TokenStream,
    value: TokenStream,
    error: TokenStream,
}

const PINS: [&str; 4] = ["clock", "data", "latch", "data_out"];

fn port(plan: &Plan<'_, '_>) -> Port {
    let startup = &plan.startup;
    let answer = plan.solved.pairing.hookup.part.chip.port.answer();
    let is_plain = startup.sharing.is_none() && !startup.pins[1].inverts;
    let pin = quote!(transport::BoardPin<P>);
    let (kind, value) = match answer {
        Some(Answer::SameFrame { two_way: true }) if is_plain => (
            quote!(wires::TwoWay<#pin, #pin>),
            quote!(wires::TwoWay::new(clock, data)),
        ),
        _ if startup.pins.len() == PINS.len() => (
            quote!(wires::BitBang<#pin, #pin, #pin>),
            quote!(wires::BitBang::with_input(clock, data, data_out)),
        ),
        _ => (
            quote!(wires::BitBang<#pin, #pin>),
            quote!(wires::BitBang::new(clock, data)),
        ),
    };
    let arguments = quote!(part::Spec, #kind, #pin, D);
    let latched = quote!(transport::Latched::new(#value, latch, delay, CLOCKS));
    let error = quote!(transport::LatchedError<E, E>);
    let Some(sharing) = startup.sharing else {
        return Port {
            kind: quote!(transport::Latched<#arguments>),
            value: latched,
            error,
        };
    };
    let (by, shared) = match sharing.gate {
        Some(_) => (
            quote!(transport::Gate<transport::ClockedGate<<P as digital::ErrorType>::Error>>),
            quote!(transport::Shared::gated(#latched, transport::ClockedGate::NEW)),
        ),
        None => (
            quote!(transport::Select),
            quote!(transport::Shared::selected(#latched)),
        ),
    };
    Port {
        kind: quote!(transport::BetweenScans<transport::Shared<#arguments, #by>>),
        value: quote!(transport::BetweenScans::new(#shared, &IS_SCANNING)),
        error: quote!(transport::BetweenScansError<#error>),
    }
}

fn constants(plan: &Plan<'_, '_>) -> TokenStream {
    let hookup = &plan.solved.pairing.hookup;
    let mode = ident(&hookup.part.modes[hookup.mode].named.ident);
    let given = plan.board.settings.iter().map(|one| prose::inline(one));
    let given: Vec<String> = ["The mode".to_owned()].into_iter().chain(given).collect();
    let about = doc(&format!("{}.", given.join(", ")));
    let image = hookup.image.iter().map(|byte| hex(*byte));
    let rates = plan.startup.rates.iter().map(|hz| number(*hz));
    quote! {
        /// The part's output mode.
        pub type Mode = part::modes::#mode;

        #about
        pub const CONFIG: part::Config = match part::Config::check([#(#image),*]) {
            Ok(config) => config,
            Err(_) => panic!("the settings break a rule"),
        };

        /// The rates at which the board clocks the part, for a transport of your own.
        pub const CLOCKS: runtime::Clocks<part::Spec> =
            match part::clocks(#(runtime::units::Hertz::from_hz(#rates)),*) {
                Ok(clocks) => clocks,
                Err(_) => panic!("a clock is out of range"),
            };
    }
}

pub fn items(plan: &Plan<'_, '_>) -> TokenStream {
    let constants = constants(plan);
    let driver = ident(&plan.solved.pairing.hookup.part.named.ident);
    let Port { kind, value, error } = port(plan);
    let bound = ident(plan.startup.sharing.map_or("Transport", |_| "Shares"));
    let pins = &plan.startup.pins;
    let count = number(pins.len());
    let names: Vec<_> = PINS[..pins.len()].iter().map(|name| ident(name)).collect();
    let inverts = pins.iter().map(|pin| pin.inverts);
    let shared = pins.iter().map(|pin| pin.bus_bit.is_some());

    let listed = pins.iter();
    let listed = listed.map(|pin| format!("{} (pin {})", prose::inline(&pin.name), pin.pin));
    let about = doc(&format!(
        "Starts the part up with [`CONFIG`], and returns its driver. Its clock should be running.\n\n\
         `pins` are {}, as inputs.\n\n# Errors\nIf the HAL fails.",
        listed.collect::<Vec<_>>().join(", ")
    ));
    quote! {
        use runtime::embedded_hal::{delay::DelayNs, digital};
        use runtime::transport::{self, wires};

        #constants

        /// The transport on the board's serial pins, which have the type `P`.
        pub type Port<P, D> = #kind;

        /// What a driver on it returns if a pin fails with `E`, or a value is refused.
        pub type DriverError<E> = runtime::Error<#error>;

        fn port<P: digital::ErrorType, D>(pins: [P; #count], delay: D) -> Port<P, D> {
            let [#(#names),*] = pins;
            #(let #names = transport::BoardPin::new(#names, #inverts, #shared);)*
            #value
        }

        #about
        pub fn driver<P, D>(
            pins: [P; #count],
            delay: D,
        ) -> Result<part::#driver<Port<P, D>>, DriverError<P::Error>>
        where
            P: digital::OutputPin + digital::InputPin + wires::Tristate<P::Error>,
            D: DelayNs,
        {
            let mut driver: part::#driver<_> = part::#driver::__wanting(port(pins, delay), &CONFIG);
            driver.resync()?;
            Ok(driver)
        }

        /// As [`driver()`], for an async driver. It needs the feature `async`.
        ///
        /// # Errors
        /// If the HAL fails.
        pub async fn driver_async<P, D, E>(
            pins: [P; #count],
            delay: D,
        ) -> Result<part::#driver<Port<P, D>, runtime::Async>, runtime::Error<E>>
        where
            P: digital::ErrorType,
            Port<P, D>: runtime::asynch::#bound<part::Spec, Error = E>,
        {
            let mut driver: part::#driver<_, runtime::Async> =
                part::#driver::__wanting(port(pins, delay), &CONFIG);
            driver.resync().await?;
            Ok(driver)
        }
    }
}
