//! The descriptor of the whole chip, with its start-up steps, output modes and colour sequences.

use afe_runtime::describe::{Chip, Layout, Line, Mode, Paging, Piece, Recoding, Sequence, Step};
use proc_macro2::TokenStream;
use quote::quote;

use super::analog::{chain, quantity};
use super::constants::Constants;
use super::literal::{hex, in_full, option, over_base, plain, slice};
use super::port::{clock, port};
use super::setting::{field, lock, power_down, rule, slot, tests};
use super::units::{rate, time, words};
use crate::emit::rust::tokens::number;

pub fn chip(constants: &Constants<'_, '_>, chip: &Chip<'_>) -> TokenStream {
    over_base!(
        chip,
        Chip {
            name: plain,
            channels: |names| slice(names, plain),
            adc_bits: number,
            clocks: |all| slice(all, |one| clock(constants, one)),
            port: |one| port(constants, one),
            slots: |all| slice(all, |one| slot(constants, one)),
            paging: |found| option(found, |one| paging(constants, one)),
            stored: number,
            cell: number,
            write_order: |all| slice(all, |one| constants.slot(one)),
            joined: |all| slice(all, |one| field(constants, one)),
            startup: |all| slice(all, |one| step(constants, one)),
            power_down: |all| slice(all, |one| power_down(constants, one)),
            locks: |all| slice(all, |one| lock(constants, one)),
            rules: |all| slice(all, |one| rule(constants, one)),
            modes: |all| slice(all, |one| mode(constants, one)),
            sequences: |all| slice(all, |one| sequence(constants, one)),
            quantities: |all| slice(all, |one| quantity(constants, one)),
            chain: |found| option(found, |one| chain(constants, one)),
        }
    )
}

fn paging(constants: &Constants<'_, '_>, paging: Paging) -> TokenStream {
    in_full!(
        paging,
        Paging {
            number: |bits| constants.bits(bits),
            shift: number,
        }
    )
}

fn step(constants: &Constants<'_, '_>, step: Step) -> TokenStream {
    match step {
        Step::Write { address, value } => {
            let address = hex(address);
            let value = hex(value);
            quote!(Step::Write { address: #address, value: #value })
        }
        Step::Wait(wait) => {
            let wait = time(constants, wait);
            quote!(Step::Wait(#wait))
        }
        Step::Store { end } => {
            let end = number(end);
            quote!(Step::Store { end: #end })
        }
        Step::Trigger { slot, bits } => {
            let slot = constants.slot(slot);
            let bits = hex(bits);
            quote!(Step::Trigger { slot: #slot, bits: #bits })
        }
    }
}

fn mode(constants: &Constants<'_, '_>, mode: Mode<'_>) -> TokenStream {
    let field_and_step = |(bits, step)| {
        let field = constants.bits(bits);
        let step = words(step);
        quote!((#field, #step))
    };
    let clock_and_rate = |(index, hz)| {
        let clock = constants.clock(index);
        let rate = rate(hz);
        quote!((#clock, #rate))
    };
    over_base!(
        mode,
        Mode {
            name: plain,
            layout: layout,
            channels: |indexes| channels(constants, indexes),
            has_segments: plain,
            latency: |latency| option(latency, words),
            delay: |delay| option(delay, field_and_step),
            delays: |all| slice(all, words),
            max_clock: |limit| option(limit, clock_and_rate),
            read_back: |pieces| slice(pieces, piece),
        }
    )
}

fn channels(constants: &Constants<'_, '_>, indexes: &[u8]) -> TokenStream {
    slice(indexes, |index| constants.channel(index))
}

fn layout(layout: Layout<'_>) -> TokenStream {
    over_base!(
        layout,
        Layout {
            pins: number,
            words: number,
            starts: |starts| slice(starts, number),
            lanes: |lanes| slice(lanes, number),
            pieces: |pieces| slice(pieces, piece),
            recoding: recoding,
        },
        ["pins", "words", "starts"]
    )
}

fn recoding(recoding: Recoding) -> TokenStream {
    in_full!(
        recoding,
        Recoding {
            flip: hex,
            is_gray: plain,
        }
    )
}

fn piece(piece: Piece) -> TokenStream {
    in_full!(
        piece,
        Piece {
            word: number,
            pin: number,
            bit: number,
            width: number,
        }
    )
}

fn sequence(constants: &Constants<'_, '_>, sequence: Sequence<'_>) -> TokenStream {
    in_full!(
        sequence,
        Sequence {
            when: |when| tests(constants, when),
            lines: |lines| slice(lines, |one| line(constants, one)),
        }
    )
}

fn line(constants: &Constants<'_, '_>, line: Line<'_>) -> TokenStream {
    match line {
        Line::Fixed(indexes) => {
            let channels = channels(constants, indexes);
            quote!(Line::Fixed(#channels))
        }
        Line::Programmed {
            length,
            bias,
            pixels,
        } => {
            let length = constants.bits(length);
            let bias = number(bias);
            let pixels = slice(pixels, |bits| constants.bits(bits));
            quote!(Line::Programmed { length: #length, bias: #bias, pixels: #pixels })
        }
    }
}
