//! Numbers and amounts, as datasheets write them. Errors are sentences for the user.

/// Makes pasted minus signs and spaces plain.
fn plain(text: &str) -> String {
    let plain = |char| match char {
        '−' | '–' | '‐' | '‑' | '‒' | '－' => '-',
        '\u{A0}' | '\u{2009}' | '\u{202F}' => ' ',
        other => other,
    };
    text.chars()
        .map(plain)
        .collect::<String>()
        .trim()
        .to_owned()
}

/// Splits off a sign, and says whether it is a minus.
fn signed(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest.trim_start()),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// `98`, `0x62`, `62h`, `0b0110_0010`, `01100010b` or `0o142`, perhaps with a sign.
pub fn integer(text: &str) -> Result<i128, String> {
    let lower = plain(text).to_ascii_lowercase();
    let (negative, body) = signed(&lower);
    let (radix, digits) = (body.strip_prefix("0x").map(|digits| (16, digits)))
        .or_else(|| body.strip_suffix('h').map(|digits| (16, digits)))
        .or_else(|| {
            body.strip_prefix("0b")
                .filter(|digits| !digits.is_empty())
                .map(|digits| (2, digits))
        })
        .or_else(|| body.strip_prefix("0o").map(|digits| (8, digits)))
        .or_else(|| body.strip_suffix('b').map(|digits| (2, digits)))
        .unwrap_or((10, body));
    let bare = digits.replace(['_', ' '], "");
    if bare.is_empty() || !bare.chars().all(|char| char.is_digit(radix)) {
        return Err(format!(
            "`{text}` is not a whole number such as `98`, `0x62`, `62h` or `0b0110_0010`"
        ));
    }
    if radix == 10 && (digits.contains(' ') || (bare.len() > 1 && bare.starts_with('0'))) {
        let binary = if bare.chars().all(|char| char.is_digit(2)) {
            format!("`0b{bare}`, ")
        } else {
            String::new()
        };
        let decimal = Some(bare.trim_start_matches('0'))
            .filter(|rest| !rest.is_empty())
            .unwrap_or("0");
        return Err(format!(
            "the base of `{text}` is not clear; write {binary}`0x{bare}` or `{decimal}`"
        ));
    }
    let size = u64::from_str_radix(&bare, radix)
        .map_err(|_| format!("`{text}` does not fit in 64 bits"))?;
    Ok(if negative {
        -i128::from(size)
    } else {
        size.into()
    })
}

pub fn unsigned(text: &str) -> Result<u64, String> {
    u64::try_from(integer(text)?).map_err(|_| format!("`{text}` must not be negative"))
}

pub fn flag(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "on" | "yes" | "1" => Some(true),
        "false" | "off" | "no" | "0" => Some(false),
        _ => None,
    }
}

pub fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// An exact number. Parsing keeps both halves below 10^24, which leaves room to scale it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction {
    pub top: i128,
    pub bottom: i128,
}

impl Fraction {
    pub const fn whole(top: i128) -> Self {
        Self { top, bottom: 1 }
    }

    fn new(top: i128, bottom: i128) -> Self {
        let common = gcd(top, bottom).max(1);
        Self {
            top: top / common,
            bottom: bottom / common,
        }
    }

    /// `None` on overflow.
    pub fn times(self, other: Self) -> Option<Self> {
        Some(Self::new(
            self.top.checked_mul(other.top)?,
            self.bottom.checked_mul(other.bottom)?,
        ))
    }

    /// This times ten to the power `exponent`; `None` on overflow.
    pub fn shifted(self, exponent: i32) -> Option<Self> {
        let power = 10i128.checked_pow(exponent.unsigned_abs())?;
        self.times(if exponent < 0 {
            Self {
                top: 1,
                bottom: power,
            }
        } else {
            Self::whole(power)
        })
    }

    pub fn floor(self) -> i128 {
        self.top.div_euclid(self.bottom)
    }

    /// To the nearest, halves away from zero.
    pub fn round(self) -> i128 {
        let (quotient, rest) = (self.top / self.bottom, (self.top % self.bottom).abs());
        if rest >= self.bottom - rest {
            quotient + self.top.signum()
        } else {
            quotient
        }
    }

    pub fn to_f64(self) -> f64 {
        self.top as f64 / self.bottom as f64
    }
}

/// Takes a decimal such as `0.0667` or `1e-3` off the front.
fn decimal(text: &str) -> Option<(Fraction, &str)> {
    let end = text
        .find(|char: char| !char.is_ascii_digit() && char != '.' && char != '_')
        .unwrap_or(text.len());
    let (digits, mut rest) = (text[..end].replace('_', ""), &text[end..]);
    let (whole, places) = digits.split_once('.').unwrap_or((&digits, ""));
    let mut exponent = -i32::try_from(places.len()).ok()?;
    if let Some(tail) = rest.strip_prefix(['e', 'E']) {
        let end = tail
            .find(|char: char| !char.is_ascii_digit() && char != '-' && char != '+')
            .unwrap_or(tail.len());
        exponent += i32::from(tail[..end].parse::<i8>().ok()?);
        rest = &tail[end..];
    }
    Some((
        Fraction::whole(format!("{whole}{places}").parse().ok()?).shifted(exponent)?,
        rest,
    ))
}

/// A number and the unit after it, which may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Amount {
    pub number: Fraction,
    pub unit: String,
}

impl Amount {
    /// `24 MHz`, `50µs`, `-0.4`, `300/128 mV`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let plain = plain(text);
        let (negative, body) = signed(&plain);
        let parsed = decimal(body).and_then(|(top, rest)| {
            let Some((by, rest)) = rest
                .trim_start()
                .strip_prefix('/')
                .and_then(|rest| decimal(rest.trim_start()))
            else {
                return Some((top, rest));
            };
            Some((
                top.times(Fraction {
                    top: by.bottom,
                    bottom: by.top,
                })
                .filter(|_| by.top != 0)?,
                rest,
            ))
        });
        let small = |number: &Fraction| number.top.max(number.bottom) < 10i128.pow(24);
        match parsed {
            Some((_, rest)) if rest.starts_with(',') => {
                Err(format!("write `{text}` with a decimal point, not a comma"))
            }
            Some((number, rest)) if small(&number) => Ok(Self {
                number: Fraction {
                    top: if negative { -number.top } else { number.top },
                    ..number
                },
                unit: rest
                    .trim()
                    .replace(['µ', 'μ'], "u")
                    .replace(['Ω', '\u{2126}'], "ohm"),
            }),
            _ => Err(format!(
                "`{text}` is not an amount such as `2.5`, `300/128` or `24 MHz`"
            )),
        }
    }

    /// The number in the base unit, if the unit is that one with any SI prefix.
    pub fn in_unit(&self, base: &str) -> Option<Fraction> {
        let split = self.unit.len().checked_sub(base.len())?;
        let (prefix, unit) = self.unit.split_at_checked(split)?;
        let exponent = match prefix {
            "p" => -12,
            "n" => -9,
            "u" => -6,
            "m" => -3,
            "" => 0,
            "k" | "K" => 3,
            "M" => 6,
            "G" => 9,
            _ => return None,
        };
        // Only the prefix has a case that matters, and `24 mhz` is never meant as millihertz.
        let exponent = if base == "Hz" && exponent == -3 {
            6
        } else {
            exponent
        };
        unit.eq_ignore_ascii_case(base)
            .then(|| self.number.shifted(exponent))?
    }

    /// As [`Self::in_unit`], with a sentence for the user if the unit is another.
    pub fn expect_unit(&self, base: &str) -> Result<Fraction, String> {
        self.in_unit(base).ok_or_else(|| match self.unit.as_str() {
            "" => format!("this needs a unit: `{base}`, perhaps with a prefix"),
            unit => format!("the unit must be `{base}`, perhaps with a prefix, not `{unit}`"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_number_agree() {
        for text in [
            "98",
            "0x62",
            "0X62",
            "62h",
            "62H",
            "0b0110_0010",
            "0b0110 0010",
            "01100010b",
            "+98",
        ] {
            assert_eq!(integer(text), Ok(98), "{text}");
        }
        assert_eq!(integer("0Bh"), Ok(11));
        assert_eq!(integer("−19"), Ok(-19));
    }

    #[test]
    fn a_number_of_unclear_base_is_refused() {
        for text in ["010", "0110 0010", "00", "1 000"] {
            assert!(integer(text).unwrap_err().contains("base"), "{text}");
        }
    }

    #[test]
    fn spellings_of_one_amount_agree() {
        let value = |text, unit| Amount::parse(text).unwrap().in_unit(unit);
        for text in [
            "24 MHz",
            "24MHz",
            "24\u{A0}MHz",
            "24000 kHz",
            "24e6 Hz",
            "48/2 MHz",
            "24 mhz",
        ] {
            assert_eq!(
                value(text, "Hz"),
                Some(Fraction::whole(24_000_000)),
                "{text}"
            );
        }
        for text in ["50 us", "50 µs", "50μs", "0.05 ms"] {
            assert_eq!(
                value(text, "s"),
                Some(Fraction {
                    top: 1,
                    bottom: 20_000
                }),
                "{text}"
            );
        }
        for text in ["-120mV", "−120 mV", "–0.12 V"] {
            assert_eq!(
                value(text, "V"),
                Some(Fraction {
                    top: -3,
                    bottom: 25
                }),
                "{text}"
            );
        }
        assert_eq!(Amount::parse("2.5V/V").unwrap().unit, "V/V");
        assert!(
            Amount::parse("1/0").is_err()
                && Amount::parse("2,5").is_err()
                && Amount::parse("1.2.3").is_err()
        );
    }
}
