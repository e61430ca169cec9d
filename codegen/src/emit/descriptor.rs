//! The runtime's descriptors, spelled as constants. `afe` runs on the very values spelled here.

use afe_runtime::describe::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, hex, ident, module_doc, number};

/// A value as a constant expression.
trait Spell {
    fn spell(&self) -> TokenStream;
}

macro_rules! spell {
    ($($type:ty => |$this:ident| $tokens:expr;)*) => {$(
        impl Spell for $type {
            fn spell(&self) -> TokenStream {
                let $this = self;
                $tokens
            }
        }
    )*};
}

/// `Type::new(a, b)` or `Type::Variant(a, b)`.
macro_rules! call {
    ($($path:ident)::+ ($($argument:expr),*)) => {{
        let arguments = [$($argument.spell()),*];
        quote!($($path)::+ (#(#arguments),*))
    }};
}

/// `Type { a, b }`, with each field from the variable of its name.
macro_rules! braces {
    ($($path:ident)::+ { $($field:ident),* }) => {{
        let fields = [$({ let value = $field.spell(); quote!($field: #value) }),*];
        quote!($($path)::+ { #(#fields),* })
    }};
}

/// A struct with the fields that differ from its `BASE`. The pattern lists every field, so one that
/// is added to the runtime and forgotten here does not compile.
macro_rules! based {
    ($($type:ident $(<$life:lifetime>)? { $($field:ident $(as $style:ident)?),* })*) => {$(
        impl Spell for $type $(<$life>)? {
            fn spell(&self) -> TokenStream {
                let $type { $($field),* } = self;
                let base = $type::BASE;
                let fields = [$({
                    let [value, usual] = [$field, &base.$field].map(|value| $($style)?(*value).spell());
                    (!same(&value, &usual)).then(|| quote!($field: #value,))
                }),*];
                quote!($type { #(#fields)* ..$type::BASE })
            }
        }
    )*};
}

/// Whether a value is spelled as the usual one, which is short.
fn same(value: &TokenStream, usual: &TokenStream) -> bool {
    value.to_string() == usual.to_string()
}

struct Hex<T>(T);

spell! {
    u8 => |this| number(*this);
    u16 => |this| number(*this);
    u32 => |this| if *this == u32::MAX { quote!(u32::MAX) } else { number(*this) };
    u64 => |this| number(*this);
    usize => |this| number(*this);
    i32 => |this| number(*this);
    i64 => |this| number(*this);
    bool => |this| quote!(#this);
    &str => |this| quote!(#this);
    Hex<u32> => |this| proc_macro2::TokenTree::from(hex(this.0)).into();
    Hex<u64> => |this| proc_macro2::TokenTree::from(hex(this.0)).into();
    Hex<Option<u32>> => |this| this.0.map(Hex).spell();
    Level => |this| word("Level", this);
    Edge => |this| word("Edge", this);
    Coding => |this| word("Coding", this);
    Unit => |this| word("Unit", this);
    Bits => |this| match this.width {
        0 => quote!(Bits::NONE),
        width => call!(Bits::new(this.slot, this.shift + width - 1, this.shift)),
    };
    Field<'_> => |this| call!(Field::new(this.pieces, this.coding));
    Test<'_> => |this| call!(Test::new(this.bits, this.codes));
    End => |this| {
        let End { nominal, real } = this;
        braces!(End { nominal, real })
    };
    Hex<u16> => |this| proc_macro2::TokenTree::from(hex(this.0)).into();
    Piece => |this| call!(Piece::new(this.bit + this.width - 1, this.bit, this.word, this.pin));
    Sequence<'_> => |this| call!(Sequence::new(this.when, this.lines));
    Term<'_> => |this| call!(Term::new(this.fields, this.law));
    Spread => |this| call!(Spread::new(this.min, this.typical, this.max));
    Run => |this| {
        let (high, low) = (this.bit + this.width - 1, this.bit);
        if this.lowest_first { call!(Run::new(low, high, this.at)) } else { call!(Run::new(high, low, this.at)) }
    };
    Latch => |this| match this {
        Latch::Select(level) => call!(Latch::Select(level)),
        Latch::Pulse(level) => call!(Latch::Pulse(level)),
    };
    Time => |this| match this {
        Time::Picos(picos) => call!(Time::Picos(picos)),
        Time::Cycles { count, clock } => braces!(Time::Cycles { count, clock }),
    };
    Answer => |this| match this {
        Answer::SameFrame { two_way } => braces!(Answer::SameFrame { two_way }),
        Answer::NextFrame { bus_pin } => braces!(Answer::NextFrame { bus_pin }),
        Answer::PixelBus(flag) => call!(Answer::PixelBus(flag)),
    };
    Access => |this| match this {
        Access::Broadcast { first, count } => braces!(Access::Broadcast { first, count }),
        plain => word("Access", plain),
    };
    Step => |this| match *this {
        Step::Write { address, value } => {
            let (address, value) = (Hex(address), Hex(value));
            braces!(Step::Write { address, value })
        }
        Step::Wait(time) => call!(Step::Wait(time)),
    };
    Line<'_> => |this| match this {
        Line::Fixed(channels) => call!(Line::Fixed(channels)),
        Line::Programmed { length, bias, pixels } => braces!(Line::Programmed { length, bias, pixels }),
    };
    Law<'_> => |this| match this {
        Law::Rational { a, b, c, d } => braces!(Law::Rational { a, b, c, d }),
        Law::Table(table) => call!(Law::Table(table)),
    };
    Source => |this| match this {
        Source::One => quote!(Source::One),
        Source::Quantity(index) => call!(Source::Quantity(index)),
        Source::Term(index, term) => call!(Source::Term(index, term)),
    };
    Stage => |this| match this {
        Stage::Add(source, spread) => call!(Stage::Add(source, spread)),
        Stage::Multiply(source, spread) => call!(Stage::Multiply(source, spread)),
        Stage::Stretch { source, lowest, highest } => braces!(Stage::Stretch { source, lowest, highest }),
        Stage::Convert(source, spread) => call!(Stage::Convert(source, spread)),
    };
}

/// A variant with no fields.
fn word(name: &str, variant: &impl std::fmt::Debug) -> TokenStream {
    let (name, variant) = (ident(name), ident(&format!("{variant:?}")));
    quote!(#name::#variant)
}

impl<T: Spell> Spell for &[T] {
    fn spell(&self) -> TokenStream {
        let items = self.iter().map(T::spell);
        quote!(&[#(#items),*])
    }
}

impl<T: Spell> Spell for Option<T> {
    fn spell(&self) -> TokenStream {
        self.as_ref()
            .map_or(quote!(None), |value| call!(Some(value)))
    }
}

impl<A: Spell, B: Spell> Spell for (A, B) {
    fn spell(&self) -> TokenStream {
        let (a, b) = (self.0.spell(), self.1.spell());
        quote!((#a, #b))
    }
}

based! {
    Chip<'_> {
        name, channels, adc_bits, clocks, port, slots, stored, cell, write_order, joined, startup, power_down,
        locks, rules, modes, sequences, quantities, chain
    }
    Clock<'_> { name, min_hz, max_hz, min_period }
    PowerDown<'_> { when, channels as Hex, wake }
    Port<'_> { frame, sample_on, clock_idle, latch, latch_clocks, padding, timing, read, sharing, pins }
    FrameFormat<'_> { width, address, data, ones as Hex, read_flag as Hex, fixed as Hex }
    Timing {
        clock_period, clock_high, clock_low, data_setup, data_hold, select_setup, latch_setup, latch_hold,
        latch_width, read_delay, bus_release, gate_hold
    }
    Read<'_> { answer, needs, echoes_writes }
    Sharing { gate, latch, optional, starts_line }
    Pins<'_> { clock, data, latch, data_out, gate }
    Slot<'_> {
        name, address as Hex, access, init as Hex, reset as Hex, reset_unknown as Hex, fields as Hex, fixed as Hex,
        volatile as Hex, self_clearing as Hex, resets_on as Hex, restarts_sequence, allowed
    }
    Lock<'_> { first, count, when, message }
    Rule<'_> { modes as Hex, when, require, message }
    Mode<'_> { name, layout, channels, latency, delay, max_clock, read_back }
    Layout<'_> { pins, words, starts, pieces }
    Quantity<'_> { name, unit, product, terms }
    Chain<'_> { stages, gain, offset, noise, black_loop }
    BlackLoop<'_> { when, target, pixels, share }
}

pub fn module(emitter: &Emitter<'_, '_>) -> TokenStream {
    let runtime = &emitter.runtime;
    let about = module_doc("The description, as the runtime reads it.");
    let chip = emitter.part.chip.spell();
    quote! {
        #about
        #![allow(clippy::needless_update, reason = "`BASE` also fills the fields of later runtimes")]

        #[allow(clippy::wildcard_imports, reason = "nothing else is in this module")]
        use #runtime::describe::*;

        pub const CHIP: &Chip<'static> = &#chip;
    }
}
