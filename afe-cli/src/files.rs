//! Inputs, and outputs that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use anyhow::{Context, Result, bail};
use tempfile::NamedTempFile;

/// Whether a path stands for standard input or output.
fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// A path as messages show it.
pub fn shown(path: &Path) -> String {
    if is_standard(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// An open file, pipe or standard input.
pub struct Input {
    pub reader: Box<dyn Read + Send>,
    /// In bytes. Only a plain file has one.
    pub size: Option<u64>,
    /// Whether it is a serial port.
    pub is_port: bool,
}

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Input> {
    if is_standard(path) {
        return Ok(Input {
            reader: Box::new(io::stdin()),
            size: None,
            is_port: false,
        });
    }
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        bail!("{} is a folder, not a file", path.display());
    }
    Ok(Input {
        reader: Box::new(file),
        size: metadata.is_file().then_some(metadata.len()),
        is_port: false,
    })
}

/// Opens a file in which one can seek. A pipe is first kept in a nameless file, up to `limit`
/// bytes.
pub fn open_seekable(path: &Path, limit: u64) -> Result<File> {
    let input = open(path)?;
    if input.size.is_some() {
        return Ok(File::open(path)?);
    }
    let mut kept = tempfile::tempfile().context("cannot make a temporary file")?;
    let copied = io::copy(&mut input.reader.take(limit + 1), &mut kept)?;
    if copied > limit {
        bail!("{} is past the limit of {} MiB", shown(path), limit >> 20);
    }
    kept.rewind()?;
    Ok(kept)
}

/// Turns UTF-16 with a byte-order mark into UTF-8, and passes all else on without its mark.
pub fn as_utf8(input: impl Read) -> impl Read {
    encoding_rs_io::DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(input)
}

/// What an error in writing to `path` begins with.
pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// The temporary files of this run, some of which may be gone already.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// While this is held, an interruption waits.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // This fails if any signal is ignored, as under `nohup`, and that one should stay so.
        if ctrlc::try_set_handler(|| remove_unfinished_and_exit()).is_err() {
            #[cfg(unix)]
            handle_only_termination();
        }
    });
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A job in the background ignores Ctrl-C, and is ended with `kill`.
#[cfg(unix)]
fn handle_only_termination() {
    use signal_hook::{consts::SIGTERM, iterator::Signals};

    let Ok(mut signals) = Signals::new([SIGTERM]) else {
        return;
    };
    std::thread::spawn(move || {
        if signals.forever().next().is_some() {
            remove_unfinished_and_exit();
        }
    });
}

fn remove_unfinished_and_exit() -> ! {
    let paths = unfinished();
    for path in paths.iter() {
        let _ = fs::remove_file(path);
    }
    // What a shell reports for a program that Ctrl-C ended.
    std::process::exit(130);
}

/// Makes a temporary file that an interruption removes.
fn create_unfinished(folder: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| {
        File::options()
            .read(true)
            .write(true)
            .create_new(true)
            .open(path)
    };
    let mut unfinished = unfinished();
    let file = tempfile::Builder::new()
        .prefix(".afe-")
        .make_in(folder, create)
        // The whole error would name the temporary file, which means nothing to the user.
        .map_err(|error| io::Error::from(error.kind()))?;
    unfinished.push(file.path().to_owned());
    Ok(file)
}

/// A file that is written beside its place, and moved there when it is whole.
pub struct Staged {
    file: NamedTempFile,
    path: PathBuf,
}

impl Staged {
    /// An empty file that will replace `path`, and keep its permissions.
    pub fn new(path: &Path) -> Result<Self> {
        // Through a link, it is the file behind it that is replaced.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let file = create_unfinished(folder).with_context(|| cannot_write(&path))?;
        if let Ok(earlier) = fs::metadata(&path) {
            file.as_file().set_permissions(earlier.permissions())?;
        }
        Ok(Self { file, path })
    }

    pub fn with_contents(path: &Path, contents: &[u8]) -> Result<Self> {
        let mut staged = Self::new(path)?;
        staged
            .file()
            .write_all(contents)
            .with_context(|| cannot_write(path))?;
        Ok(staged)
    }

    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    /// Moves files to their places, with no interruption between one and the next.
    pub fn commit_all(files: Vec<Self>) -> Result<()> {
        let _held = unfinished();
        files.into_iter().try_for_each(Self::commit)
    }

    fn commit(self) -> Result<()> {
        self.file
            .persist(&self.path)
            .map_err(|failure| failure.error)
            .with_context(|| cannot_write(&self.path))?;
        Ok(())
    }
}

/// Whether `path` exists and is one of `others`, under whatever name.
fn is_among(path: &Path, others: &[&Path]) -> bool {
    let Ok(real) = fs::canonicalize(path) else {
        return false;
    };
    others
        .iter()
        .any(|other| fs::canonicalize(other).is_ok_and(|other| other == real))
}

/// Where a result goes. Files are staged; pipes and devices cannot be, and are written directly.
pub enum Output {
    Staged(Staged),
    Direct(Box<dyn Write + Send>),
}

impl Output {
    /// Refuses to replace any of `inputs`.
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<Self> {
        if is_standard(path) {
            return Ok(Self::Direct(Box::new(io::stdout())));
        }
        if is_among(path, inputs) {
            bail!(
                "{} is also an input; give the output another name",
                path.display()
            );
        }
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            let device = File::options()
                .write(true)
                .open(path)
                .with_context(|| cannot_write(path))?;
            return Ok(Self::Direct(Box::new(device)));
        }
        Staged::new(path).map(Self::Staged)
    }

    pub fn writer(&mut self) -> &mut (dyn Write + Send) {
        match self {
            Self::Staged(staged) => staged.file(),
            Self::Direct(writer) => writer,
        }
    }

    /// A nameless file for work in progress. It is beside the output, since the usual folder for
    /// such files may be in memory.
    pub fn scratch(&self) -> Result<File> {
        let folder = match self {
            Self::Staged(staged) => staged.file.path().parent(),
            Self::Direct(_) => None,
        };
        let file = match folder {
            Some(folder) => tempfile::tempfile_in(folder),
            None => tempfile::tempfile(),
        };
        file.context("cannot make a temporary file")
    }

    /// Puts the result in its place.
    pub fn commit(self) -> Result<()> {
        match self {
            Self::Staged(staged) => Staged::commit_all(vec![staged]),
            Self::Direct(mut writer) => Ok(writer.flush()?),
        }
    }
}

/// Reads until `buffer` is full or the input ends, and returns how much that was.
pub fn fill(input: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match input.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// The next `limit` bytes, or as many as there are.
pub fn read_head(input: &mut dyn Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut head = vec![0; limit];
    let count = fill(input, &mut head)?;
    head.truncate(count);
    Ok(head)
}

/// The file at `path`, or else a nameless one with all of `input`, for a reader that has to seek.
pub fn seekable(mut input: impl Read, path: Option<&Path>) -> io::Result<File> {
    if let Some(path) = path {
        return File::open(path);
    }
    let mut kept = tempfile::tempfile()?;
    io::copy(&mut input, &mut kept)?;
    kept.rewind()?;
    Ok(kept)
}

/// A path's extension in lower case; empty if it has none.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
