//! Serial pins that are also pixel-bus pins.

use core::marker::PhantomData;

use super::Latched;
use crate::part::{Part, SharesByGate, SharesBySelect};

/// Who may be driving the shared pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Host,
    /// The host is sure to have let go.
    Chip,
    Unsure,
}

/// The pins of a [`Shared`] transport are freed by this gate pin.
#[derive(Debug)]
pub struct Gate<G>(pub(crate) G);

/// The pins of a [`Shared`] transport are freed by the select, for each frame.
#[derive(Debug)]
#[non_exhaustive]
pub struct Select;

/// A [`Latched`] transport that drives its pins only while the chip does not.
///
/// The shared pins must be [`Tristate`](super::wires::Tristate), and should start as inputs. Give
/// each a resistor to its idle level: at times no one drives them.
#[derive(Debug)]
pub struct Shared<P: Part, W, L, D, By> {
    pub(crate) port: Latched<P, W, L, D>,
    pub(crate) by: By,
    pub(crate) owner: Owner,
}

impl<P: SharesByGate, W, L, D, G> Shared<P, W, L, D, Gate<G>> {
    /// For a part whose pins are serial pins while `gate` is at one level.
    pub const fn gated(port: Latched<P, W, L, D>, gate: G) -> Self {
        Self {
            port,
            by: Gate(gate),
            owner: Owner::Unsure,
        }
    }

    /// Gives back the transport and the gate pin.
    pub fn release(self) -> (Latched<P, W, L, D>, G) {
        (self.port, self.by.0)
    }
}

impl<P: SharesBySelect, W, L, D> Shared<P, W, L, D, Select> {
    /// For a part whose pins are serial pins while it is selected.
    pub const fn selected(port: Latched<P, W, L, D>) -> Self {
        Self {
            port,
            by: Select,
            owner: Owner::Unsure,
        }
    }

    /// Gives back the transport.
    pub fn release(self) -> Latched<P, W, L, D> {
        self.port
    }
}

/// The chip has the shared pins and puts pixels on them.
///
/// This borrows the driver, so nothing can be programmed while it is in use.
#[derive(Debug)]
#[must_use = "hold this while pixels are captured, so that nothing programs the chip meanwhile"]
pub struct Streaming<'a, P, T, M> {
    pub(crate) transport: &'a mut T,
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
