//! The top of a part's code: its marker type, channels and constants, and then its driver.

use afe_runtime::describe::{Answer, Port};
use afe_runtime::embedded_hal::spi::{Phase, Polarity};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::driver;
use super::emitter::Emitter;
use super::imports::with_imports;
use super::tokens::{doc, ident, number};
use crate::emit::prose;
use crate::model::Part;

/// The runtime's marker traits that hold for this port.
fn abilities(port: &Port<'_>) -> impl Iterator<Item = &'static str> {
    let answers_on_data_pin = port.answer() == Some(Answer::SameFrame { two_way: true });
    let has_gate = port.sharing.is_some_and(|sharing| sharing.gate.is_some());
    let shares_without_gate = port.sharing.is_some() && !has_gate;
    let abilities = [
        ("HasSelect", port.has_select()),
        ("TakesBytes", port.fits_bytes()),
        ("ReadsSerially", port.reads_serially()),
        ("HasDataOut", port.reads_serially() && !answers_on_data_pin),
        ("ReadsOnBus", port.read_back_flag().is_some()),
        ("SharesByGate", has_gate),
        (
            "SharesBySelect",
            shares_without_gate && port.latch_clocks == 0,
        ),
    ];
    abilities
        .into_iter()
        .filter_map(|(name, holds)| holds.then_some(name))
}

fn spec(emitter: &Emitter<'_, '_>) -> TokenStream {
    let runtime = &emitter.runtime;
    let chip = emitter.part.chip;
    let image_bytes = number(chip.image_len());
    let flag_bytes = number(chip.flag_bytes());
    let period_bytes = number(3 * chip.clocks.len());
    let abilities = abilities(&chip.port).map(ident);
    let timing = emitter.part.pixel_side.as_ref().map(|_| {
        quote!(
            const TIMING: Option<&'static describe::pixel::Timing<'static>> = Some(timing::TIMING);
        )
    });
    quote! {
        /// Stands for this part in the runtime's generic types.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Spec {}

        impl Part for Spec {
            type Channel = Channel;
            const CHANNELS: &'static [Channel] = &Channel::ALL;
            const CHIP: &'static describe::Chip<'static> = description::CHIP;
            #timing
            type Image = [u8; #image_bytes];
            type Flags = [u8; #flag_bytes];
            type Periods = [u8; #period_bytes];
            const INIT: [u8; #image_bytes] = Settings::INIT.0;
        }

        #(impl #runtime::part::#abilities for Spec {})*
    }
}

fn channel_enum(emitter: &Emitter<'_, '_>) -> TokenStream {
    let channels = &emitter.part.channels;
    let derive_format = emitter.derive_format();
    let count = number(channels.len());
    let names: Vec<_> = channels.iter().map(|named| ident(&named.ident)).collect();
    let docs = channels
        .iter()
        .map(|named| doc(&format!("Channel `{}`.", named.name)));
    quote! {
        /// A channel, which has a gain and an offset of its own.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #derive_format
        pub enum Channel {
            #(#docs #names,)*
        }

        impl Channel {
            /// Every channel, in the order in which decoders put out samples.
            pub const ALL: [Self; #count] = [#(Self::#names),*];
        }
    }
}

/// The constant for the mode of an SPI controller. An `SpiDevice` hides which way its select goes,
/// so for a part that needs it high, the usual name is the one place where a build can warn.
fn spi_mode(emitter: &Emitter<'_, '_>) -> TokenStream {
    let runtime = &emitter.runtime;
    let spi = quote!(#runtime::embedded_hal::spi);
    let port = &emitter.part.chip.port;
    let polarity = u8::from(port.spi_mode().polarity == Polarity::IdleHigh);
    let phase = u8::from(port.spi_mode().phase == Phase::CaptureOnSecondTransition);
    let mode = format_ident!("MODE_{}", 2 * polarity + phase);
    if !port.needs_inverted_select() {
        return quote! {
            /// The mode for an SPI controller.
            pub const SPI_MODE: #spi::Mode = #spi::#mode;
        };
    }
    let warning = "this part's select is active high, and an `SpiDevice` drives its pin low \
        during a frame: give the device `wires::Inverted::new(pin)` or use `Latched`, and then \
        take `SPI_MODE_SELECT_HIGH`";
    quote! {
        /// The mode for an SPI controller.
        #[deprecated = #warning]
        pub const SPI_MODE: #spi::Mode = #spi::#mode;

        /// The mode for an SPI controller, on a board where the select is high during a frame.
        pub const SPI_MODE_SELECT_HIGH: #spi::Mode = #spi::#mode;
    }
}

fn max_serial_clock(part: &Part<'_>) -> TokenStream {
    let hz = number(part.max_serial_hz());
    let caution = (!part.chip.port.timing.bounds_clock())
        .then(|| doc("\nThe description gives no limit, so this is only a cautious rate."));
    quote! {
        /// The top rate for an SPI controller while the chip's clocks run at their top rates. For
        /// slower ones, see [`Clocks::max_serial_clock`].
        #caution
        pub const MAX_SERIAL_CLOCK: Hertz = Hertz::from_hz(#hz);
    }
}

fn clocks_function(part: &Part<'_>) -> TokenStream {
    let mut about = String::from(
        "Checks the rates of the clocks that the board gives the chip. A transport needs the \
         result.\n\n",
    );
    for clock in &part.clocks {
        let purpose = prose::inline(clock.doc.as_deref().unwrap_or("a clock."));
        about += &format!("`{}`: {purpose}\n\n", clock.ident);
    }
    about += "# Errors\nIf a rate is outside the part's limits.";
    let about = doc(&about);
    let rates: Vec<_> = part
        .clocks
        .iter()
        .map(|clock| ident(&clock.ident))
        .collect();
    quote! {
        #about
        pub const fn clocks(#(#rates: Hertz),*) -> Result<Clocks<Spec>, ClockError> {
            Clocks::<Spec>::new(&[#(#rates),*])
        }
    }
}

pub fn items(emitter: &Emitter<'_, '_>) -> TokenStream {
    let runtime = &emitter.runtime;
    let spec = spec(emitter);
    let channel_enum = channel_enum(emitter);
    let spi_mode = spi_mode(emitter);
    let max_serial_clock = max_serial_clock(emitter.part);
    let clocks_function = clocks_function(emitter.part);
    let driver = driver::items(emitter);
    let body = quote! {
        pub use #runtime as runtime;
        pub use self::settings::Settings;

        #spec
        #channel_enum

        /// [`Settings`] that break none of this part's rules.
        pub type Config = #runtime::Config<Spec>;

        #spi_mode
        #max_serial_clock
        #clocks_function
        #driver
    };
    with_imports(emitter, body, &[])
}
