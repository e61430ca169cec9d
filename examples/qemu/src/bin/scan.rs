//! Programs three modelled chips and decodes their lines. QEMU exits with 0 if all is right.
#![no_std]
#![no_main]

use qemu::scan;

#[cortex_m_rt::entry]
fn main() -> ! {
    let outcome = scan::lm9823(false).and(scan::lm9810()).and(scan::ad9826());
    qemu::exit(outcome.is_some())
}
