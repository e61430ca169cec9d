//! What is reported of faulty traffic.

/// Something that is wrong with the traffic.
pub struct Problem {
    /// A word for programs, which stays the same when the message changes.
    pub kind: &'static str,
    pub message: String,
}

impl Problem {
    /// The kind for an address that the description lacks.
    pub const RESERVED_ADDRESS: &str = "reserved-address";

    pub fn new(kind: &'static str, message: String) -> Self {
        Self { kind, message }
    }
}
