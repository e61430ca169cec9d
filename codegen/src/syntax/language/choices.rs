//! The values that are one of a few words.

use crate::syntax::node::Node;
use crate::syntax::reader::{Read, Reader};

/// Declares enums of words, each with its reader and its schema.
macro_rules! choices {
    ($(
        #[doc = $doc:literal]
        enum $name:ident { $($word:literal => $variant:ident,)* }
    )*) => {$(
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        impl Read for $name {
            fn read(node: &Node, reader: &mut Reader<'_>) -> Option<Self> {
                reader.choice(node, &[$(($word, Self::$variant)),*])
            }
        }

        #[cfg(feature = "schema")]
        crate::syntax::schema::values::describe!($name, |_| {
            schemars::json_schema!({ "enum": [$($word),*] })
        });
    )*};
}

choices! {
    /// An edge of the serial clock.
    enum Edge {
        "rising" => Rising,
        "falling" => Falling,
    }

    /// The level of a pin.
    enum Level {
        "low" => Low,
        "high" => High,
    }

    /// What makes a board's signals.
    enum Host {
        "pico" => Pico,
        "rp" => Rp,
        "other" => Other,
    }

    /// Where the value of a read appears.
    enum Answer {
        "same-frame" => SameFrame,
        "next-frame" => NextFrame,
        "pixel-bus" => PixelBus,
    }

    /// The word for pins that are shared while the chip is selected.
    enum Select {
        "select" => Select,
    }

    /// What can be done with a register.
    enum Access {
        "read-write" => ReadWrite,
        "read-only" => ReadOnly,
        "write-only" => WriteOnly,
        "command" => Command,
    }

    /// What a write does besides storing its value.
    enum Effect {
        "reset" => Reset,
        "restart-sequence" => RestartSequence,
        "select-page" => SelectPage,
    }

    /// How many bits a register takes in a burst.
    enum Bursts {
        "whole" => Whole,
        "packed" => Packed,
    }

    /// What the chip does to a sample on its way to the bus.
    enum Recoding {
        "gray" => Gray,
        "inverted" => Inverted,
        "twos-complement" => TwosComplement,
    }

    /// How a code stands for a number.
    enum Coding {
        "unsigned" => Unsigned,
        "twos-complement" => TwosComplement,
        "sign-magnitude" => SignMagnitude,
        "offset-binary" => OffsetBinary,
    }

    /// The unit of a quantity.
    enum Unit {
        "V/V" => Ratio,
        "dB" => Decibels,
        "V" => Volts,
        "mV" => Millivolts,
    }

    /// How often the input is clamped.
    enum Clamp {
        "pixel" => Pixel,
        "line" => Line,
    }

    /// How often something comes.
    enum Each {
        "pixel" => Pixel,
        "line" => Line,
    }

    /// A stretch of a line.
    enum Region {
        "black" => Black,
        "active" => Active,
        "readout" => Readout,
    }

    /// The way in which a voltage moves with light.
    enum Polarity {
        "negative" => Negative,
        "positive" => Positive,
    }

    /// The colour of a lamp.
    enum Color {
        "red" => Red,
        "green" => Green,
        "blue" => Blue,
    }

    /// The pixels that an output gives.
    enum Shows {
        "all" => All,
        "odd" => Odd,
        "even" => Even,
        "segment" => Segment,
        "red" => Red,
        "green" => Green,
        "blue" => Blue,
    }
}
