//! Finding an output mode by its name.

use anyhow::{Result, anyhow, ensure};

use crate::diagnostic::list;
use crate::model::{Fault, Part};

/// The names of a part's output modes.
pub fn names<'p>(part: &'p Part<'_>) -> impl Iterator<Item = &'p str> + Clone {
    part.modes.iter().map(|mode| mode.named.name.as_str())
}

/// Refuses a part that has no output modes.
pub fn require_bus(part: &Part<'_>) -> Result<()> {
    ensure!(
        !part.modes.is_empty(),
        "the {} has no pixel bus in its description",
        part.title()
    );
    Ok(())
}

/// The index of an output mode.
pub fn find(part: &Part<'_>, name: &str) -> Result<usize> {
    require_bus(part)?;
    Fault::find("mode", name, names(part)).map_err(|fault| {
        let all = list(names(part));
        anyhow!("{}; the {} has {all}", fault.message, part.title())
    })
}
