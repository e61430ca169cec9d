//! Opening a dump that may be a serial port.

use std::path::Path;

use anyhow::Result;

use crate::files;

/// A port is made to pass each byte as it is and to echo none, and is left so. Its rate is kept.
#[cfg(unix)]
pub fn open(path: &Path) -> Result<files::Input> {
    use std::fs::{self, File};
    use std::os::unix::fs::FileTypeExt;

    use anyhow::Context;
    use rustix::fs::{Mode, OFlags};
    use rustix::termios::{self, ControlModes, OptionalActions};

    if !fs::metadata(path).is_ok_and(|one| one.file_type().is_char_device()) {
        return files::open(path);
    }
    let open_device = || -> rustix::io::Result<files::Input> {
        // It must not become this program's own terminal, or wait for a carrier.
        let flags = OFlags::RDONLY | OFlags::NOCTTY | OFlags::CLOEXEC | OFlags::NONBLOCK;
        let device = rustix::fs::open(path, flags, Mode::empty())?;
        let is_port = termios::isatty(&device);
        if is_port {
            let mut settings = termios::tcgetattr(&device)?;
            settings.make_raw();
            settings.control_modes |= ControlModes::CLOCAL | ControlModes::CREAD;
            termios::tcsetattr(&device, OptionalActions::Now, &settings)?;
        }
        rustix::fs::fcntl_setfl(&device, OFlags::empty())?;
        Ok(files::Input {
            reader: Box::new(File::from(device)),
            size: None,
            is_port,
        })
    };
    open_device().with_context(|| format!("cannot read {}", path.display()))
}

/// Elsewhere a port passes bytes as they are.
#[cfg(not(unix))]
pub fn open(path: &Path) -> Result<files::Input> {
    files::open(path)
}
