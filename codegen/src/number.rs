//! Numbers and amounts, as datasheets write them. Errors are sentences for the user.

/// Makes pasted minus signs and spaces plain.
fn plain(text: &str) -> String {
    let plain = |char| match char {
        '−' | '–' | '‐' | '‑' | '‒' | '－' => '-',
        '\u{A0}' | '\u{2009}' | '\u{202F}' => ' ',
        other => other,
    };
    let text: String = text.chars().map(plain).collect();
    text.trim().to_owned()
}

/// Splits off a sign, and says whether it is a minus.
fn signed(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest.trim_start()),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Splits off the prefix or suffix that gives the radix. `h` comes before `0b`, for `0Bh`.
fn split_radix(text: &str) -> (u32, &str) {
    if let Some(digits) = text.strip_prefix("0x") {
        (16, digits)
    } else if let Some(digits) = text.strip_suffix('h') {
        (16, digits)
    } else if let Some(digits) = text.strip_prefix("0b")
        && !digits.is_empty()
    {
        (2, digits)
    } else if let Some(digits) = text.strip_prefix("0o") {
        (8, digits)
    } else if let Some(digits) = text.strip_suffix('b') {
        (2, digits)
    } else {
        (10, text)
    }
}

/// The message for a number such as `010`, with each way in which its `digits` could be meant.
fn unclear_base(text: &str, digits: &str) -> String {
    let binary = if digits.chars().all(|char| char.is_digit(2)) {
        format!("`0b{digits}`, ")
    } else {
        String::new()
    };
    let decimal = match digits.trim_start_matches('0') {
        "" => "0",
        significant => significant,
    };
    format!("the base of `{text}` is not clear; write {binary}`0x{digits}` or `{decimal}`")
}

/// `98`, `0x62`, `62h`, `0b0110_0010`, `01100010b` or `0o142`, perhaps with a sign.
pub fn integer(text: &str) -> Result<i128, String> {
    let lower = plain(text).to_ascii_lowercase();
    let (negative, body) = signed(&lower);
    let (radix, grouped) = split_radix(body);
    let digits = grouped.replace(['_', ' '], "");
    if digits.is_empty() || !digits.chars().all(|char| char.is_digit(radix)) {
        return Err(format!(
            "`{text}` is not a whole number such as `98`, `0x62`, `62h` or `0b0110_0010`"
        ));
    }
    let leading_zero = digits.len() > 1 && digits.starts_with('0');
    if radix == 10 && (grouped.contains(' ') || leading_zero) {
        return Err(unclear_base(text, &digits));
    }
    let Ok(magnitude) = u64::from_str_radix(&digits, radix) else {
        return Err(format!("`{text}` does not fit in 64 bits"));
    };
    let magnitude = i128::from(magnitude);
    Ok(if negative { -magnitude } else { magnitude })
}

/// As [`integer`], for a number that must not be negative.
pub fn unsigned(text: &str) -> Result<u64, String> {
    u64::try_from(integer(text)?).map_err(|_| format!("`{text}` must not be negative"))
}

/// `true`, `on`, `yes` or `1`, or their opposites, in any case.
pub fn flag(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "on" | "yes" | "1" => Some(true),
        "false" | "off" | "no" | "0" => Some(false),
        _ => None,
    }
}

/// The greatest common divisor, which is never negative.
pub fn gcd(first: i128, second: i128) -> i128 {
    if second == 0 {
        first.abs()
    } else {
        gcd(second, first % second)
    }
}

/// An exact number. Parsing keeps both halves below 10^24, which leaves room to scale it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction {
    /// The numerator, which has the sign.
    pub top: i128,
    /// The denominator, which is above zero.
    pub bottom: i128,
}

impl Fraction {
    pub const fn whole(top: i128) -> Self {
        Self { top, bottom: 1 }
    }

    /// In lowest terms.
    fn new(top: i128, bottom: i128) -> Self {
        let common = gcd(top, bottom).max(1);
        Self {
            top: top / common,
            bottom: bottom / common,
        }
    }

    /// `None` on overflow.
    pub fn times(self, other: Self) -> Option<Self> {
        let top = self.top.checked_mul(other.top)?;
        let bottom = self.bottom.checked_mul(other.bottom)?;
        Some(Self::new(top, bottom))
    }

    /// `None` on overflow, or if `divisor` is zero. It must not be negative.
    fn divided_by(self, divisor: Self) -> Option<Self> {
        if divisor.top == 0 {
            return None;
        }
        self.times(Self {
            top: divisor.bottom,
            bottom: divisor.top,
        })
    }

    /// This times ten to the power `exponent`; `None` on overflow.
    pub fn shifted(self, exponent: i32) -> Option<Self> {
        let power = Self::whole(10i128.checked_pow(exponent.unsigned_abs())?);
        if exponent < 0 {
            self.divided_by(power)
        } else {
            self.times(power)
        }
    }

    pub fn floor(self) -> i128 {
        self.top.div_euclid(self.bottom)
    }

    pub fn ceil(self) -> i128 {
        -(-self.top).div_euclid(self.bottom)
    }

    /// To the nearest, halves away from zero.
    pub fn round(self) -> i128 {
        let quotient = self.top / self.bottom;
        let rest = (self.top % self.bottom).abs();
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

/// Splits `text` after its leading run of digits and `symbols`.
fn split_digits<'t>(text: &'t str, symbols: &str) -> (&'t str, &'t str) {
    let end = text.find(|char: char| !char.is_ascii_digit() && !symbols.contains(char));
    text.split_at(end.unwrap_or(text.len()))
}

/// Takes a decimal such as `0.0667` or `1e-3` off the front.
fn decimal(text: &str) -> Option<(Fraction, &str)> {
    let (digits, mut rest) = split_digits(text, "._");
    let digits = digits.replace('_', "");
    let (whole, places) = digits.split_once('.').unwrap_or((&digits, ""));
    let mut exponent = -i32::try_from(places.len()).ok()?;
    if let Some(after_e) = rest.strip_prefix(['e', 'E']) {
        let (power, after_power) = split_digits(after_e, "-+");
        exponent += i32::from(power.parse::<i8>().ok()?);
        rest = after_power;
    }
    let mantissa = format!("{whole}{places}").parse().ok()?;
    let number = Fraction::whole(mantissa).shifted(exponent)?;
    Some((number, rest))
}

/// Takes a decimal, or a quotient of two such as `300/128`, off the front.
fn quotient(text: &str) -> Option<(Fraction, &str)> {
    let (dividend, rest) = decimal(text)?;
    if let Some(after_slash) = rest.trim_start().strip_prefix('/')
        && let Some((divisor, rest)) = decimal(after_slash.trim_start())
    {
        return Some((dividend.divided_by(divisor)?, rest));
    }
    Some((dividend, rest))
}

/// A number and the unit after it, which may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Amount {
    pub number: Fraction,
    /// As written, but with `u` for micro and `ohm` for omega.
    pub unit: String,
}

impl Amount {
    /// `24 MHz`, `50µs`, `-0.4`, `300/128 mV`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let plain = plain(text);
        let (negative, body) = signed(&plain);
        let malformed =
            || format!("`{text}` is not an amount such as `2.5`, `300/128` or `24 MHz`");
        let (mut number, rest) = quotient(body).ok_or_else(malformed)?;
        if rest.starts_with(',') {
            return Err(format!("write `{text}` with a decimal point, not a comma"));
        }
        if number.top.max(number.bottom) >= 10i128.pow(24) {
            return Err(malformed());
        }
        if negative {
            number.top = -number.top;
        }
        let unit = rest
            .trim()
            .replace(['µ', 'μ'], "u")
            .replace(['Ω', '\u{2126}'], "ohm");
        Ok(Self { number, unit })
    }

    /// The number in the base unit, if the unit is that one with any SI prefix.
    pub fn in_unit(&self, base: &str) -> Option<Fraction> {
        let split = self.unit.len().checked_sub(base.len())?;
        let (prefix, unit) = self.unit.split_at_checked(split)?;
        if !unit.eq_ignore_ascii_case(base) {
            return None;
        }
        let exponent = match prefix {
            // Only the prefix has a case that matters, and `24 mhz` is never meant as millihertz.
            "m" if base == "Hz" => 6,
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
        self.number.shifted(exponent)
    }

    /// As [`Self::in_unit`], with a sentence for the user if the unit is another.
    pub fn expect_unit(&self, base: &str) -> Result<Fraction, String> {
        self.in_unit(base).ok_or_else(|| match self.unit.as_str() {
            "" => format!("this needs a unit: `{base}`, perhaps with a prefix"),
            unit => format!("the unit must be `{base}`, perhaps with a prefix, not `{unit}`"),
        })
    }
}
