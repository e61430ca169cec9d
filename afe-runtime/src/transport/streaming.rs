//! The time during which shared pins carry pixels.

use core::marker::PhantomData;

/// The chip has the shared pins and puts pixels on them.
///
/// This borrows the driver, so nothing can be programmed while it is in use.
#[derive(Debug)]
#[must_use = "hold this while pixels are captured, so that nothing programs the chip meanwhile"]
pub struct Streaming<'a, P, T, M> {
    transport: &'a mut T,
    part: PhantomData<(P, M)>,
}

impl<'a, P, T, M> Streaming<'a, P, T, M> {
    pub(crate) fn new(transport: &'a mut T) -> Self {
        Self {
            transport,
            part: PhantomData,
        }
    }
}

/// With this, the borrow lasts to the end of the scope, and not just to the value's last use.
impl<P, T, M> Drop for Streaming<'_, P, T, M> {
    fn drop(&mut self) {}
}

#[rustfmt::skip]
#[path = "blocking/streaming.rs"]
mod blocking;

mod asynch {
    use super::Streaming;
    use crate::error::Error;
    use crate::part::Part;
    use crate::transport::traits::Async;
    use crate::transport::traits::asynch::Shares;

    impl<P: Part, T: Shares<P>> Streaming<'_, P, T, Async> {
        /// Returns the gate pin to its serial level for `ns`, with no one driving the shared
        /// pins. Where the gate also marks lines, this ends one line and starts the next.
        ///
        /// # Errors
        /// If the HAL fails.
        pub async fn pulse_gate(&mut self, ns: u32) -> Result<(), Error<T::Error>> {
            self.transport.hold_off().await.map_err(Error::Transport)?;
            self.transport.pause(ns).await;
            self.transport.hand_over().await.map_err(Error::Transport)
        }

        /// Stops the stream now. If this value is only dropped, it stops at the next frame.
        ///
        /// # Errors
        /// If the HAL fails.
        pub async fn stop(self) -> Result<(), Error<T::Error>> {
            self.transport.hold_off().await.map_err(Error::Transport)
        }
    }
}
