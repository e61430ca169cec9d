//! Code, files and output that the pages show.

use std::fs;
use std::path::Path;

use super::pages::{blocks, furnish, kinds, pages};
use crate::project::{cargo, project, write};
use crate::rig::{afe_in, root};

#[test]
fn rust_examples_run() {
    let mut calls = String::new();
    for (_, page) in pages() {
        let body: String = blocks(&page, "rust")
            .filter(|(rest, _)| rest.is_empty())
            .map(|(_, body)| body)
            .collect();
        if !body.is_empty() {
            calls += &format!("run(|| {{\n{body}Ok(())\n}});\n");
        }
    }
    let run = "fn run(page: fn() -> Result<(), Box<dyn std::error::Error>>) { \
               page().unwrap(); print!(\".\") }";
    let mut drivers = String::from("embedded-hal = \"1\"\n");
    for name in ["afe-ad9826", "afe-scanner", "afe-tcd1708d"] {
        let path = root().join("chips/generated").join(name);
        drivers += &format!("{name} = {{ path = {path:?} }}\n");
    }
    let main = format!("{run}\nfn main() {{\n{calls}}}\n");
    let folder = project("manual", "", &main);
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let (_, shown) = blocks(&readme, "toml").next().unwrap();
    let shown = shown.replace(
        "../afe/",
        &format!("{}/", root().display()).replace('\\', "/"),
    );
    // The pixel side of the model needs one more feature.
    let manifest = format!(
        "[package]\nname = \"manual\"\nedition = \"2024\"\n{shown}{drivers}\
         [features]\ndefault = [\"afe-runtime/std\"]\n"
    );
    write(folder.path(), "app/Cargo.toml", manifest);
    furnish(&folder.path().join("app"));
    assert_eq!(
        cargo(folder.path(), "run").unwrap_or_else(|error| panic!("{error}")),
        "......."
    );
}

/// Runs the commands of a `console` block, and returns the block as it should be.
fn replay(folder: &Path, shown: &str) -> String {
    let mut block = String::new();
    for arguments in shown.lines().filter_map(|line| line.strip_prefix("$ afe ")) {
        let run = afe_in(folder, arguments);
        block += &format!("$ afe {arguments}\n{}{}", run.out, run.err);
    }
    block
}

#[test]
fn commands_print_what_is_shown() {
    let folder = tempfile::tempdir().unwrap();
    furnish(folder.path());
    for (path, page) in pages() {
        let mut now = page.clone();
        for (_, shown) in blocks(&page, "console") {
            now = now.replace(shown, &replay(folder.path(), shown));
        }
        snapbox::assert_data_eq!(
            now,
            snapbox::Data::read_from(&path, Some(snapbox::data::DataFormat::Text)).raw()
        );
    }
}

/// Some text without its indentation.
fn flush(text: &str) -> String {
    text.lines()
        .map(|line| format!("{}\n", line.trim()))
        .collect()
}

#[test]
fn excerpts_are_in_their_files() {
    for (path, page) in pages() {
        for (kind, body) in blocks(&page, "") {
            if let Some((_, name)) = kind.split_once(" excerpt=") {
                let file = fs::read_to_string(root().join(name)).unwrap();
                assert!(flush(&file).contains(&flush(body)), "{path:?}: {body}");
            }
        }
    }
}

#[test]
fn every_block_is_of_a_kind_that_is_tested() {
    for (path, page) in pages() {
        let name = path
            .strip_prefix(root())
            .unwrap()
            .to_str()
            .unwrap()
            .replace('\\', "/");
        let mut rare: Vec<&str> = kinds(&page).collect();
        rare.retain(|kind| !["rust", "console", "sh"].contains(kind));
        rare.retain(|kind| !kind.starts_with("yaml file=") && !kind.contains(" excerpt="));
        let expected: &[&str] = match name.as_str() {
            "README.md" => &["toml"],
            "docs/c.md" => &["c"],
            "docs/architecture.md" => &["text"],
            _ => &[],
        };
        assert_eq!(rare, expected, "{name}");
    }
}

/// What a link to each heading of a page ends with.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let words = heading
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-");
        words.replace(
            |letter: char| !letter.is_alphanumeric() && letter != '-',
            "",
        )
    };
    headings.map(anchor).collect()
}

#[test]
fn links_lead_to_their_files_and_headings() {
    for (path, page) in pages() {
        let prose = page.split("```").step_by(2);
        for rest in prose.flat_map(|text| text.split("](").skip(1)) {
            let link = rest.split(')').next().unwrap();
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            assert!(target.exists(), "{path:?}: {link}");
            if !heading.is_empty() {
                let headings = anchors(&fs::read_to_string(target).unwrap());
                assert!(
                    headings.iter().any(|one| one == heading),
                    "{path:?}: {link}"
                );
            }
        }
    }
}
