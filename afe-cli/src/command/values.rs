//! Parsers for the values of flags.

use clap::builder::RangedI64ValueParser;

use afe_codegen::settings::amount;

/// For an amount above zero, such as `24MHz`, which it gives in its base unit.
pub fn amount_in(unit: &'static str) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| amount::positive(text, unit)
}

/// For a whole number above zero.
pub fn count() -> RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..)
}
