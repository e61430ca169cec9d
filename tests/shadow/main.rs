//! The shadow is never wrong: on every kind of port and every transport, whichever step of a call
//! is cut, and whichever call comes next.

mod calls;
mod erased;
mod property;
mod wirings;

afe_macros::chip!("shadow/ports.yaml");

macro_rules! each_port {
    ($($part:ident: $($wiring:ident),*;)*) => {
        mod holds {$(
            #[test]
            fn $part() {
                $(crate::wirings::$wiring::<crate::$part::Spec>();)*
            }
        )*}
    };
}

each_port! {
    select_low_exact_own: two_way, bus, spi;
    select_low_exact_gate: pins, bus, gated;
    select_low_exact_latch: pins, bus, spi, gated;
    select_low_exact_select: selected, read_back;
    select_low_padded_own: pins, bus;
    select_low_padded_gate: pins, bus, spi, gated;
    select_low_padded_latch: pins, bus, gated;
    select_low_padded_select: selected, read_back;
    select_high_exact_own: two_way, bus;
    select_high_exact_gate: pins, bus, spi, gated;
    select_high_exact_latch: pins, bus, gated;
    select_high_exact_select: selected, read_back;
    select_high_padded_own: pins, bus, spi;
    select_high_padded_gate: pins, bus, gated;
    select_high_padded_latch: pins, bus, spi, gated;
    select_high_padded_select: selected, read_back;
    pulse_low_exact_own: two_way, bus;
    pulse_low_exact_gate: pins, bus, gated;
    pulse_low_exact_latch: pins, bus, gated;
    pulse_low_padded_own: pins, bus;
    pulse_low_padded_gate: pins, bus, gated;
    pulse_low_padded_latch: pins, bus, gated;
    pulse_high_exact_own: two_way, bus;
    pulse_high_exact_gate: pins, bus, gated;
    pulse_high_exact_latch: pins, bus, gated;
    pulse_high_padded_own: pins, bus;
    pulse_high_padded_gate: pins, bus, gated;
    pulse_high_padded_latch: pins, bus, gated;
}
