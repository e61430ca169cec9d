//! A board as one module of Verilog-2005.
//!
//! Its fixed text is in the `.v` files here, which are templates.

mod text;

mod clocks;
mod ports;
mod samples;
mod serial;

use crate::emit::template::fill;
use crate::host::Circuit;

pub fn module_name(circuit: &Circuit<'_, '_>) -> String {
    text::identifier(&circuit.plan.board.named.name)
}

pub fn module(circuit: &Circuit<'_, '_>) -> String {
    let plan = circuit.plan;
    let names = ports::Names::new(plan);
    let parts = [
        ("about", ports::about(plan)),
        ("name", module_name(circuit)),
        ("ports", ports::list(plan, &names)),
        ("serial", serial::section(circuit, &names)),
        ("clocks", clocks::section(plan, &names)),
        ("samples", samples::section(plan)),
    ];
    fill(include_str!("module.v"), &parts)
}
