//! What codes mean in gain and volts. Amounts are in millionths of their unit.

use super::bits::Field;
use super::slices::{at, each};
use crate::error::OutOfRange;
use crate::units::{MICRO, Unit, divide};

/// How a field's number gives an amount.
#[derive(Clone, Copy, Debug)]
pub enum Law<'a> {
    /// `(a * n + b) / (c * n + d)` of the field's number `n`. The checker has seen that it has
    /// no pole in the field's range, so it only rises or only falls.
    Rational {
        /// The slope of the top.
        a: i64,
        /// The top at zero.
        b: i64,
        /// The slope of the bottom.
        c: i64,
        /// The bottom at zero.
        d: i64,
    },
    /// The amount of each number that may be used.
    Table(&'a [(i32, i32)]),
}

/// One field's share of a quantity.
#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    /// One for each channel, or one for all.
    pub fields: &'a [Field<'a>],
    /// How the field's number gives an amount.
    pub law: Law<'a>,
}

impl<'a> Term<'a> {
    /// From its fields and their law.
    pub const fn new(fields: &'a [Field<'a>], law: Law<'a>) -> Self {
        Self { fields, law }
    }

    /// The field that serves a channel.
    pub const fn field(&self, channel: usize) -> Option<&'a Field<'a>> {
        let index = if self.fields.len() == 1 { 0 } else { channel };
        at(self.fields, index)
    }

    /// How many numbers the term can take. A *step* counts them from 0.
    pub const fn steps(&self) -> i64 {
        match (self.law, self.fields) {
            (Law::Table(table), _) => table.len() as i64,
            (_, [field, ..]) => {
                let (low, high) = field.coding.range(field.width());
                high - low + 1
            }
            _ => 0,
        }
    }

    /// The field's number at a step.
    pub const fn number(&self, step: i64) -> i64 {
        match (self.law, self.fields) {
            (Law::Table(table), _) => match at(table, step as usize) {
                Some((number, _)) => *number as i64,
                None => 0,
            },
            (_, [field, ..]) => field.coding.range(field.width()).0 + step,
            _ => 0,
        }
    }

    /// The inverse of [`Self::number`].
    pub const fn step(&self, number: i64) -> Option<i64> {
        match self.law {
            Law::Table(table) => {
                let mut step = 0;
                each!((entry, _) in table => {
                    if *entry as i64 == number {
                        return Some(step);
                    }
                    step += 1;
                });
                None
            }
            Law::Rational { .. } => Some(number - self.number(0)),
        }
    }

    /// `None` for a number that a table leaves out.
    pub const fn amount(&self, number: i64) -> Option<i64> {
        match self.law {
            Law::Rational { a, b, c, d } => Some(divide(a * number + b, c * number + d)),
            Law::Table(table) => {
                each!((entry, amount) in table => {
                    if *entry as i64 == number {
                        return Some(*amount as i64);
                    }
                });
                None
            }
        }
    }
}

/// A step for each term of a quantity.
pub type Steps = [i64; Quantity::MAX_TERMS];

/// A sum or product of terms. Only the last term may have many steps: a search tries every
/// combination of the others.
#[derive(Clone, Copy, Debug)]
pub struct Quantity<'a> {
    /// Its name in the description.
    pub name: &'a str,
    /// The unit of its amounts.
    pub unit: Unit,
    /// Whether the terms are multiplied, and not added.
    pub product: bool,
    /// Its terms, the finest last.
    pub terms: &'a [Term<'a>],
    /// A term that chooses the law of the finest, if one does.
    pub switch: Option<Switch<'a>>,
}

/// A term whose field, such as a range bit, chooses another's law.
#[derive(Clone, Copy, Debug)]
pub struct Switch<'a> {
    /// The law of the last term at each step of the first, whose own amounts change nothing.
    pub laws: &'a [Law<'a>],
}

impl Quantity<'static> {
    /// The most terms that it may have.
    pub const MAX_TERMS: usize = 4;
    /// A ratio with no terms.
    pub const BASE: Self = Self {
        name: "",
        unit: Unit::Ratio,
        product: false,
        terms: &[],
        switch: None,
    };
}

impl Quantity<'_> {
    /// The total before any term.
    const fn start(&self) -> i64 {
        if self.product { MICRO } else { 0 }
    }

    /// The total after one more term.
    const fn combine(&self, total: i64, amount: i64) -> i64 {
        if self.product {
            divide(total.saturating_mul(amount), MICRO)
        } else {
            total + amount
        }
    }

    /// Whether channels can have different amounts.
    pub const fn is_per_channel(&self) -> bool {
        each!(term in self.terms => {
            if term.fields.len() > 1 {
                return true;
            }
        });
        false
    }

    /// The bits of `slot` that hold this quantity for a channel.
    pub fn mask_in(&self, channel: usize, slot: usize) -> u32 {
        let fields = self.terms.iter().filter_map(|term| term.field(channel));
        fields.fold(0, |mask, field| mask | field.mask_in(slot))
    }

    /// The law of the last term, if another term chooses it.
    const fn chosen_law(&self, steps: &Steps) -> Option<Law<'_>> {
        if let Some(switch) = &self.switch
            && let Some(law) = at(switch.laws, steps[0] as usize)
        {
            Some(*law)
        } else {
            None
        }
    }

    /// The amount at some steps.
    pub const fn amount(&self, steps: &Steps) -> i64 {
        let mut total = self.start();
        let mut index = 0;
        each!(term in self.terms => {
            let term = match self.chosen_law(steps) {
                Some(law) if index + 1 == self.terms.len() => Term::new(term.fields, law),
                _ => *term,
            };
            if let Some(step) = at(steps, index)
                && let Some(amount) = term.amount(term.number(*step))
            {
                total = self.combine(total, amount);
            }
            index += 1;
        });
        total
    }

    /// How many terms a search goes through one step at a time. A last term with a rational law
    /// is left out: it can be bisected.
    pub const fn coarse_terms(&self) -> usize {
        match self.terms {
            [coarse @ .., last] if matches!(last.law, Law::Rational { .. }) => coarse.len(),
            all => all.len(),
        }
    }

    /// Moves to the next combination of the coarse terms; `false` after the last.
    pub const fn next_coarse(&self, steps: &mut Steps) -> bool {
        let mut index = 0;
        while index < self.coarse_terms() && index < steps.len() {
            let Some(term) = at(self.terms, index) else {
                break;
            };
            steps[index] += 1;
            if steps[index] < term.steps() {
                return true;
            }
            steps[index] = 0;
            index += 1;
        }
        false
    }

    /// The last step of the term that can be bisected; 0 without one.
    pub const fn last_fine(&self) -> i64 {
        match at(self.terms, self.coarse_terms()) {
            Some(term) => term.steps() - 1,
            None => 0,
        }
    }

    /// The same coarse steps, with another step for the term that can be bisected.
    pub const fn with_fine(&self, mut steps: Steps, step: i64) -> Steps {
        let index = self.coarse_terms();
        if index < steps.len() {
            steps[index] = step;
        }
        steps
    }

    /// The lowest and the highest amount.
    pub const fn range(&self) -> (i64, i64) {
        let mut low = i64::MAX;
        let mut high = i64::MIN;
        let mut steps = [0; Quantity::MAX_TERMS];
        loop {
            each!(end in &[0, self.last_fine()] => {
                let amount = self.amount(&self.with_fine(steps, *end));
                low = if amount < low { amount } else { low };
                high = if amount > high { amount } else { high };
            });
            if !self.next_coarse(&mut steps) {
                return (low, high);
            }
        }
    }

    /// The two neighbouring fine steps between which `target` lies, or else those nearest to it.
    const fn bracket(&self, coarse: Steps, target: i64) -> [i64; 2] {
        let mut low = 0;
        let mut high = self.last_fine();
        let rises = self.amount(&self.with_fine(coarse, high)) >= self.amount(&coarse);
        while high - low > 1 {
            let middle = (low + high) / 2;
            let is_under = self.amount(&self.with_fine(coarse, middle)) <= target;
            if is_under == rises {
                low = middle;
            } else {
                high = middle;
            }
        }
        [low, high]
    }

    /// The steps whose amount is nearest to `target`. Of equals, the lowest coarse codes win.
    pub const fn nearest(&self, target: i64) -> Result<Steps, OutOfRange> {
        let (min, max) = self.range();
        if target < min || target > max {
            return Err(OutOfRange::new(min as i32, max as i32, self.unit));
        }
        let mut steps = [0; Quantity::MAX_TERMS];
        let mut best = steps;
        let mut best_miss = u64::MAX;
        loop {
            each!(step in &self.bracket(steps, target) => {
                let candidate = self.with_fine(steps, *step);
                let miss = self.amount(&candidate).abs_diff(target);
                if miss < best_miss {
                    best = candidate;
                    best_miss = miss;
                }
            });
            if !self.next_coarse(&mut steps) {
                return Ok(best);
            }
        }
    }
}
