//! The pages, their blocks, and the files that they speak of.

use std::fs;
use std::path::{Path, PathBuf};

use afe_lm9823 as part;
use afe_runtime::sim::Model;
use afe_runtime::units::Ratio;

use crate::rig::{fastest, root};
use crate::timing::waves::film_scanner;

pub fn pages() -> Vec<(PathBuf, String)> {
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
pub fn blocks<'a>(page: &'a str, kind: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(kind)?.split_once('\n'))
}

/// The first line of each block.
pub fn kinds(page: &str) -> impl Iterator<Item = &str> {
    blocks(page, "").map(|(kind, _)| kind)
}

/// Writes the files that the pages make or speak of.
pub fn furnish(folder: &Path) {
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
