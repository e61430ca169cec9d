//! The steps of a quantity. A *range* is one combination of its coarse terms.

use crate::describe::quantity::{Quantity, Steps};

/// Every range of a quantity.
pub fn ranges<'a>(quantity: &'a Quantity<'a>) -> impl Iterator<Item = Steps> {
    core::iter::successors(Some(Steps::default()), |&(mut steps)| {
        quantity.next_coarse(&mut steps).then_some(steps)
    })
}

/// Whether two settings differ only in their fine step.
pub fn same_range(quantity: &Quantity<'_>, one: Steps, other: Steps) -> bool {
    quantity.with_fine(one, 0) == quantity.with_fine(other, 0)
}

/// Whether two settings are in one range, and one fine step apart at most.
pub fn within_a_step(quantity: &Quantity<'_>, one: Steps, other: Steps) -> bool {
    let mut pairs = one.iter().zip(other);
    same_range(quantity, one, other) && pairs.all(|(one, other)| one.abs_diff(other) <= 1)
}

/// The fine steps of one range, counted in the order in which some output rises.
pub struct Ladder<'a> {
    quantity: &'a Quantity<'a>,
    range: Steps,
    rises: bool,
}

impl<'a> Ladder<'a> {
    pub fn new(
        quantity: &'a Quantity<'a>,
        range: Steps,
        output: &mut dyn FnMut(Steps) -> i64,
    ) -> Self {
        let at_top = output(quantity.with_fine(range, quantity.last_fine()));
        let at_bottom = output(quantity.with_fine(range, 0));
        let rises = at_top >= at_bottom;
        Self {
            quantity,
            range,
            rises,
        }
    }

    /// The highest rung.
    pub fn top(&self) -> i64 {
        self.quantity.last_fine()
    }

    /// The steps at a rung, or at the nearest one that there is.
    pub fn rung(&self, rung: i64) -> Steps {
        let rung = rung.min(self.top()).max(0);
        let step = if self.rises { rung } else { self.top() - rung };
        self.quantity.with_fine(self.range, step)
    }

    /// The lowest rung whose output is at least `wanted`; one past the top if there is none.
    pub fn reach(&self, wanted: i64, output: &mut dyn FnMut(Steps) -> i64) -> i64 {
        let mut low = 0;
        let mut high = self.top() + 1;
        while low < high {
            let middle = (low + high) / 2;
            if output(self.rung(middle)) >= wanted {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        low
    }
}
