//! The traits of async transports. The transports in [`transport`](crate::transport) implement
//! them with the `async` feature.
//!
//! Dropping a future is safe: the registers that its frame may have reached count as unknown.
#![allow(
    async_fn_in_trait,
    reason = "as in embedded-hal-async, futures need not be `Send`"
)]
#![allow(
    clippy::duplicate_mod,
    reason = "blocking and async drivers share their source"
)]

#[cfg(feature = "async")]
use embedded_hal_async as hal;

use crate::Async as Io;

macro_rules! waits {
    ($($item:tt)*) => { $($item)* };
}

macro_rules! wait {
    ($call:expr) => {
        $call.await
    };
}

macro_rules! callback {
    ($($signature:tt)*) => { impl AsyncFnMut $($signature)* };
}

#[path = "io/calibration.rs"]
mod calibration;
#[cfg(feature = "async")]
#[path = "io/latched.rs"]
mod latched;
#[path = "io/read.rs"]
mod read;
#[cfg(feature = "async")]
#[path = "io/shared.rs"]
mod shared;
#[cfg(feature = "async")]
#[path = "io/spi.rs"]
mod spi;
#[path = "io/traits.rs"]
mod traits;
#[cfg(feature = "async")]
#[path = "io/wires.rs"]
mod wires;
#[path = "io/write.rs"]
mod write;

pub use traits::{PixelBus, Readable, Shares, Transport};
#[cfg(feature = "async")]
#[doc(hidden)]
pub use wires::{Listens, Wires};
