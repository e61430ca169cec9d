//! The descriptors of the serial port and of the clocks.

use afe_runtime::describe::{
    Answer, Clock, FrameFormat, Latch, Level, Pins, Port, Read, Run, Sharing, Timing,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::constants::Constants;
use super::literal::{hex, in_full, option, over_base, plain, slice, variant};
use super::setting::tests;
use super::units::{rate, time};
use crate::emit::rust::tokens::number;

pub fn clock(constants: &Constants<'_, '_>, clock: Clock<'_>) -> TokenStream {
    over_base!(
        clock,
        Clock {
            name: plain,
            min_hz: rate,
            max_hz: rate,
            min_period: |period| time(constants, period),
        }
    )
}

pub fn port(constants: &Constants<'_, '_>, port: Port<'_>) -> TokenStream {
    over_base!(
        port,
        Port {
            frame: frame_format,
            sample_on: |edge| variant("Edge", edge),
            clock_idle: level,
            latch: latch,
            latch_clocks: number,
            padding: plain,
            bursts: plain,
            timing: |limits| timing(constants, limits),
            read: |reads| option(reads, |reads| read(constants, reads)),
            sharing: |shares| option(shares, sharing),
            pins: pins,
        }
    )
}

fn frame_format(format: FrameFormat<'_>) -> TokenStream {
    over_base!(
        format,
        FrameFormat {
            width: number,
            address: |runs| slice(runs, run),
            data: |runs| slice(runs, run),
            ones: hex,
            read_flag: hex,
            fixed: hex,
        }
    )
}

fn run(run: Run) -> TokenStream {
    in_full!(
        run,
        Run {
            bit: number,
            width: number,
            at: number,
            lowest_first: plain,
        }
    )
}

fn level(level: Level) -> TokenStream {
    variant("Level", level)
}

fn latch(latch: Latch) -> TokenStream {
    let (kind, active) = match latch {
        Latch::Select(active) => (quote!(Select), level(active)),
        Latch::Pulse(active) => (quote!(Pulse), level(active)),
    };
    quote!(Latch::#kind(#active))
}

fn timing(constants: &Constants<'_, '_>, timing: Timing) -> TokenStream {
    let limit = |limit| time(constants, limit);
    over_base!(
        timing,
        Timing {
            clock_period: limit,
            clock_high: limit,
            clock_low: limit,
            data_setup: limit,
            data_hold: limit,
            select_setup: limit,
            latch_setup: limit,
            latch_hold: limit,
            latch_width: limit,
            read_delay: limit,
            bus_release: limit,
            gate_hold: limit,
        }
    )
}

fn read(constants: &Constants<'_, '_>, read: Read<'_>) -> TokenStream {
    over_base!(
        read,
        Read {
            answer: |place| answer(constants, place),
            needs: |needs| tests(constants, needs),
            echoes_writes: plain,
        },
        ["answer"]
    )
}

fn answer(constants: &Constants<'_, '_>, answer: Answer) -> TokenStream {
    match answer {
        Answer::SameFrame { two_way } => quote!(Answer::SameFrame { two_way: #two_way }),
        Answer::NextFrame { bus_pin } => {
            let bus_pin = option(bus_pin, number);
            quote!(Answer::NextFrame { bus_pin: #bus_pin })
        }
        Answer::PixelBus(flag) => {
            let flag = constants.bits(flag);
            quote!(Answer::PixelBus(#flag))
        }
    }
}

fn sharing(sharing: Sharing) -> TokenStream {
    over_base!(
        sharing,
        Sharing {
            gate: |gate| option(gate, level),
            latch: plain,
            optional: plain,
            starts_line: plain,
        }
    )
}

fn pins(pins: Pins<'_>) -> TokenStream {
    over_base!(
        pins,
        Pins {
            clock: plain,
            data: plain,
            latch: plain,
            data_out: plain,
            gate: plain,
        }
    )
}
