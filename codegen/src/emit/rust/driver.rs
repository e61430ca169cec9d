//! The driver's type, and its methods: once blocking and once async.

use afe_runtime::describe::{Access, Sharing};
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::integer::{Number, amount_type};
use super::selector::Selector;
use super::tokens::{doc, doc_as_written, hex, ident, number};
use crate::emit::prose;
use crate::model::{Named, Register, Role};
use crate::names;

/// The end of the doc comment of a method that changes settings.
const REFUSED: &str = "# Errors\n\
    If the result would break a rule or rests on a register that is not known, in which case \
    nothing is sent; or if the HAL fails.";

/// What differs between the blocking and the async methods.
struct Io {
    /// The driver's last type parameter.
    marker: TokenStream,
    /// The runtime's module with the traits of transports.
    traits: TokenStream,
    constructor: TokenStream,
    /// The trait of a closure that may wait.
    callback: TokenStream,
    maybe_async: TokenStream,
    maybe_await: TokenStream,
}

impl Io {
    fn blocking() -> Self {
        Self {
            marker: quote!(Blocking),
            traits: quote!(blocking),
            constructor: quote!(new),
            callback: quote!(FnMut),
            maybe_async: quote!(),
            maybe_await: quote!(),
        }
    }

    fn asynch() -> Self {
        Self {
            marker: quote!(Async),
            traits: quote!(asynch),
            constructor: quote!(new_async),
            callback: quote!(AsyncFnMut),
            maybe_async: quote!(async),
            maybe_await: quote!(.await),
        }
    }

    /// A method that hands its work to `call` on the runtime's driver, and gives no value.
    fn forward(&self, signature: TokenStream, call: TokenStream) -> TokenStream {
        let maybe_async = &self.maybe_async;
        let maybe_await = &self.maybe_await;
        quote! {
            pub #maybe_async fn #signature -> Result<(), Error<T::Error>> {
                self.0.#call #maybe_await
            }
        }
    }
}

/// The method that gives a register's handle, if anything in the register can be set or read.
fn handle(emitter: &Emitter<'_, '_>, register: &Register) -> Option<TokenStream> {
    let type_name = ident(register.type_name.as_ref()?);
    let named = &register.named;
    let (access, uses) = match register.access {
        Access::ReadWrite => (quote!(ReadWrite), "`write`, `modify` or `read` it."),
        Access::WriteOnly => (quote!(WriteOnly), "`write` or `modify` it."),
        Access::ReadOnly => (quote!(ReadOnly), "`read` it."),
        Access::Command | Access::Broadcast { .. } => (quote!(Command), "`write` it."),
    };
    let ours = format!("The register `{}`: {uses}", named.name);
    let about = doc(&emitter.described(named, &ours, &["registers", &named.name]));
    let method = ident(&named.ident);
    let Selector {
        parameter,
        index: slot,
    } = Selector::of_register(register);
    Some(quote! {
        #about
        pub fn #method(
            &mut self #parameter
        ) -> Handle<'_, T, M, registers::#type_name, access::#access> {
            self.0.handle(#slot)
        }
    })
}

/// The methods that send a command register with no fields, or a self-clearing bit.
fn commands(emitter: &Emitter<'_, '_>, io: &Io, register: &Register) -> Vec<TokenStream> {
    let Selector {
        parameter,
        index: slot,
    } = Selector::of_register(register);
    let command = |named: &Named, path: &[&str], call: TokenStream| {
        let ours = format!("Sends the command `{}`.", named.name);
        let about = emitter.described(named, &ours, path);
        let about = doc(&format!("{about}\n\n{REFUSED}"));
        let name = ident(&named.ident);
        let method = io.forward(quote!(#name(&mut self #parameter)), call);
        quote!(#about #method)
    };

    let mut methods = Vec::new();
    if register.access == Access::Command && register.type_name.is_none() {
        let path = ["registers", &register.named.name];
        let value = hex(emitter.part.chip.slots[register.first_slot].init);
        let call = quote!(write(#slot, #value));
        methods.push(command(&register.named, &path, call));
    }
    for field in &register.fields {
        if field.role == Role::Trigger {
            let named = &field.named;
            let path = ["registers", &register.named.name, "fields", &named.name];
            let mask = hex(field.mask());
            methods.push(command(named, &path, quote!(trigger(#slot, #mask))));
        }
    }
    methods
}

fn set_joined(emitter: &Emitter<'_, '_>, io: &Io, index: usize) -> TokenStream {
    let joined = &emitter.part.registers.joined[index];
    let named = &joined.named;
    let ours = "Writes each register that holds a piece of it.";
    let about = emitter.described(named, ours, &["joined", &named.name]);
    let about = doc(&format!("{about}\n\n{REFUSED}"));

    let name = ident(&names::prefixed("set", &named.name));
    let kind = Number::of_joined(joined);
    let rust_type = kind.rust_type();
    let primitive = kind.as_primitive();
    let given = match kind.width {
        ..=32 => quote!(#primitive.into()),
        _ => kind.as_i64(),
    };
    let Selector { parameter, index } = Selector::of_joined(joined);
    let method = io.forward(
        quote!(#name(&mut self #parameter, value: #rust_type)),
        quote!(set_field(&description::CHIP.joined[#index], #given)),
    );
    quote!(#about #method)
}

fn set_quantity(emitter: &Emitter<'_, '_>, io: &Io, index: usize) -> TokenStream {
    let named = &emitter.part.quantities[index].named;
    let quantity = &emitter.part.chip.quantities[index];
    let range = prose::range(quantity);
    let ours =
        format!("Sets the codes nearest to `target`, from {range}, and returns what they give.");
    let about = emitter.described(named, &ours, &["quantities", &named.name]);
    let about = doc(&format!(
        "{about}\n\n# Errors\nIf `target` is out of range, or as a register's `modify`."
    ));

    let maybe_async = &io.maybe_async;
    let maybe_await = &io.maybe_await;
    let name = ident(&named.ident);
    let amount_type = amount_type(quantity.unit);
    let index = number(index);
    let Selector {
        parameter,
        index: channel,
    } = Selector::of_quantity(quantity);
    quote! {
        #about
        pub #maybe_async fn #name(
            &mut self #parameter,
            target: impl Into<#amount_type>
        ) -> Result<#amount_type, Error<T::Error>> {
            self.0
                .set_quantity(#index, #channel, target.into().micro())
                #maybe_await
                .map(#amount_type::from_micro)
        }
    }
}

fn set_mode(io: &Io) -> TokenStream {
    let about = doc_as_written(
        "Chooses an output mode from [`modes`] and sets the fields that it and its rules need. \
         From\n\
         then on a write that would put the chip in another mode is refused.",
    );
    let errors = doc(REFUSED);
    let method = io.forward(
        quote!(set_mode<D: Mode<Spec>>(&mut self)),
        quote!(set_mode::<D>()),
    );
    quote! {
        #about
        ///
        #errors
        #method
    }
}

fn calibrate(io: &Io) -> TokenStream {
    let Io {
        marker,
        callback,
        maybe_async,
        maybe_await,
        ..
    } = io;
    quote! {
        /// Finds and sets each channel's gain and offset, and returns how many lines that took.
        /// `capture` takes one line in the light asked for, and adds its samples to the levels.
        ///
        /// # Errors
        /// If the goal cannot be met, in which case the earlier settings are put back; or if
        /// `capture` or the HAL fails.
        pub #maybe_async fn calibrate<E>(
            &mut self,
            goal: Goal,
            capture: impl #callback(&mut Self, Light, &mut Levels<Spec>) -> Result<(), E>,
        ) -> Result<usize, CalibrationError<Channel, T::Error, E>> {
            Driver::<Spec, T, #marker>::calibrate(self, |afe| &mut afe.0, goal, capture)
                #maybe_await
        }
    }
}

fn verify(io: &Io) -> TokenStream {
    let Io {
        traits,
        maybe_async,
        maybe_await,
        ..
    } = io;
    quote! {
        /// Reads back every register that the host sets, and compares it with the shadow.
        ///
        /// # Errors
        /// Names each register that differs; or the chip could not be read.
        pub #maybe_async fn verify(&mut self) -> Result<(), VerifyError<Spec, T::Error>>
        where
            T: #traits::Readable<Spec>
        {
            self.0.verify() #maybe_await
        }
    }
}

fn stream(io: &Io, sharing: Sharing) -> TokenStream {
    let Io {
        marker,
        traits,
        maybe_async,
        maybe_await,
        ..
    } = io;
    // Where sharing is not optional, the whole `impl` has this bound.
    let bound = sharing
        .optional
        .then(|| quote!(where T: #traits::Shares<Spec>));
    quote! {
        /// Gives the shared pins to the chip, which then puts pixels on them.
        ///
        /// # Errors
        /// If the HAL fails.
        pub #maybe_async fn stream(
            &mut self
        ) -> Result<Streaming<'_, Spec, T, #marker>, Error<T::Error>>
        #bound
        {
            self.0.stream() #maybe_await
        }
    }
}

/// The methods that a driver has whatever its description says.
fn basic_methods(io: &Io) -> TokenStream {
    let constructor = &io.constructor;
    let init = io.forward(quote!(init(&mut self)), quote!(init()));
    let resync = io.forward(quote!(resync(&mut self)), quote!(resync()));
    let apply = io.forward(
        quote!(apply(&mut self, config: &Config)),
        quote!(apply(config)),
    );
    quote! {
        /// Takes a transport. Nothing is sent, and no register is known, until `init`.
        pub const fn #constructor(transport: T) -> Self {
            Self(Driver::new(transport))
        }

        /// Runs the start-up sequence, and writes [`Settings::INIT`] to every register.
        ///
        /// # Errors
        /// If the HAL fails.
        #init

        /// Runs the start-up sequence, and writes the present settings to every register. This
        /// mends a failed frame, a reset or a loss of power.
        ///
        /// # Errors
        /// If the HAL fails.
        #resync

        /// Sends each register that the chip is not known to hold already.
        ///
        /// # Errors
        /// If a clock is too fast for the output mode, or the HAL fails.
        #apply
    }
}

/// The `impl` with the methods that talk to the chip.
fn io_impl(emitter: &Emitter<'_, '_>, io: &Io) -> TokenStream {
    let part = emitter.part;
    let port = &part.chip.port;

    let mut methods = vec![basic_methods(io)];
    if !part.modes.is_empty() {
        methods.push(set_mode(io));
    }
    for register in emitter.registers() {
        methods.extend(commands(emitter, io, register));
    }
    for index in 0..part.registers.joined.len() {
        methods.push(set_joined(emitter, io, index));
    }
    for index in 0..part.quantities.len() {
        methods.push(set_quantity(emitter, io, index));
    }
    if part.chip.chain.is_some() {
        methods.push(calibrate(io));
    }
    if port.read.is_some() {
        methods.push(verify(io));
    }
    if let Some(sharing) = port.sharing {
        methods.push(stream(io, sharing));
    }

    let Io { marker, traits, .. } = io;
    let name = ident(&part.named.ident);
    let always_shares = port.sharing.is_some_and(|sharing| !sharing.optional);
    let transport = ident(if always_shares { "Shares" } else { "Transport" });
    quote! {
        impl<T: #traits::#transport<Spec>> #name<T, #marker> {
            #(#methods)*
        }
    }
}

pub fn items(emitter: &Emitter<'_, '_>) -> TokenStream {
    let part = emitter.part;
    let about = doc(&format!(
        "Drives one {} through the transport `T`, and keeps a shadow copy of its registers.\n\n\
         `new` makes a blocking driver, and `new_async` one whose calls are `async`.",
        prose::inline(&part.title())
    ));
    let name = ident(&part.named.ident);
    let handles = emitter
        .registers()
        .filter_map(|register| handle(emitter, register));
    let blocking_impl = io_impl(emitter, &Io::blocking());
    let async_impl = io_impl(emitter, &Io::asynch());
    quote! {
        #about
        #[derive(Debug)]
        pub struct #name<T, M = Blocking>(Driver<Spec, T, M>);

        impl<T, M> #name<T, M> {
            /// For a generated board. No register's method can have such a name.
            #[doc(hidden)]
            pub fn __wanting(transport: T, config: &Config) -> Self {
                Self(Driver::wanting(transport, config))
            }

            /// Gives back the transport.
            pub fn release(self) -> T {
                self.0.release()
            }

            /// The settings that were last asked for. The chip holds them if [`Self::is_synced`].
            pub fn settings(&self) -> Settings {
                Settings(self.0.wanted())
            }

            /// Whether the chip is known to hold every register that the host sets.
            pub fn is_synced(&self) -> bool {
                self.0.is_synced()
            }

            #(#handles)*
        }

        #blocking_impl
        #async_impl
    }
}
