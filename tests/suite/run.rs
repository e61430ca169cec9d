//! Running the `afe` command.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// What a run of `afe` gave.
pub struct Run {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.err);
        self
    }

    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok().out).unwrap()
    }

    /// Asserts exit status 1, with each of these in the messages.
    #[track_caller]
    pub fn fails(self, parts: &[&str]) -> Self {
        assert_eq!(self.status, 1, "{}{}", self.out, self.err);
        self.says(parts)
    }

    /// Asserts success, with each of these in the output.
    #[track_caller]
    #[allow(dead_code, reason = "not every test program uses it")]
    pub fn prints(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(
                self.out.contains(part),
                "no `{part}` in:\n{}{}",
                self.out,
                self.err
            );
        }
        self.ok()
    }

    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(self.err.contains(part), "no `{part}` in:\n{}", self.err);
        }
        self
    }
}

pub fn afe_with(
    folder: &Path,
    arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    input: &[u8],
) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_afe-under-test"));
    command
        .current_dir(folder)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    Run {
        status: output.status.code().unwrap(),
        out: String::from_utf8_lossy(&output.stdout).into(),
        err: String::from_utf8_lossy(&output.stderr).into(),
        bytes: output.stdout,
    }
}

/// Runs `afe` in a folder, with arguments that are split at spaces.
pub fn afe_in(folder: impl AsRef<Path>, arguments: &str) -> Run {
    afe_with(folder.as_ref(), arguments.split_whitespace(), &[])
}

pub fn afe(arguments: &str) -> Run {
    afe_in(env!("CARGO_MANIFEST_DIR"), arguments)
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}
