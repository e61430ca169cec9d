//! A part, a sensor or a board as the files of a crate.

mod manifest;
mod pretty;

use proc_macro2::TokenStream;
use quote::quote;

use super::board;
use super::code::{self, Code, Module};
use super::emitter::{Defmt, RUNTIME};
use super::tokens::ident;
pub use crate::emit::notice::MARK;
use crate::emit::notice::{of_loose_file, safe_in_comment};
use crate::emit::page::timing::DIAGRAM;
use crate::emit::{diagram, page, verilog};
use crate::host::{Circuit, Firmware};
use crate::model::{Named, Part, Sensor};
pub use manifest::{EMBASSY_FEATURE, toml_string};

/// How a generated crate is tied to what is around it.
#[derive(Clone, Copy, Debug)]
pub struct Setting<'a> {
    /// The file name of the description.
    pub source: &'a str,
    /// The dependency on `afe-runtime` as a TOML value. `None` takes that, and the package's
    /// version and licence, from the workspace.
    pub runtime: Option<&'a str>,
}

/// Whether a file with these contents was generated.
pub fn is_generated(contents: &[u8]) -> bool {
    let mut lines = contents.split(|byte| *byte == b'\n');
    let first_line = lines.next().unwrap_or_default();
    String::from_utf8_lossy(first_line).contains(MARK)
}

/// The file that keeps rustfmt off a generated crate: its name, and its text.
pub fn no_rustfmt(notice: &str) -> (String, String) {
    let text = format!("# {notice}\ndisable_all_formatting = true\n");
    ("rustfmt.toml".to_owned(), text)
}

/// The lines that keep Clippy off a generated crate.
pub fn no_clippy() -> String {
    pretty::text(code::no_clippy())
}

/// The first line of each file, without the marks of a comment.
fn notice(setting: Setting<'_>) -> String {
    let source = safe_in_comment(setting.source);
    let command = match setting.runtime {
        Some(_) => "afe gen",
        None => "cargo xtask gen",
    };
    format!("{MARK} from {source}. Edit that file, and run `{command}`.")
}

fn crate_root(code: &Code, setting: Setting<'_>) -> TokenStream {
    let Code { about, root, .. } = code;
    let lints = match setting.runtime {
        Some(_) => code::no_clippy(),
        // This project's own crates show that the emitter's part of the code is clean.
        None => quote! {
            #![warn(missing_docs, clippy::pedantic)]
            #![allow(clippy::doc_markdown, reason = "the description's words are text, not code")]
        },
    };
    let modules = code.modules.iter().map(Module::head);
    quote! {
        #about
        #lints
        #![no_std]
        #![forbid(unsafe_code)]
        #(#modules;)*
        #root
    }
}

fn source_file(name: &str, notice: &str, tokens: TokenStream) -> (String, String) {
    let text = format!("// {notice}\n\n{}", pretty::text(tokens));
    (format!("src/{name}.rs"), text)
}

/// Each file's path in its folder, and its text.
pub type Files = Vec<(String, String)>;

/// Markdown or SVG, under the notice.
fn marked(name: &str, notice: &str, text: &str) -> (String, String) {
    (name.to_owned(), format!("<!-- {notice} -->\n\n{text}"))
}

/// `ours` is the start of the package's description, and `part` is a board's.
fn crate_files(
    named: &Named,
    ours: &str,
    page: &str,
    code: Code,
    setting: Setting<'_>,
    part: Option<&str>,
) -> Files {
    let notice = notice(setting);
    let manifest = manifest::manifest(named, ours, setting.runtime, &notice, part);
    let mut files = vec![
        ("Cargo.toml".to_owned(), manifest),
        marked("README.md", &notice, page),
        no_rustfmt(&notice),
        source_file("lib", &notice, crate_root(&code, setting)),
    ];
    for module in code.modules {
        files.push(source_file(module.name, &notice, module.contents));
    }
    files
}

/// The crate of a part.
pub fn files(part: &Part<'_>, setting: Setting<'_>) -> Files {
    let ours = format!(
        "A no_std driver and pixel decoders for the {}.",
        part.title()
    );
    let diagram = page::timing::diagram(part);
    let page = page::part::page(part, diagram.is_some());
    let code = Code::new(part, Defmt::Feature, RUNTIME);
    let mut files = crate_files(&part.named, &ours, &page, code, setting, None);
    files.extend(diagram.map(|svg| marked(DIAGRAM, &notice(setting), &svg)));
    files
}

/// The crate of a sensor.
pub fn sensor_files(sensor: &Sensor<'_>, setting: Setting<'_>) -> Files {
    let ours = format!("The {} line sensor, as a no_std constant.", sensor.title());
    let page = page::sensor::page(sensor);
    let code = Code::of_sensor(sensor, RUNTIME);
    crate_files(&sensor.named, &ours, &page, code, setting, None)
}

/// The crate of a board. That of its part must be beside it.
pub fn board_files(firmware: &Firmware<'_, '_>, setting: Setting<'_>) -> Files {
    let plan = firmware.plan;
    let pairing = &plan.solved.pairing;
    let ours = format!("Clocks and capture for the {}.", pairing.hookup.title());
    let page = page::board::page(firmware);
    let part = pairing.hookup.part.chip.name;
    let driver = ident(&format!("afe_{}", part.replace('-', "_")));
    let code = board::code(firmware, RUNTIME, &quote!(pub use ::#driver as part;), true);
    let mut files = crate_files(&plan.board.named, &ours, &page, code, setting, Some(part));
    let diagram = diagram::svg(pairing, &plan.solved.solution);
    files.push(marked(DIAGRAM, &notice(setting), &diagram));
    files
}

/// The one file of a board's Verilog module.
pub fn verilog_file(circuit: &Circuit<'_, '_>, source: &str) -> (String, String) {
    let notice = of_loose_file(source);
    let text = format!("// {notice}\n//\n{}", verilog::module(circuit));
    (format!("{}.v", verilog::module_name(circuit)), text)
}
