//! The elements of a line.

use std::ops::Range;

use afe_runtime::describe::pixel::Role;

use crate::timing::pairing::Pairing;

/// With no sensor: the active pixels, unless a board gives them, and the black ones before them.
const PLAIN_ACTIVE: usize = 16;
const PLAIN_BLACK: usize = 24;

/// Which elements a line has.
#[derive(Clone, Debug)]
pub struct Layout {
    pub elements: usize,
    pub black: Range<usize>,
    pub active: Range<usize>,
    /// Those whose words are read.
    pub read: Range<usize>,
}

impl Layout {
    pub(super) fn new(pairing: &Pairing<'_>) -> Self {
        if let Some(sensor) = pairing.sensor {
            return Self {
                elements: sensor.elements(),
                black: sensor.black().unwrap_or_default(),
                active: sensor.active(),
                read: 0..sensor.elements(),
            };
        }
        let marks_stretches = pairing
            .wires
            .iter()
            .any(|one| matches!(one.role, Role::During(_)));
        let black = if marks_stretches { PLAIN_BLACK } else { 0 };
        let pixels = pairing.hookup.wiring.pixels;
        let elements = black + pixels.map_or(PLAIN_ACTIVE, |count| count as usize);
        Self {
            elements,
            black: 0..black,
            active: black..elements,
            read: black..elements,
        }
    }
}
