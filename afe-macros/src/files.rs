//! Reading descriptions, and keeping a list of the files that were read.

use std::fs::File;
use std::path::Path;

use afe_codegen::{Arena, Loaded, Severity, text};

/// A message for each error.
pub type Failure = Vec<String>;

pub struct Files<'a> {
    pub arena: &'a Arena,
    pub read: Vec<String>,
}

impl<'a> Files<'a> {
    pub fn new(arena: &'a Arena) -> Self {
        let read = Vec::new();
        Self { arena, read }
    }

    /// `name` is how the user wrote the path, relative to `origin`.
    pub fn load(&mut self, path: &Path, name: &str, origin: &str) -> Result<Loaded<'a>, Failure> {
        let bytes = File::open(path).and_then(text::read);
        let bytes = bytes.map_err(|error| {
            [format!(
                "cannot read `{name}`, relative to {origin}: {error}"
            )]
        })?;
        self.read.push(path.to_string_lossy().into_owned());
        let loaded = afe_codegen::load(self.arena, name, &bytes);
        if loaded.report.has_errors() {
            return Err(loaded.report.render(Severity::Error, false));
        }
        Ok(loaded)
    }
}
