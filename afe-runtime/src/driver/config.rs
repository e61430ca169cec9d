//! Settings for a whole chip that are known to break no rule.

use crate::error::BrokenRule;
use crate::part::Part;

/// Settings for every register that break none of the part's rules.
///
/// Make one from a generated `Settings`: at compile time with [`config!`](crate::config), or at
/// run time with `Settings::check`. A driver's `apply` then sends what has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config<P: Part>(pub(super) P::Image);

impl<P: Part<Image = [u8; N]>, const N: usize> Config<P> {
    #[doc(hidden)]
    pub const fn check(image: [u8; N]) -> Result<Self, BrokenRule> {
        if let Some(rule) = P::CHIP.broken_rule(&image) {
            return Err(BrokenRule(rule.message));
        }
        if let Some(lock) = P::CHIP.blocking_lock(&image) {
            return Err(BrokenRule(lock.message));
        }
        Ok(Self(image))
    }
}

/// Turns constant `Settings` into a [`Config`]. If they break a rule the program does not
/// compile, and the rule's message is the error.
#[macro_export]
macro_rules! config {
    ($settings:expr) => {
        const {
            match $settings.check() {
                ::core::result::Result::Ok(config) => config,
                ::core::result::Result::Err(rule) => ::core::panic!("{}", rule.message()),
            }
        }
    };
}
