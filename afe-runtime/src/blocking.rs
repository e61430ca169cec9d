//! The traits of blocking transports. Implement [`Transport`] to reach a chip in a way that
//! [`transport`](crate::transport) does not offer, such as through an FPGA.

use embedded_hal as hal;

use crate::Blocking as Io;

/// The files under `io` are written once, as `async` code, and compiled here without the waiting.
macro_rules! waits {
    ($(
        $(#[$meta:meta])*
        $vis:vis async fn $name:ident $(<$($generic:ident: $bound:path),*>)? ($($argument:tt)*) -> $output:ty
        $(where $($bounded:ident: $limit:path),*)? { $($body:tt)* }
    )*) => {$(
        $(#[$meta])*
        $vis fn $name $(<$($generic: $bound),*>)? ($($argument)*) -> $output
        $(where $($bounded: $limit),*)? { $($body)* }
    )*};
    ($($(#[$meta:meta])* async fn $name:ident ($($argument:tt)*) -> $output:ty;)*) => {
        $($(#[$meta])* fn $name($($argument)*) -> $output;)*
    };
}

macro_rules! wait {
    ($call:expr) => {
        $call
    };
}

macro_rules! callback {
    ($($signature:tt)*) => { impl FnMut $($signature)* };
}

#[path = "io/calibration.rs"]
mod calibration;
#[path = "io/latched.rs"]
mod latched;
#[path = "io/read.rs"]
mod read;
#[path = "io/shared.rs"]
mod shared;
#[path = "io/spi.rs"]
mod spi;
#[path = "io/traits.rs"]
mod traits;
#[path = "io/wires.rs"]
mod wires;
#[path = "io/write.rs"]
mod write;

pub use traits::{PixelBus, Readable, Shares, Transport};
#[doc(hidden)]
pub use wires::{Listens, Wires};
