//! What the programs that run under QEMU share.
#![no_std]

pub mod opaque;
pub mod scan;

use cortex_m_semihosting::debug;

/// Ends QEMU, with exit status 0 if `passed`.
pub fn exit(passed: bool) -> ! {
    loop {
        debug::exit(if passed {
            debug::EXIT_SUCCESS
        } else {
            debug::EXIT_FAILURE
        });
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(false)
}

/// Reserves as much RAM as a type takes, so that `size` reports it.
#[macro_export]
macro_rules! show_ram {
    ($type:ty) => {
        #[used]
        static RAM: [core::sync::atomic::AtomicU8; size_of::<$type>()] =
            [const { core::sync::atomic::AtomicU8::new(0) }; size_of::<$type>()];
        core::hint::black_box(&RAM);
    };
}
