//! Whatever the checker accepts compiles, and is documented, without a warning.

use std::path::Path;

use afe_codegen::{Arena, load, package};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Map, Value, json};

use crate::outside::{cargo, project, write};

const NAMES: &str = "type gen self Self crate super 3ch x3 push-pull V_REF+ V_REF- red_gain \
    RedGain offset with_offset bits from_bits init Option Some None Ok Result new mode with_mode \
    value channel index Channel Spec Settings Config settings registers modes description runtime \
    core std u5 u8 i32 bool T M D E on off null true 0 2V Index Error describe access blocking \
    clocks raw fmt clone into default drop next len is_empty to_owned as_ref a_l_l r_e_s_e_t CHIP \
    Debug Copy Sized Ratio target transport goal capture afe_runtime defmt pattern check str \
    from_str add sub mul not cmp deref is_on to_a as_a into_a from_a foo Goal Light Mode set \
    actual µs 5% _ (a) a/b";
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

const CODINGS: [&str; 4] = [
    "unsigned",
    "twos-complement",
    "sign-magnitude",
    "offset-binary",
];

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn name(&mut self) -> String {
        let names: Vec<&str> = NAMES.split_whitespace().collect();
        self.pick(&names).to_owned()
    }

    fn doc(&mut self) -> String {
        let filler = "word ".repeat(self.below(2) * self.below(20));
        filler + self.pick(&DOCS)
    }

    fn values(&mut self, width: usize) -> Value {
        let count = (1 + self.below(4)).min(1 << width.min(8));
        let mut values = Map::new();
        for code in 0..count {
            values.insert(self.name(), json!({ "code": code, "doc": self.doc() }));
        }
        values.into()
    }

    fn field(&mut self, low: usize, width: usize) -> Value {
        let mut field = json!({ "bits": format!("{}..{low}", low + width - 1), "doc": self.doc() });
        match self.below(9) {
            0 | 1 => field["values"] = self.values(width),
            kind @ 2..=4 if width > 1 => field["coding"] = json!(CODINGS[kind - 1]),
            5 => field["fixed"] = json!(0),
            6 if width == 1 => field["self_clearing"] = json!(true),
            7 => field["assumed"] = json!(self.doc()),
            _ => {}
        }
        field
    }

    fn fields(&mut self, data_bits: usize) -> Map<String, Value> {
        let mut fields = Map::new();
        let mut low = 0;
        while low < data_bits && fields.len() < 3 {
            let widths = [1, 2, 8, 16, data_bits, 1 + self.below(data_bits)];
            let width = self.pick(&widths).min(data_bits - low);
            fields.insert(self.name(), self.field(low, width));
            low += width;
        }
        fields
    }

    fn registers(&mut self, data_bits: usize, channels: &[String; 2]) -> Registers {
        let mut registers = Registers::default();
        for index in 0..1 + self.below(3) {
            let address = 4 * index;
            let name = self.name();
            let fields = self.fields(data_bits);
            let mut register =
                json!({ "address": address, "reset": 0, "doc": self.doc(), "fields": fields });
            match self.below(8) {
                0 => {
                    register["address"] =
                        json!({ &channels[0]: address, &channels[1]: address + 1 })
                }
                1 => register["count"] = json!(1 + self.below(3)),
                kind @ 2..=4 => {
                    register["access"] = json!(["read-only", "write-only", "command"][kind - 2])
                }
                _ => registers.add_plain_fields(&name, &fields),
            }
            registers.by_name.insert(name, register);
        }
        registers
    }

    fn add_output(&mut self, description: &mut Value, channels: &[String; 2]) {
        description["output"] = json!({
            "pins": 8,
            "modes": { self.name(): { "words": ["b7..b0"], "doc": self.doc() } },
        });
        description["sequences"] = json!({ self.name(): { "lines": [channels] } });
    }

    /// Adds each section that refers to fields. There must be a path.
    fn add_users_of_fields(&mut self, description: &mut Value, paths: &[String]) {
        let path = &paths[0];
        let coding = self.pick(&CODINGS);
        description["joined"] = json!({
            self.name(): { "fields": paths, "coding": coding, "doc": self.doc() },
        });
        description["quantities"] = json!({
            self.name(): {
                "unit": "mV",
                "doc": self.doc(),
                "term": { "field": path, "step": 0.0001 },
            },
        });
        description["rules"] = json!([{ "forbid": { path: 1 }, "message": self.doc() }]);
    }

    fn description(&mut self, part: &str) -> Value {
        let data_bits = self.pick(&[1, 5, 8, 9, 16, 24, 32]);
        let channels = [self.name(), self.name()];
        let registers = self.registers(data_bits, &channels);
        let mut description = json!({
            "format": 1,
            "datasheet": self.doc(),
            "channels": channels,
            "adc_bits": 8,
            "clocks": { self.name(): { "doc": self.doc() } },
            "serial": {
                "frame": format!("r a3..a0 d{}..d0", data_bits - 1),
                "sample_on": "rising",
                "latch": { "select": "low" },
                "read": { "answer": "next-frame" },
            },
            "registers": registers.by_name,
            "parts": { part: { "doc": self.doc() } },
        });
        if self.below(2) == 0 {
            self.add_output(&mut description, &channels);
        }
        if !registers.plain_fields.is_empty() {
            self.add_users_of_fields(&mut description, &registers.plain_fields);
        }
        description
    }
}

#[derive(Default)]
struct Registers {
    by_name: Map<String, Value>,
    /// The paths of the fields that have only `bits` and `doc`, in ordinary registers.
    plain_fields: Vec<String>,
}

impl Registers {
    fn add_plain_fields(&mut self, register: &str, fields: &Map<String, Value>) {
        for (name, field) in fields {
            if field.as_object().unwrap().len() == 2 {
                self.plain_fields.push(format!("{register}.{name}"));
            }
        }
    }
}

/// A description of one part.
struct Accepted {
    name: String,
    text: String,
}

/// 120 random descriptions that the checker accepts. The first few parts have awkward names.
fn accepted_descriptions() -> Vec<Accepted> {
    let mut dice = Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]));
    let mut awkward_names = vec![
        "9-lives", "type", "self", "option", "spec", "channel", "t", "core",
    ];
    let mut accepted = Vec::new();
    for attempt in 0..400 {
        let name = match awkward_names.last() {
            Some(name) => (*name).to_owned(),
            None => format!("part{attempt}"),
        };
        let text = format!("{:#}", dice.description(&name));
        let is_accepted = !load(&Arena::new(), "", text.as_bytes()).parts.is_empty();
        if is_accepted && accepted.len() < 120 {
            awkward_names.pop();
            accepted.push(Accepted { name, text });
        }
    }
    assert_eq!(accepted.len(), 120);
    accepted
}

fn write_crate(folder: &Path, accepted: &Accepted) {
    let arena = Arena::new();
    let part = load(&arena, "", accepted.text.as_bytes()).parts.pop();
    let runtime = format!("{{ path = {:?} }}", crate::rig::root().join("afe-runtime"));
    let setting = package::Setting {
        source: "a.yaml",
        runtime: Some(&runtime),
    };
    for (path, text) in package::files(&part.unwrap(), setting) {
        write(folder, &format!("{}/{path}", accepted.name), text);
    }
}

/// A workspace of random parts. All go through the macro, and the first few are crates too.
fn batch(name: &str) -> tempfile::TempDir {
    let all = accepted_descriptions();
    let crates = &all[..10];
    let dependency =
        |Accepted { name, .. }: &Accepted| format!("afe-{name} = {{ path = \"../{name}\" }}\n");
    let dependencies: String = crates.iter().map(dependency).collect();
    let folder = project(name, &dependencies, "fn main() {}");
    for accepted in crates {
        write_crate(folder.path(), accepted);
    }

    let mut library = "//! Parts.\n#![warn(missing_docs)]\n".to_owned();
    for Accepted { name, text } in &all {
        write(folder.path(), &format!("app/{name}.yaml"), text);
        library += &format!("afe_macros::chip!(\"{name}.yaml\");\n");
    }
    write(folder.path(), "app/src/lib.rs", library);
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
