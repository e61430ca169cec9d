//! Whatever the checker accepts compiles, and is documented, without a warning.

use afe_codegen::{Arena, load, package};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Map, Value, json};

use crate::outside::{cargo, project, write};

const NAMES: &str = "type gen self Self crate super 3ch x3 push-pull V_REF+ V_REF- red_gain RedGain offset with_offset bits \
    from_bits init Option Some None Ok Result new mode with_mode value channel index Channel Spec Settings Config settings \
    registers modes description runtime core std u5 u8 i32 bool T M D E on off null true 0 2V Index Error describe access \
    blocking clocks raw fmt clone into default drop next len is_empty to_owned as_ref a_l_l r_e_s_e_t CHIP Debug Copy Sized \
    Ratio target transport goal capture afe_runtime defmt pattern check str from_str add sub mul not cmp deref is_on to_a as_a into_a from_a foo Goal Light Mode set actual µs 5% _ (a) a/b";
const DOCS: [&str; 10] = [
    "A \"quoted\" [9:5] <b>bold</b> */ | `tick",
    "Formula:\n\n    gain = 6 / (1 + 5)\n\n```\npanic!()\n```",
    "- one\n- two\n# heading\n1. item\n===",
    "See http://example.com/a_b and [link](x) or [`Self`] &amp; \\n",
    "'''\"\"\" \\u{0} {braces} $math$ ~~gone~~ __bold__",
    "> quote\n\n\ttabbed\n\n[^note]: x\n\n---",
    "!",
    "/ slash first",
    "+ 1) größer als 5 µs",
    "<!-- comment --> <https://example.com> www.example.com",
];

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    fn name(&mut self) -> String {
        let names: Vec<&str> = NAMES.split_whitespace().collect();
        names[self.below(names.len())].to_owned()
    }

    fn doc(&mut self) -> String {
        format!(
            "{}{}",
            "word ".repeat(self.below(2) * self.below(20)),
            DOCS[self.below(DOCS.len())]
        )
    }

    fn field(&mut self, low: usize, width: usize) -> Value {
        let mut field = json!({ "bits": format!("{}..{low}", low + width - 1), "doc": self.doc() });
        match self.below(9) {
            0 | 1 => {
                let codes = (0..(1 + self.below(4)).min(1 << width.min(8)))
                    .map(|code| (self.name(), json!({ "code": code, "doc": self.doc() })));
                field["values"] = codes.collect::<Map<_, _>>().into();
            }
            kind @ 2..=4 if width > 1 => {
                field["coding"] =
                    json!(["twos-complement", "sign-magnitude", "offset-binary"][kind - 2])
            }
            5 => field["fixed"] = json!(0),
            6 if width == 1 => field["self_clearing"] = json!(true),
            7 => field["assumed"] = json!(self.doc()),
            _ => {}
        }
        field
    }

    fn description(&mut self, part: &str) -> Value {
        let (data, channels) = (
            [1, 5, 8, 9, 16, 24, 32][self.below(7)],
            [self.name(), self.name()],
        );
        let (mut registers, mut paths) = (Map::new(), Vec::new());
        for address in 0..1 + self.below(3) {
            let (name, mut fields, mut low) = (self.name(), Map::new(), 0);
            while low < data && fields.len() < 3 {
                let width =
                    [1, 2, 8, 16, data, 1 + self.below(data)][self.below(6)].min(data - low);
                fields.insert(self.name(), self.field(low, width));
                low += width;
            }
            let mut register =
                json!({ "address": 4 * address, "reset": 0, "doc": self.doc(), "fields": fields });
            match self.below(8) {
                0 => {
                    register["address"] =
                        json!({ &channels[0]: 4 * address, &channels[1]: 4 * address + 1 })
                }
                1 => register["count"] = json!(1 + self.below(3)),
                kind @ 2..=4 => {
                    register["access"] = json!(["read-only", "write-only", "command"][kind - 2])
                }
                _ => paths.extend(
                    fields
                        .iter()
                        .filter(|(_, field)| field.as_object().unwrap().len() == 2)
                        .map(|(field, _)| format!("{name}.{field}")),
                ),
            }
            registers.insert(name, register);
        }
        let mut all = json!({
            "format": 1, "datasheet": self.doc(), "channels": channels, "adc_bits": 8, "clocks": { self.name(): { "doc": self.doc() } },
            "serial": { "frame": format!("r a3..a0 d{}..d0", data - 1), "sample_on": "rising", "latch": { "select": "low" }, "read": { "answer": "next-frame" } },
            "registers": registers, "parts": { part: { "doc": self.doc() } },
        });
        if self.below(2) == 0 {
            all["output"] = json!({ "pins": 8, "modes": { self.name(): { "words": ["b7..b0"], "doc": self.doc() } } });
            all["sequences"] = json!({ self.name(): { "lines": [channels] } });
        }
        if let Some(path) = paths.first() {
            let coding = [
                "unsigned",
                "twos-complement",
                "sign-magnitude",
                "offset-binary",
            ][self.below(4)];
            all["joined"] =
                json!({ self.name(): { "fields": paths, "coding": coding, "doc": self.doc() } });
            all["quantities"] = json!({ self.name(): { "unit": "mV", "doc": self.doc(), "term": { "field": path, "step": 0.0001 } } });
            all["rules"] = json!([{ "forbid": { path: 1 }, "message": self.doc() }]);
        }
        all
    }
}

/// A workspace of 120 random parts.
fn batch(name: &str) -> tempfile::TempDir {
    let (mut dice, arena) = (
        Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32])),
        Arena::new(),
    );
    let (mut accepted, mut parts) = (
        Vec::new(),
        vec![
            "9-lives", "type", "self", "option", "spec", "channel", "t", "core",
        ],
    );
    for attempt in 0..400 {
        let name = parts
            .last()
            .map_or(format!("part{attempt}"), |name| (*name).to_owned());
        let text = format!("{:#}", dice.description(&name));
        if let Some(part) = load(&arena, "", text.as_bytes())
            .parts
            .pop()
            .filter(|_| accepted.len() < 120)
        {
            parts.pop();
            accepted.push((name, text, part));
        }
    }
    assert_eq!(accepted.len(), 120);

    // All go through the macro. The first few, whose own names are awkward, are crates too.
    let calls: String = accepted
        .iter()
        .map(|(name, ..)| format!("afe_macros::chip!(\"{name}.yaml\");\n"))
        .collect();
    let crates = accepted
        .iter()
        .take(10)
        .map(|(name, ..)| format!("afe-{name} = {{ path = \"../{name}\" }}\n"));
    let folder = project(name, &crates.collect::<String>(), "fn main() {}");
    write(
        folder.path(),
        "app/src/lib.rs",
        format!("//! Parts.\n#![warn(missing_docs)]\n{calls}"),
    );
    let runtime = format!("{{ path = {:?} }}", crate::rig::root().join("afe-runtime"));
    for (index, (name, text, part)) in accepted.iter().enumerate() {
        write(folder.path(), &format!("app/{name}.yaml"), text);
        let files = package::files(
            part,
            package::Setting {
                source: "a.yaml",
                runtime: Some(&runtime),
            },
        );
        files
            .iter()
            .filter(|_| index < 10)
            .for_each(|(path, text)| write(folder.path(), &format!("{name}/{path}"), text));
    }
    folder
}

#[test]
#[ignore = "needs Clippy"]
fn random_descriptions_pass_clippy() {
    let linted = cargo(
        batch("linted-batch").path(),
        "clippy --workspace --all-targets -- -D warnings",
    );
    linted.unwrap_or_else(|messages| panic!("{messages:.4000}"));
}

#[test]
fn random_descriptions_with_awkward_names() {
    let folder = batch("batch");
    for command in ["check --workspace", "doc --no-deps --lib", "test --doc"] {
        let out = cargo(folder.path(), command)
            .unwrap_or_else(|messages| panic!("{command}:\n{messages:.4000}"));
        assert!(
            out.lines()
                .all(|line| !line.starts_with("running") || line == "running 0 tests"),
            "{out}"
        );
    }
}
