//! The keys under `quantities`.

use super::choices::Unit;
use super::declare::maps;
use crate::diagnostic::At;
use crate::number::Amount;
use crate::syntax::collections::{Either, List, Map};
use crate::syntax::optional::Opt;

maps! {
    /// The physical meaning of some fields. Give `term`, `sum` or `product`.
    struct Quantity {
        /// What it is.
        doc: Opt<String>,
        /// The unit of the numbers in its terms.
        unit: At<Unit>,
        /// Its one term.
        term: Opt<Term>,
        /// Terms that are added.
        sum: Opt<List<Term>>,
        /// Terms that are multiplied.
        product: Opt<List<Term>>,
    }

    /// One field's share of a quantity. Give `step`, `law` or `table`; or `by` and `cases`.
    struct Term {
        /// The field or joined value; or one for each channel.
        field: At<Either<String, Map<String>>>,
        /// Its own unit, for a stage in `V/V` among others in `dB`, or the other way round.
        unit: Opt<Unit>,
        /// The amount for each step of the field's number.
        step: Opt<Amount>,
        /// With `step`: the amount at zero.
        offset: Opt<Amount>,
        /// The amount as `(a * n + b) / (c * n + d)` of the field's number `n`.
        law: Opt<Law>,
        /// The amount of each code in order, or of each value by name.
        table: Opt<Either<List<Amount>, Map<Amount>>>,
        /// A field, such as a range bit, on which its law depends; or one for each channel.
        by: Opt<Either<String, Map<String>>>,
        /// The law for each value of that field, by its name or its code.
        cases: Opt<Map<Case>>,
    }

    /// The law of a term in one case. Give `step` or `law`.
    struct Case {
        /// The amount for each step of the field's number.
        step: Opt<Amount>,
        /// With `step`: the amount at zero.
        offset: Opt<Amount>,
        /// The amount as `(a * n + b) / (c * n + d)` of the field's number `n`.
        law: Opt<Law>,
    }

    /// `(a * n + b) / (c * n + d)`.
    struct Law {
        /// 0 by default.
        a: Opt<Amount>,
        /// 0 by default.
        b: Opt<Amount>,
        /// 0 by default.
        c: Opt<Amount>,
        /// 1 by default.
        d: Opt<Amount>,
    }
}
