//! A law `(a * n + b) / (c * n + d)` fits 64-bit integers, and has no pole in its field's range.

use afe_runtime::describe::{Field, Law};

use crate::check::checker::Checker;
use crate::diagnostic::Span;
use crate::number::{Fraction, gcd};

/// The message for anything in a quantity that its integers cannot hold.
pub const TOO_LARGE: &str =
    "these numbers are too large, or have too many digits: amounts go up to 2147 V, V/V or dB";

/// The numbers of a law, by the letters that the description gives them.
#[derive(Clone, Copy)]
pub struct Coefficients<T> {
    pub a: T,
    pub b: T,
    pub c: T,
    pub d: T,
}

impl Coefficients<Fraction> {
    /// The same law in the smallest integers, with its amounts times ten to the power `exponent`.
    /// `None` on overflow.
    fn to_integers(self, exponent: i32) -> Option<Coefficients<i64>> {
        let fractions = [
            self.a.shifted(exponent)?,
            self.b.shifted(exponent)?,
            self.c,
            self.d,
        ];
        let mut denominator = 1;
        for Fraction { bottom, .. } in fractions {
            denominator = (denominator / gcd(denominator, bottom)).checked_mul(bottom)?;
        }
        let mut numerators = Vec::new();
        for Fraction { top, bottom } in fractions {
            numerators.push(top.checked_mul(denominator / bottom)?);
        }
        let common_factor = numerators.iter().copied().fold(0, gcd).max(1);
        let reduced = |index: usize| i64::try_from(numerators[index] / common_factor).ok();
        Some(Coefficients {
            a: reduced(0)?,
            b: reduced(1)?,
            c: reduced(2)?,
            d: reduced(3)?,
        })
    }
}

impl Coefficients<i64> {
    fn dividend(self, number: i64) -> i64 {
        self.a * number + self.b
    }

    fn divisor(self, number: i64) -> i64 {
        self.c * number + self.d
    }

    /// Whether both halves can be worked out for every number as far as `reach` from zero.
    fn fits(self, reach: i64) -> bool {
        let largest = |slope: i64, base: i64| {
            let rise = slope.checked_abs()?.checked_mul(reach)?;
            rise.checked_add(base.checked_abs()?)
        };
        largest(self.a, self.b).is_some() && largest(self.c, self.d).is_some()
    }
}

/// Scales a law to integers, and checks it over the numbers that `field` can hold.
pub fn rational<'a>(
    cx: &mut Checker<'a>,
    given: Coefficients<Fraction>,
    span: Span,
    field: Field<'_>,
    exponent: i32,
) -> Option<Law<'a>> {
    let (low, high) = field.coding.range(field.width());
    let reach = low.abs().max(high.abs());
    let Some(law) = given.to_integers(exponent).filter(|law| law.fits(reach)) else {
        return cx.fail(span, TOO_LARGE);
    };

    let keeps_sign = law.divisor(low).signum() * law.divisor(high).signum() == 1;
    if !keeps_sign {
        let message = format!("this law divides by zero between {low} and {high}");
        return cx.fail(span, message);
    }
    // With no pole between them, the amounts are largest at the ends.
    for number in [low, high] {
        let amount = law.dividend(number) / law.divisor(number);
        cx.require(amount.unsigned_abs() < i32::MAX as u64, span, TOO_LARGE)?;
    }
    let Coefficients { a, b, c, d } = law;
    Some(Law::Rational { a, b, c, d })
}
