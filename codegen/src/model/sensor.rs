//! One checked sensor.

use afe_runtime::describe::pixel;

use super::named::Named;
use crate::syntax::Assumption;

/// A line sensor: its descriptor, and the words that go with it.
#[derive(Debug)]
pub struct Sensor<'a> {
    /// The name in lower case.
    pub named: Named,
    /// The document that the facts come from.
    pub datasheet: Option<String>,
    /// The descriptor, as the runtime takes it.
    pub sensor: &'a pixel::Sensor<'a>,
    /// Runs beside the descriptor's signals.
    pub signals: Vec<Named>,
    /// The facts that the datasheet does not state.
    pub assumptions: Vec<Assumption>,
}

impl Sensor<'_> {
    /// The name as a datasheet prints it.
    pub fn title(&self) -> String {
        self.named.name.to_uppercase()
    }
}
