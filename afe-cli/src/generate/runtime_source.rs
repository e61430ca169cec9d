//! Where generated crates get `afe-runtime`.

use std::path::PathBuf;

use afe_codegen::package::toml_string;

/// The value of `--runtime`.
#[derive(Clone)]
pub enum RuntimeSource {
    /// A copy beside the crates.
    Copy,
    /// A folder, as the user gave it.
    Path(PathBuf),
    /// Any other dependency, as a TOML value.
    Dependency(String),
    /// This project's own workspace, of which the crates are members.
    InTree,
}

/// The dependency for `URL` or `URL#REVISION`.
fn git_dependency(location: &str) -> String {
    match location.split_once('#') {
        Some((url, revision)) => {
            let url = toml_string(url);
            let revision = toml_string(revision);
            format!("{{ git = {url}, rev = {revision} }}")
        }
        None => format!("{{ git = {} }}", toml_string(location)),
    }
}

impl RuntimeSource {
    /// Reads `KIND` or `KIND=VALUE`.
    pub fn parse(text: &str) -> Option<Self> {
        match text.split_once('=').unwrap_or((text, "")) {
            ("copy", "") => Some(Self::Copy),
            ("workspace", "") => Some(Self::Dependency("{ workspace = true }".to_owned())),
            (_, "") => None,
            ("path", path) => Some(Self::Path(path.into())),
            ("version", version) => Some(Self::Dependency(toml_string(version))),
            ("git", location) => Some(Self::Dependency(git_dependency(location))),
            _ => None,
        }
    }
}
