//! As `scan`, with a register upset. It must fail, which shows that `scan` can.
#![no_std]
#![no_main]

#[cortex_m_rt::entry]
fn main() -> ! {
    qemu::exit(qemu::scan::lm9823(true).is_some())
}
