//! A board as one PIO block. A *cycle* is one instruction's time, and a tick is one or a few.
//!
//! | Machine | Does |
//! |---|---|
//! | Steady | Loops over the levels of the signals that never stop |
//! | Pausing | The same for those that pause. It waits while a flag is set |
//! | Reader | Waits for a flag, and then reads a line |
//! | Conductor | Runs a script that DMA brings: it sets the flags and makes the slow signals |
//!
//! So no count of a line is in the 32 instructions, and an exposure is one word of the script. A
//! flag that one machine changes is seen by the others in the next cycle.

mod instruction;
mod pins;

mod reader;
mod waves;

mod script;

mod layout;

mod program;

pub use instruction::Instruction;
pub use layout::{Layout, Loop};
pub use program::Program;
pub use script::Word;
