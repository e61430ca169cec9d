//! The keys under `registers` and `joined`.

use super::choices::{Access, Coding, Effect};
use super::declare::maps;
use crate::diagnostic::At;
use crate::syntax::collections::{Either, List, Many, Map, Tests};
use crate::syntax::notation::BitRange;
use crate::syntax::optional::Opt;
use crate::syntax::scalar::Reset;

maps! {
    /// A register, or an array of them.
    struct Register {
        /// What it is for.
        doc: Opt<String>,
        /// Its address, or one for each channel.
        address: At<Either<u64, Map<u64>>>,
        /// The page that it is on. Without this it is on every one.
        page: Opt<u64>,
        /// Makes it an array of so many registers.
        count: Opt<u64>,
        /// The step between the addresses of an array: 1 by default.
        stride: Opt<u64>,
        /// Its bits, if fewer than the frame's data bits.
        width: Opt<u64>,
        /// What can be done with it: by default, all that the port allows.
        access: Opt<Access>,
        /// Its value after a reset: a number, `0bxx00_0010` with `x` for bits not known, or
        /// `unknown`.
        reset: Opt<Reset>,
        /// What `init` writes, if not the reset value. Needed where that is not known.
        init: Opt<u64>,
        /// The one value that a register with no fields must hold.
        fixed: Opt<u64>,
        /// Whether the chip changes it by itself.
        volatile: Opt<bool>,
        /// What any write does besides.
        effect: Opt<Effect>,
        /// The array that a write here sets all of.
        writes: Opt<String>,
        /// When the chip owns it and ignores writes.
        locked: Opt<Lock>,
        /// Its fields, by name. Without any, it has one called `value`.
        fields: Opt<Map<Field>>,
    }

    /// When the chip owns a register.
    struct Lock {
        /// The settings under which it does.
        r#while: At<Tests>,
        /// What to tell one who writes it then.
        message: At<String>,
    }

    /// Some bits of a register. Any number of them may be called `reserved`.
    struct Field {
        /// What it is for.
        doc: Opt<String>,
        /// Its bit, or its bits from highest to lowest.
        bits: At<BitRange>,
        /// Names for its codes. Codes with no name are reserved.
        values: Opt<Map<Either<Many<u64>, Value>>>,
        /// How its code stands for a number: `unsigned` by default.
        coding: Opt<Coding>,
        /// The one code that it must hold.
        fixed: Opt<u64>,
        /// Whether the chip changes it by itself.
        volatile: Opt<bool>,
        /// Whether it is a command: a bit that acts when set, and then clears.
        self_clearing: Opt<bool>,
        /// `reset` makes it a command that resets the chip.
        effect: Opt<Effect>,
        /// The fields with which it shares bits on purpose.
        overlaps: Opt<Many<String>>,
    }

    /// A named value of a field.
    struct Value {
        /// Its code. Of several that mean the same, the first is written.
        code: At<Many<u64>>,
        /// What it means.
        doc: Opt<String>,
    }

    /// A number that is spread over several fields.
    struct Joined {
        /// What it is for.
        doc: Opt<String>,
        /// The fields, highest bits first. They are written together, in this order.
        fields: At<List<String>>,
        /// How the joined code stands for a number: `unsigned` by default.
        coding: Opt<Coding>,
    }
}
