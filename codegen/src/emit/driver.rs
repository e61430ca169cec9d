//! The top of a part's code: its marker type, channels, constants and driver.

use afe_runtime::describe::{Access, Answer, Port};
use afe_runtime::embedded_hal::spi::{Phase, Polarity};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::imports::with_imports;
use super::settings::{joined_parts, quantity_parts};
use super::{Emitter, doc, element, hex, ident, number, prose};
use crate::model::{Register, Role};
use crate::names;

const REFUSED: &str = "# Errors\nIf the result would break a rule or rests on a register that is not known, in \
    which case nothing is sent; or if the HAL fails.";

/// What differs between the blocking and the async methods.
struct Io {
    marker: TokenStream,
    traits: TokenStream,
    new: TokenStream,
    callback: TokenStream,
    r#async: TokenStream,
    r#await: TokenStream,
}

fn abilities(port: &Port<'_>) -> impl Iterator<Item = &'static str> {
    let serial = port.reads_serially();
    let abilities = [
        ("HasSelect", port.has_select()),
        ("TakesBytes", port.fits_bytes()),
        ("ReadsSerially", serial),
        (
            "HasDataOut",
            serial && port.answer() != Some(Answer::SameFrame { two_way: true }),
        ),
        ("ReadsOnBus", port.read_back_flag().is_some()),
        (
            "SharesByGate",
            port.sharing.is_some_and(|sharing| sharing.gate.is_some()),
        ),
        (
            "SharesBySelect",
            port.sharing.is_some_and(|sharing| sharing.gate.is_none()) && port.latch_clocks == 0,
        ),
    ];
    abilities
        .into_iter()
        .filter_map(|(name, has)| has.then_some(name))
}

fn spec(emitter: &Emitter<'_, '_>) -> TokenStream {
    let (part, format) = (emitter.part, emitter.format_derive());
    let chip = part.chip;
    let runtime = &emitter.runtime;
    let [image, flags, periods] = [
        chip.image_len(),
        chip.flag_count().div_ceil(8),
        3 * chip.clocks.len(),
    ]
    .map(number);
    let abilities = abilities(&chip.port).map(ident);
    let names: Vec<_> = part
        .channels
        .iter()
        .map(|channel| ident(&channel.ident))
        .collect();
    let docs = part
        .channels
        .iter()
        .map(|channel| doc(&format!("Channel `{}`.", channel.name)));
    let count = number(names.len());
    quote! {
        /// Stands for this part in the runtime's generic types.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Spec {}

        impl Part for Spec {
            type Channel = Channel;
            const CHANNELS: &'static [Channel] = &Channel::ALL;
            const CHIP: &'static describe::Chip<'static> = description::CHIP;
            type Image = [u8; #image];
            type Flags = [u8; #flags];
            type Periods = [u8; #periods];
            const INIT: [u8; #image] = Settings::INIT.0;
        }

        #(impl #runtime::part::#abilities for Spec {})*

        /// A channel, which has a gain and an offset of its own.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #format
        pub enum Channel { #(#docs #names,)* }

        impl Channel {
            /// Every channel, in the order in which decoders put out samples.
            pub const ALL: [Self; #count] = [#(Self::#names),*];
        }

        /// [`Settings`] that break none of this part's rules.
        pub type Config = #runtime::Config<Spec>;
    }
}

/// The constant for the mode of an SPI controller. An `SpiDevice` hides which way its select goes,
/// so for a part that needs it high, the usual name is the one place where a build can warn.
fn spi_mode(emitter: &Emitter<'_, '_>) -> TokenStream {
    let runtime = &emitter.runtime;
    let port = &emitter.part.chip.port;
    let polarity = u8::from(port.spi_mode().polarity == Polarity::IdleHigh);
    let phase = u8::from(port.spi_mode().phase == Phase::CaptureOnSecondTransition);
    let mode = format_ident!("MODE_{}", 2 * polarity + phase);
    let definition = quote!(#runtime::embedded_hal::spi::Mode = #runtime::embedded_hal::spi::#mode);
    let warning = port.needs_inverted_select().then(|| {
        let note = "this part's select is active high, and an `SpiDevice` drives its pin low during a frame: \
            give the device `wires::Inverted::new(pin)` or use `Latched`, and then take `SPI_MODE_SELECT_HIGH`";
        quote!(#[deprecated = #note])
    });
    let explicit = warning.is_some().then(|| {
        quote! {
            /// The mode for an SPI controller, on a board where the select is high during a frame.
            pub const SPI_MODE_SELECT_HIGH: #definition;
        }
    });
    quote! {
        /// The mode for an SPI controller.
        #warning
        pub const SPI_MODE: #definition;
        #explicit
    }
}

fn constants(emitter: &Emitter<'_, '_>) -> TokenStream {
    let part = emitter.part;
    let spi_mode = spi_mode(emitter);
    let hz = number(part.max_serial_hz());
    let caution = (!part.chip.port.timing.bounds_clock())
        .then(|| doc("\nThe description gives no limit, so this is only a cautious rate."));
    let names: Vec<_> = part
        .clocks
        .iter()
        .map(|clock| ident(&clock.ident))
        .collect();
    let each = part.clocks.iter().map(|clock| {
        format!(
            "`{}`: {}\n\n",
            clock.ident,
            prose::inline(clock.doc.as_deref().unwrap_or("a clock."))
        )
    });
    let about = doc(&format!(
        "Checks the rates of the clocks that the board gives the chip. A transport needs the result.\n\n{}# Errors\nIf a rate is outside the part's limits.",
        each.collect::<String>()
    ));
    quote! {
        #spi_mode

        /// The top rate for an SPI controller while the chip's clocks run at their top rates. For
        /// slower ones, see [`Clocks::max_serial_clock`].
        #caution
        pub const MAX_SERIAL_CLOCK: Hertz = Hertz::from_hz(#hz);

        #about
        pub const fn clocks(#(#names: Hertz),*) -> Result<Clocks<Spec>, ClockError> { Clocks::<Spec>::new(&[#(#names),*]) }
    }
}

fn handle(emitter: &Emitter<'_, '_>, register: &Register) -> Option<TokenStream> {
    let (name, method) = (
        ident(register.type_name.as_ref()?),
        ident(&register.named.ident),
    );
    let (access, can) = match register.access {
        Access::ReadWrite => ("ReadWrite", "`write`, `modify` or `read` it."),
        Access::WriteOnly => ("WriteOnly", "`write` or `modify` it."),
        Access::ReadOnly => ("ReadOnly", "`read` it."),
        Access::Command | Access::Broadcast { .. } => ("Command", "`write` it."),
    };
    let ours = format!("The register `{}`: {can}", register.named.name);
    let about = doc(&emitter.described(
        &register.named.doc,
        &ours,
        &["registers", &register.named.name],
    ));
    let ((parameter, slot), access) = (element(register), ident(access));
    Some(quote! {
        #about
        pub fn #method(&mut self #parameter) -> Handle<'_, T, M, registers::#name, access::#access> { self.0.handle(#slot) }
    })
}

/// The methods that send a command register with no fields, or a self-clearing bit.
fn commands(
    emitter: &Emitter<'_, '_>,
    register: &Register,
    Io {
        r#async, r#await, ..
    }: &Io,
) -> TokenStream {
    let (parameter, slot) = element(register);
    let path = ["registers", &register.named.name];
    let whole = (register.access == Access::Command && register.type_name.is_none()).then(|| {
        let value = hex(emitter.part.chip.slots[register.first_slot].init);
        (&register.named, path.to_vec(), quote!(write(#slot, #value)))
    });
    let bits = register
        .fields
        .iter()
        .filter(|field| field.role == Role::Trigger)
        .map(|field| {
            let mask = hex(field.mask());
            (
                &field.named,
                [&path[..], &["fields", &field.named.name]].concat(),
                quote!(trigger(#slot, #mask)),
            )
        });
    let methods = whole.into_iter().chain(bits).map(|(named, path, call)| {
        let about = emitter.described(&named.doc, &format!("Sends the command `{}`.", named.name), &path);
        let (about, method) = (doc(&format!("{about}\n\n{REFUSED}")), ident(&named.ident));
        quote!(#about pub #r#async fn #method(&mut self #parameter) -> Result<(), Error<T::Error>> { self.0.#call #r#await })
    });
    methods.collect()
}

fn setters(
    emitter: &Emitter<'_, '_>,
    Io {
        r#async, r#await, ..
    }: &Io,
) -> TokenStream {
    let part = emitter.part;
    let joined = part.registers.joined.iter().enumerate().map(|(index, joined)| {
        let ((kind, amount), index, named) = (joined_parts(joined), number(index), &joined.named);
        let about = emitter.described(
            &named.doc,
            "Writes each register that holds a piece of it.",
            &["joined", &named.name],
        );
        let (about, method, rust_type) = (
            doc(&format!("{about}\n\n{REFUSED}")),
            ident(&names::prefixed("set", &named.name)),
            kind.rust_type(),
        );
        let amount = amount.into_iter().take_while(|token| token.to_string() != "as");
        quote! {
            #about
            pub #r#async fn #method(&mut self, value: #rust_type) -> Result<(), Error<T::Error>> {
                self.0.set_field(&description::CHIP.joined[#index], #(#amount)*.into()) #r#await
            }
        }
    });
    let quantities = part.chip.quantities.iter().zip(&part.quantities).enumerate().map(|(index, (quantity, model))| {
        let ((unit, parameter, channel), (low, high), named) = (quantity_parts(quantity), quantity.range(), &model.named);
        let (low, high) = (quantity.unit.display(low), quantity.unit.display(high));
        let ours = format!("Sets the codes nearest to `target`, from {low} to {high}, and returns what they give.");
        let about = emitter.described(&named.doc, &ours, &["quantities", &named.name]);
        let about = doc(&format!("{about}\n\n# Errors\nIf `target` is out of range, or as a register's `modify`."));
        let (method, index) = (ident(&named.ident), number(index));
        quote! {
            #about
            pub #r#async fn #method(&mut self #parameter, target: impl Into<#unit>) -> Result<#unit, Error<T::Error>> {
                self.0.set_quantity(#index, #channel, target.into().micro()) #r#await .map(#unit::from_micro)
            }
        }
    });
    joined.chain(quantities).collect()
}

fn io_methods(emitter: &Emitter<'_, '_>, io: &Io) -> TokenStream {
    let (
        part,
        Io {
            marker,
            traits,
            new,
            callback,
            r#async,
            r#await,
        },
    ) = (emitter.part, io);
    let (name, port, refused) = (ident(&part.named.ident), &part.chip.port, doc(REFUSED));
    let needs = if port.sharing.is_some_and(|sharing| !sharing.optional) {
        quote!(Shares)
    } else {
        quote!(Transport)
    };
    let set_mode = (!part.modes.is_empty()).then(|| {
        quote! {
            /// Chooses an output mode from [`modes`] and sets the fields that it and its rules need. From
            /// then on a write that would put the chip in another mode is refused.
            ///
            #refused
            pub #r#async fn set_mode<D: Mode<Spec>>(&mut self) -> Result<(), Error<T::Error>> { self.0.set_mode::<D>() #r#await }
        }
    });
    let verify = port.read.map(|_| {
        quote! {
            /// Reads back every register that the host sets, and compares it with the shadow.
            ///
            /// # Errors
            /// Names each register that differs; or the chip could not be read.
            pub #r#async fn verify(&mut self) -> Result<(), VerifyError<Spec, T::Error>> where T: #traits::Readable<Spec> {
                self.0.verify() #r#await
            }
        }
    });
    let stream = port.sharing.map(|_| {
        let bound = port.sharing.filter(|sharing| sharing.optional).map(|_| quote!(where T: #traits::Shares<Spec>));
        quote! {
            /// Gives the shared pins to the chip, which then puts pixels on them.
            ///
            /// # Errors
            /// If the HAL fails.
            pub #r#async fn stream(&mut self) -> Result<Streaming<'_, Spec, T, #marker>, Error<T::Error>> #bound {
                self.0.stream() #r#await
            }
        }
    });
    let calibrate = part.chip.chain.map(|_| {
        quote! {
            /// Finds and sets each channel's gain and offset, and returns how many lines that took.
            /// `capture` takes one line in the light asked for, and adds its samples to the levels.
            ///
            /// # Errors
            /// If the goal cannot be met, in which case the earlier settings are put back; or if
            /// `capture` or the HAL fails.
            pub #r#async fn calibrate<E>(
                &mut self,
                goal: Goal,
                capture: impl #callback(&mut Self, Light, &mut Levels<Spec>) -> Result<(), E>,
            ) -> Result<usize, CalibrationError<Channel, T::Error, E>> {
                Driver::<Spec, T, #marker>::calibrate(self, |afe| &mut afe.0, goal, capture) #r#await
            }
        }
    });
    let commands = part
        .registers
        .in_address_order(part.chip)
        .map(|register| commands(emitter, register, io));
    let setters = setters(emitter, io);
    quote! {
        impl<T: #traits::#needs<Spec>> #name<T, #marker> {
            /// Takes a transport. Nothing is sent, and no register is known, until `init`.
            pub const fn #new(transport: T) -> Self { Self(Driver::new(transport)) }

            /// Runs the start-up sequence, and writes [`Settings::INIT`] to every register.
            ///
            /// # Errors
            /// If the HAL fails.
            pub #r#async fn init(&mut self) -> Result<(), Error<T::Error>> { self.0.init() #r#await }

            /// Runs the start-up sequence, and writes the present settings to every register. This
            /// mends a failed frame, a reset or a loss of power.
            ///
            /// # Errors
            /// If the HAL fails.
            pub #r#async fn resync(&mut self) -> Result<(), Error<T::Error>> { self.0.resync() #r#await }

            /// Sends each register that the chip is not known to hold already.
            ///
            /// # Errors
            /// If a clock is too fast for the output mode, or the HAL fails.
            pub #r#async fn apply(&mut self, config: &Config) -> Result<(), Error<T::Error>> { self.0.apply(config) #r#await }

            #set_mode
            #(#commands)*
            #setters
            #calibrate
            #verify
            #stream
        }
    }
}

pub fn root(emitter: &Emitter<'_, '_>) -> TokenStream {
    let part = emitter.part;
    let (name, spec, constants) = (ident(&part.named.ident), spec(emitter), constants(emitter));
    let runtime = &emitter.runtime;
    let about = doc(&format!(
        "Drives one {} through the transport `T`, and keeps a shadow copy of its registers.\n\n`new` makes a \
         blocking driver, and `new_async` one whose calls are `async`.",
        prose::inline(&part.title())
    ));
    let handles = part
        .registers
        .in_address_order(part.chip)
        .filter_map(|register| handle(emitter, register));
    let none = TokenStream::new;
    let methods = [
        Io {
            marker: quote!(Blocking),
            traits: quote!(blocking),
            new: quote!(new),
            callback: quote!(FnMut),
            r#async: none(),
            r#await: none(),
        },
        Io {
            marker: quote!(Async),
            traits: quote!(asynch),
            new: quote!(new_async),
            callback: quote!(AsyncFnMut),
            r#async: quote!(async),
            r#await: quote!(.await),
        },
    ];
    let methods = methods.iter().map(|io| io_methods(emitter, io));
    let body = quote! {
        pub use #runtime as runtime;
        pub use self::settings::Settings;

        #spec
        #constants

        #about
        #[derive(Debug)]
        pub struct #name<T, M = Blocking>(Driver<Spec, T, M>);

        impl<T, M> #name<T, M> {
            /// Gives back the transport.
            pub fn release(self) -> T { self.0.release() }

            /// The settings that were last asked for. The chip holds them if [`Self::is_synced`].
            pub fn settings(&self) -> Settings { Settings(self.0.wanted()) }

            /// Whether the chip is known to hold every register that the host sets.
            pub fn is_synced(&self) -> bool { self.0.is_synced() }

            #(#handles)*
        }

        #(#methods)*
    };
    with_imports(emitter, body, &[])
}
