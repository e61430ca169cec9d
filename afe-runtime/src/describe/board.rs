//! A board's schedule, as a table of port values and as programs for a PIO block.

/// One value of the port for each tick of a pixel or two.
#[derive(Clone, Copy, Debug)]
pub struct Pattern<V: 'static> {
    /// Those values.
    pub values: &'static [V],
    /// The ticks at which the bus is read, in order.
    pub reads: &'static [u16],
}

/// A pattern, so many times over.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    /// Its index in the table.
    pub pattern: u16,
    /// How often it comes.
    pub repeats: u32,
    /// Whether more repeats lengthen the exposure.
    pub stretches: bool,
}

impl Segment {
    /// One that does not stretch.
    pub const fn run(pattern: u16, repeats: u32) -> Self {
        Self {
            pattern,
            repeats,
            stretches: false,
        }
    }

    /// One that does.
    pub const fn stretch(pattern: u16, repeats: u32) -> Self {
        Self {
            stretches: true,
            ..Self::run(pattern, repeats)
        }
    }
}

/// One output going to one level.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    /// Its place among the outputs.
    pub output: u8,
    /// Its bit in a value.
    pub bit: u8,
    /// The level that it goes to.
    pub high: bool,
}

impl Change {
    /// From its fields, in their order.
    pub const fn new(output: u8, bit: u8, high: bool) -> Self {
        Self { output, bit, high }
    }
}

/// A whole schedule.
#[derive(Clone, Copy, Debug)]
pub struct Table<V: 'static> {
    /// The rate of the ticks.
    pub tick_hz: u32,
    /// The pixels in a pattern.
    pub pattern_pixels: u32,
    /// The bits that are outputs.
    pub mask: V,
    /// Each different pattern.
    pub patterns: &'static [Pattern<V>],
    /// What comes before the first line. Its first pattern also runs while the part is programmed.
    pub lead_in: &'static [Segment],
    /// Lines that follow one another, and then repeat.
    pub lines: &'static [&'static [Segment]],
    /// The words that a line reads.
    pub words: usize,
    /// The order in which to change the outputs, where they cannot all change at once.
    pub order: &'static [Change],
    /// The most nanoseconds that a tick may then take, and the limit that more would break.
    pub longest_step: Option<(u32, &'static str)>,
}

/// How one state machine is set up.
#[derive(Clone, Copy, Debug)]
pub struct Machine {
    /// The address of its first instruction.
    pub start: u8,
    /// The address that it wraps to.
    pub wrap_bottom: u8,
    /// The address that it wraps from.
    pub wrap_top: u8,
    /// The lowest pin that it sets or reads.
    pub first_pin: u8,
    /// How many it sets.
    pub pins: u8,
    /// What X, Y, the ISR and the OSR hold at first.
    pub registers: [u32; 4],
}

/// All that one PIO block does. A *cycle* is one instruction's time.
#[derive(Clone, Copy, Debug)]
pub struct Program {
    /// The rate of the cycles.
    pub cycle_hz: u32,
    /// The instructions, from address 0.
    pub code: &'static [u16],
    /// Makes the signals that never stop.
    pub steady: Machine,
    /// Makes those that pause while a line starts, or those that `steady` has no room for.
    pub pausing: Option<Machine>,
    /// Reads the bus.
    pub reader: Machine,
    /// Carries out the script.
    pub conductor: Machine,
    /// What replaces `code` while the part is programmed.
    pub standby_code: &'static [u16],
    /// What then replaces `steady`. No other machine runs.
    pub standby: Machine,
    /// The cycles for which that must go on after the last frame.
    pub lead_in_cycles: u32,
    /// A bit for each GPIO that is an output.
    pub outputs: u32,
    /// Their levels before the first cycle.
    pub levels: u32,
    /// Instructions and counts that start each line and make its pulses.
    pub script: &'static [u32],
    /// The places in it of the counts that lengthen the exposure.
    pub stretches: &'static [usize],
    /// The cycles by which the exposure can grow at a time.
    pub pattern_cycles: u32,
    /// The exposure with the script as it is.
    pub shortest_exposure_cycles: u64,
    /// The patterns that the board's own exposure adds to that.
    pub added_patterns: u32,
    /// The turns of the reader's loop in a line.
    pub turns: u32,
    /// The 32-bit words that a line fills. One more holds its number.
    pub line_cells: usize,
}

impl Program {
    /// The 32-bit words of memory for the script and two lines.
    pub const fn cells(&self) -> usize {
        self.script.len() + 2 * (self.line_cells + 1)
    }
}
