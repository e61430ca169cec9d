//! Running compilers, and what they make.

use std::path::Path;
use std::process::Command;
use std::sync::Mutex;
use std::thread;

pub const STRICT: &str = "-Wall -Wextra -Wconversion -pedantic -Werror";
pub const SANITIZED: &str = "gcc -std=c99 -fsanitize=address,undefined -fno-sanitize-recover=all";

/// Runs a line of the shell, which must succeed and print no message. Returns its output.
#[track_caller]
pub fn quietly(folder: impl AsRef<Path>, line: &str) -> String {
    let mut shell = Command::new("sh");
    let output = shell
        .args(["-c", line])
        .current_dir(folder)
        .output()
        .unwrap();
    let out = String::from_utf8_lossy(&output.stdout);
    let err = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && err.is_empty(),
        "{line}\n{err:.3000}{out:.1000}"
    );
    out.into_owned()
}

/// Runs some such lines, one on each core.
pub fn all_quietly(folder: &Path, lines: impl IntoIterator<Item = String>) {
    let lines = Mutex::new(Vec::from_iter(lines));
    let next = || lines.lock().unwrap().pop();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while let Some(line) = next() {
                    quietly(folder, &line);
                }
            });
        }
    });
}
