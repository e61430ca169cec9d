//! Imports run one way: a folder imports only from those before it, and files form no circle.
//!
//! A file counts as importing the deepest file that a path names. So a file takes a sibling's item
//! from that sibling, and not through the `mod.rs` that re-exports it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::files;

/// Each crate's top modules, from the lowest layer up. Those of one layer may import each other.
const CRATES: [(&str, &[&str]); 3] = [
    (
        "afe-runtime",
        &[
            "coding color error frame int pattern source units word",
            "describe",
            "clocks part sensor",
            "transport",
            "driver",
            "decode",
            "calibrate",
            "link port rp",
            "sim",
        ],
    ),
    (
        "codegen",
        &[
            "diagnostic limits names number",
            "syntax",
            "model",
            "check settings",
            "timing",
            "host",
            "emit",
        ],
    ),
    (
        "afe-cli",
        &[
            "files parts",
            "capture",
            "clocking dump image traffic",
            "analog generate",
            "command",
        ],
    ),
];

/// The names that lead from a crate's root to a module.
type Module = Vec<String>;

/// The files of a crate, each with the files that it imports.
type Imports = BTreeMap<Module, BTreeSet<Module>>;

fn module_of(file: &Path) -> Module {
    let stem = file.with_extension("");
    let names = stem.iter().map(|name| name.to_string_lossy().into_owned());
    names
        .filter(|name| !["lib", "mod"].contains(&name.as_str()))
        .collect()
}

fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

fn is_word(token: Option<&TokenTree>, wanted: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(word)) if word == wanted)
}

/// Adds the paths that `tokens` begin with, from `module` on. Braces hold several.
fn follow(tokens: &[TokenTree], mut module: Module, paths: &mut Vec<Module>) {
    match tokens {
        [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::Brace => {
            let inner: Vec<TokenTree> = group.stream().into_iter().collect();
            let branches = inner.split(|token| is_punct(Some(token), ','));
            for branch in branches.filter(|branch| !branch.is_empty()) {
                follow(branch, module.clone(), paths);
            }
        }
        [TokenTree::Ident(name), rest @ ..] => {
            match name.to_string().as_str() {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                other => module.push(other.to_owned()),
            }
            if is_punct(rest.first(), ':') && is_punct(rest.get(1), ':') {
                follow(&rest[2..], module, paths);
            } else {
                paths.push(module);
            }
        }
        _ => paths.push(module),
    }
}

/// Adds every path in some code of `module`, as if each began there.
fn collect(code: TokenStream, module: &Module, paths: &mut Vec<Module>) {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    for (index, token) in tokens.iter().enumerate() {
        let before = |steps: usize| index.checked_sub(steps).map(|at| &tokens[at]);
        let after = |steps: usize| tokens.get(index + steps);
        let continues_path = is_punct(before(1), ':') && is_punct(before(2), ':');
        match token {
            _ if continues_path => {}
            // This is code that is being generated.
            TokenTree::Group(_) if is_word(before(2), "quote") => {}
            TokenTree::Group(group) => {
                let mut inner = module.clone();
                if is_word(before(2), "mod") {
                    inner.extend(before(1).map(TokenTree::to_string));
                }
                collect(group.stream(), &inner, paths);
            }
            TokenTree::Ident(_) if is_punct(after(1), ':') && is_punct(after(2), ':') => {
                follow(&tokens[index..], module.clone(), paths);
            }
            _ => {}
        }
    }
}

fn imports(source: &Path) -> Result<Imports> {
    let mut texts: BTreeMap<Module, (PathBuf, String)> = BTreeMap::new();
    for file in files::rust_files(source)? {
        let text = fs::read_to_string(source.join(&file))?;
        // A derived file imports what its source does.
        if !files::is_generated(&text) && file != Path::new("main.rs") {
            texts.insert(module_of(&file), (file, text));
        }
    }
    let mut imports = Imports::new();
    for (module, (file, text)) in &texts {
        let code = text
            .parse()
            .map_err(|error| anyhow!("{}: {error}", file.display()))?;
        let mut paths = Vec::new();
        collect(code, module, &mut paths);
        let holders = paths.iter().filter_map(|path| {
            let mut prefixes = (0..=path.len()).rev().map(|length| &path[..length]);
            prefixes.find(|prefix| texts.contains_key(*prefix))
        });
        let others = holders.filter(|holder| holder != module);
        imports.insert(module.clone(), others.map(<[String]>::to_vec).collect());
    }
    Ok(imports)
}

fn shown(module: &Module) -> String {
    if module.is_empty() {
        "lib.rs".to_owned()
    } else {
        module.join("/")
    }
}

/// The imports that point up, and the top modules that are in no layer.
fn against_order(imports: &Imports, layers: &[&str]) -> Vec<String> {
    let layer_of = |module: &Module| match module.first() {
        None => Some(layers.len()),
        Some(top) => layers
            .iter()
            .position(|layer| layer.split(' ').any(|name| name == top)),
    };
    let mut faults = Vec::new();
    for (module, imported) in imports {
        let Some(own) = layer_of(module) else {
            faults.push(format!("{} is in no layer", shown(module)));
            continue;
        };
        for above in imported.iter().filter(|other| layer_of(other) > Some(own)) {
            faults.push(format!(
                "{} imports {}, above it",
                shown(module),
                shown(above)
            ));
        }
    }
    faults
}

/// One circle of imports, if there is any.
fn circle(mut imports: Imports) -> Option<String> {
    // What is left when no more can be taken from the bottom imports only what is left.
    loop {
        let left: BTreeSet<Module> = imports.keys().cloned().collect();
        imports.retain(|_, imported| !imported.is_disjoint(&left));
        if imports.len() == left.len() {
            break;
        }
    }
    let mut walk = vec![imports.keys().next()?];
    loop {
        let next = imports[*walk.last()?]
            .iter()
            .find(|module| imports.contains_key(*module))?;
        if let Some(start) = walk.iter().position(|module| *module == next) {
            let names: Vec<String> = walk[start..].iter().copied().map(shown).collect();
            return Some(format!("these import each other: {}", names.join(", ")));
        }
        walk.push(next);
    }
}

fn faults(source: &Path, layers: &[&str]) -> Result<Vec<String>> {
    let imports = imports(source)?;
    let mut faults = against_order(&imports, layers);
    faults.extend(circle(imports));
    Ok(faults)
}

pub fn check() -> Result<()> {
    let mut report = String::new();
    for (name, layers) in CRATES {
        for fault in faults(&Path::new(name).join("src"), layers)? {
            report += &format!("\n{name}: {fault}");
        }
    }
    ensure!(report.is_empty(), "imports must run one way:{report}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn faults_of(low: &str, first: &str) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("high")).unwrap();
        for (path, text) in [
            ("lib.rs", "mod high; mod low; pub use low::Value;"),
            ("low.rs", low),
            ("high/mod.rs", "mod first; mod second; pub use second::B;"),
            ("high/first.rs", first),
            ("high/second.rs", "use super::first::A;"),
        ] {
            fs::write(folder.path().join(path), text).unwrap();
        }
        faults(folder.path(), &["low", "high"]).unwrap()
    }

    #[test]
    fn imports_that_point_down_pass() {
        let inner = "use crate::low::Value; mod inner { use super::A; }";
        assert_eq!(
            faults_of("fn f() { quote!(super::high::B); }", inner),
            [""; 0]
        );
    }

    #[test]
    fn an_import_that_points_up_is_found() {
        let faults = faults_of("fn f() { g!(crate::high::first::A) }", "");
        assert_eq!(faults, ["low imports high/first, above it"]);
    }

    #[test]
    fn a_circle_is_found_through_a_re_export() {
        let faults = faults_of("", "use {core::fmt, super::{B}};");
        assert_eq!(
            faults,
            ["these import each other: high, high/second, high/first"]
        );
    }
}
