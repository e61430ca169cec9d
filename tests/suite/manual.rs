//! The examples in the README and docs/. A block's first line says what is done with it:
//!
//! - `rust`: a page's blocks are one function, which is run;
//! - `console`: each command is run, and must print what follows it;
//! - `yaml file=NAME`: added to that file, for the other blocks;
//! - `yaml excerpt=PATH`: must be in that file.

use std::fs;
use std::path::{Path, PathBuf};

use afe_lm9823 as part;
use afe_runtime::sim::Model;
use afe_runtime::units::Ratio;

use crate::project::{cargo, project};
use crate::rig::{afe_in, fastest, root};
use crate::timing::waves::film_scanner;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension().unwrap() == "md").chain(
        ["", "examples/linux", "examples/scanner"].map(|one| root().join(one).join("README.md")),
    );
    paths
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// The rest of the first line, and the body, of each block of one kind.
fn blocks<'a>(page: &'a str, kind: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(kind)?.split_once('\n'))
}

/// Writes the files that the pages make or speak of.
fn furnish(folder: &Path) {
    for (_, page) in pages() {
        for (name, body) in blocks(&page, "yaml file=") {
            let path = folder.join(name);
            let so_far = fs::read_to_string(&path).unwrap_or_default();
            fs::write(path, so_far + body).unwrap();
        }
    }
    fs::copy(root().join("chips/lm9810.yaml"), folder.join("lm9810.yaml")).unwrap();
    fs::copy(root().join("docs/demo.png"), folder.join("demo.png")).unwrap();
    fs::write(folder.join("board.vcd"), capture_of_two_writes()).unwrap();
    fs::write(folder.join("by-hand.vcd"), film_scanner().vcd()).unwrap();
}

fn capture_of_two_writes() -> String {
    let model = Model::<part::Spec>::new(fastest());
    let mut afe = part::Lm9823::new(wire!(model, spi));
    afe.gain(part::Channel::Red)
        .write(part::registers::Gain::RESET)
        .unwrap();
    afe.set_gain(part::Channel::Blue, Ratio::from_milli(2_500))
        .unwrap();
    model.vcd()
}

#[test]
fn rust_examples_run() {
    let mut calls = String::new();
    for (_, page) in pages() {
        let body: String = blocks(&page, "rust").map(|(_, body)| body).collect();
        if !body.is_empty() {
            calls += &format!("run(|| {{\n{body}Ok(())\n}});\n");
        }
    }
    let run = "fn run(page: fn() -> Result<(), Box<dyn std::error::Error>>) { \
               page().unwrap(); print!(\".\") }";
    let mut driver = String::from("embedded-hal = \"1\"\n");
    for name in ["afe-ad9826", "afe-lm9823", "afe-scanner", "afe-tcd1708d"] {
        let path = root().join("chips/generated").join(name);
        driver += &format!("{name} = {{ path = {path:?} }}\n");
    }
    let main = format!("{run}\nfn main() {{\n{calls}}}\n");
    let folder = project("manual", &driver, &main);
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

#[test]
fn excerpts_and_links_lead_to_their_files() {
    for (path, page) in pages() {
        for (name, body) in blocks(&page, "yaml excerpt=") {
            let file = fs::read_to_string(root().join(name)).unwrap();
            assert!(file.contains(body), "{path:?}: {body}");
        }
        let prose = page.split("```").step_by(2);
        for link in prose.flat_map(|text| text.split("](").skip(1)) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(path.with_file_name(target).exists(), "{path:?}: {target}");
        }
    }
}
