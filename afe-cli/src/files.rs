//! Inputs, and outputs that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use tempfile::NamedTempFile;

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// A path as messages show it.
pub fn shown(path: &Path) -> String {
    if is_standard(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// Opens a file or standard input, and gives its size if it has one.
pub fn open(path: &Path) -> Result<(Box<dyn Read + Send>, Option<u64>)> {
    if is_standard(path) {
        return Ok((Box::new(io::stdin()), None));
    }
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    let about = file.metadata()?;
    if about.is_dir() {
        bail!("{} is a folder, not a file", path.display());
    }
    Ok((Box::new(file), about.is_file().then_some(about.len())))
}

/// A file that is written beside its place, and moved there when it is whole.
pub struct Staged {
    file: NamedTempFile,
    path: PathBuf,
}

impl Staged {
    pub fn new(path: &Path) -> Result<Self> {
        // Through a link, it is the file behind it that is replaced.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let file = tempfile::Builder::new().prefix(".afe-").make_in(folder, create);
        let file = file.map_err(|error| io::Error::from(error.kind()));
        let file = file.with_context(|| format!("cannot write {}", path.display()))?;
        if let Ok(earlier) = fs::metadata(&path) {
            file.as_file().set_permissions(earlier.permissions())?;
        }
        Ok(Self { file, path })
    }

    pub fn with(path: &Path, contents: &[u8]) -> Result<Self> {
        let mut staged = Self::new(path)?;
        staged.file().write_all(contents).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(staged)
    }

    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    pub fn commit(self) -> Result<()> {
        let error = |error: tempfile::PersistError| error.error;
        self.file
            .persist(&self.path)
            .map(drop)
            .map_err(error)
            .with_context(|| format!("cannot write {}", self.path.display()))
    }
}
