//! The keys under `rules` and `power_down`.

use super::declare::maps;
use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::collections::{Many, Tests};
use crate::syntax::optional::Opt;

maps! {
    /// A rule. Give `require` or `forbid`.
    struct Rule {
        /// The output modes in which it counts: all, and none, by default.
        modes: Opt<Many<String>>,
        /// The settings under which it counts.
        when: Opt<Tests>,
        /// Settings that must all hold.
        require: Opt<Tests>,
        /// Settings that must not all hold.
        forbid: Opt<Tests>,
        /// What to tell one who breaks it.
        message: At<String>,
    }

    /// One way in which the chip can be powered down.
    struct PowerDown {
        /// The settings under which it is.
        r#while: At<Tests>,
        /// The channels that stop: by default, the whole chip.
        channels: Opt<Many<String>>,
        /// How long it takes to wake, such as `50 us`. The driver waits for that.
        wake: Opt<Amount>,
    }
}
