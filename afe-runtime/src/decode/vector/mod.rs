//! Vector kernels. They follow the layout, whatever part it came from.
//!
//! Each 16-bit lane of an output vector *gathers* two bytes of its sample, by shuffling a few loads
//! of the input. Shifts and masks, the *terms*, then move the bits into place. A sample in more
//! bytes takes more gathers. Where the bus has lanes of its own, a multiplication first brings each
//! sample to the highest.
#![allow(unsafe_code, reason = "vector kernels")]
#![allow(
    dead_code,
    unused_variables,
    reason = "a processor without vectors uses only `Kernel::Scalar`"
)]

// In the order in which they build on each other.
mod as_bytes;
mod instructions;
mod tuning;

pub mod recipe;

mod batch;
mod gathering;
mod tables;
mod transpose;

mod walk;

mod pass;

mod shapes;

mod tiles;

mod job;

#[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
mod avx2;
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
mod neon;
#[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
mod vbmi;

pub mod kernel;
