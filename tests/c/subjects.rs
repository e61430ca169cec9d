//! The descriptions that are tried: the built-in ones, the made-up ones, and random ones.

use std::fs;
use std::path::Path;

use afe_codegen::model::Part;
use afe_codegen::{Arena, load};
use serde_json::{Value, json};

use crate::dice::{CODINGS, Dice};
use crate::project::write;
use crate::run::{afe_in, root};

const NAMES: &str = "int class new delete register auto bool true NULL HIGH LOW INPUT OUTPUT min \
    max abs bit word errno assert linux unix EOF PORTB F_CPU main asm data code at 3ch V_REF+ \
    V_REF- µs 5% a/b init mode settings driver write frame mask of address initial channel value \
    restrict template operator and or not xor_eq size_t uint8_t";
const DOCS: [&str; 8] = [
    "It ends */ here, and /* begins",
    "What??/\n??) ??= ???! trigraphs??/",
    "A backslash at the end\\",
    "*\\\n/ spliced",
    "/ slash first, and a star last *",
    "\"quotes\" %d %s \\n $name$ $if x$ part_init",
    "größer als 5 µs \u{202E} turned",
    "#endif\n\n#include <none>",
];
const PART_NAMES: [&str; 6] = ["9-lives", "afe", "int", "part", "afe-pico", "class"];
const RANDOM_PARTS: usize = 24;

const MADE_UP: [&str; 9] = [
    "tests/parts/coded.yaml",
    "tests/parts/paged.yaml",
    "tests/parts/ranged.yaml",
    "tests/parts/sparse.yaml",
    "tests/parts/ordered.yaml",
    "tests/parts/backward.yaml",
    "tests/parts/corners.yaml",
    "tests/parts/wide.yaml",
    "tests/shadow/ports.yaml",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    BuiltIn,
    MadeUp,
    Random,
}

pub struct Subject {
    pub part: Part<'static>,
    pub origin: Origin,
    /// Its description, in the folder.
    pub file: String,
}

impl Subject {
    /// The name of its C files, without their endings.
    pub fn stem(&self) -> String {
        format!("afe_{}", self.part.chip.name.replace('-', "_"))
    }

    /// What its identifiers begin with.
    pub fn prefix(&self) -> String {
        match self.part.chip.name {
            "9-lives" | "afe" | "afe-pico" => self.stem(),
            name => name.replace('-', "_"),
        }
    }
}

fn vary_port(dice: &mut Dice, serial: &mut Value, clock: &str, data_bits: usize) {
    let top = data_bits - 1;
    let frames = [
        format!("r a3..a0 d{top}..d0"),
        format!("w a0..a3 d0..d{top}"),
        format!("1 a3..a2 r x a1..a0 d{top}..d0 0"),
    ];
    serial["frame"] = json!(frames[dice.below(3)]);
    serial["sample_on"] = json!(dice.pick(&["rising", "falling"]));
    serial["clock_idle"] = json!(dice.pick(&["low", "high"]));
    serial["leading_padding"] = json!(dice.below(2) == 0);
    serial["latch"] = json!({
        dice.pick(&["select", "pulse"]): dice.pick(&["low", "high"]),
        "min_width": format!("{} {}", 1 + dice.below(400), dice.pick(&["ns", clock])),
    });
    serial["read"] = [
        json!({ "answer": "next-frame" }),
        json!({ "answer": "same-frame" }),
        json!({ "answer": "same-frame", "two_way": true }),
    ][dice.below(3)]
    .clone();
    serial["timing"] = json!({});
    for key in [
        "clock_period",
        "clock_high",
        "data_setup",
        "select_setup",
        "latch_hold",
    ] {
        if dice.below(2) == 0 {
            let time = format!("{} {}", 1 + dice.below(9), dice.pick(&["ns", "us", clock]));
            serial["timing"][key] = json!(time);
        }
    }
    serial["startup"] = json!([{ "wait": format!("{} {clock}", 1 + dice.below(999)) }]);
}

fn condition(dice: &mut Dice) -> Value {
    let field = dice.pick(&["ctl.p", "ctl.q", "ctl.s"]);
    [json!({ field: dice.below(4) }), json!({ field: [0, 3] })][dice.below(2)].clone()
}

/// Adds modes, rules, a lock, a power-down and a gain of two stages.
fn add_logic(dice: &mut Dice, description: &mut Value, clock: &str) {
    description["registers"]["ctl"] = json!({ "address": 12, "reset": 0, "fields": {
        "p": { "bits": "1..0" },
        "q": { "bits": "3..2", "values": { "HIGH": 0, "min": [1, 2], "INPUT": 3 } },
        "s": { "bits": "5..4" },
        "own": { "bits": 6 },
        "down": { "bits": 7 },
    } });
    let channels = &description["channels"];
    let [one, other] = [0, 1].map(|index| channels[index].as_str().unwrap().to_owned());
    description["registers"]["lvl"] = json!({
        "address": { one: 13, other: 14 },
        "reset": 0,
        "locked": { "while": { "ctl.own": true }, "message": dice.doc() },
        "fields": {
            "coarse": { "bits": "7..6" },
            "fine": { "bits": "5..0", "coding": dice.pick(&CODINGS) },
        },
    });
    description["quantities"]["amount"] = json!({
        "unit": "V/V",
        dice.pick(&["product", "sum"]): [
            { "field": "lvl.coarse", "table": [1, 2.5, -3, 1 + dice.below(9)] },
            { "field": "lvl.fine", "law": { "a": dice.below(5), "b": 208, "c": -1, "d": 283 } },
        ],
    });
    let layouts = [
        json!(["b7..b0"]),
        json!(["b0..b3 x x x x", "x x b7..b4 x x"]),
        json!(["b7..b2 x x", "x b3..b0 x x x", "x"]),
    ];
    description["output"] = json!({ "pins": 8, "modes": {} });
    for (mode, words) in ["m1", "m2", "m3"].into_iter().zip(layouts) {
        description["output"]["modes"][mode] = json!({ "words": words, "select": condition(dice) });
    }
    let rule = |dice: &mut Dice| {
        let mut rule = json!({
            "when": condition(dice),
            dice.pick(&["require", "forbid"]): condition(dice),
            "message": dice.doc(),
        });
        if dice.below(3) > 0 {
            rule["modes"] = json!(dice.pick(&["m1", "m2", "m3"]));
        }
        rule
    };
    description["rules"] = json!([rule(dice), rule(dice), rule(dice)]);
    description["power_down"] =
        json!([{ "while": { "ctl.down": true }, "wake": format!("7 {clock}") }]);
}

fn random_description(dice: &mut Dice, name: &str, has_logic: bool) -> Option<String> {
    let mut description = dice.description(name);
    description["clocks"]["mclk"] = json!({ "max": "20 MHz" });
    let frame = description["serial"]["frame"].as_str().unwrap();
    let top: usize = frame["r a3..a0 d".len()..]
        .trim_end_matches("..d0")
        .parse()
        .unwrap();
    vary_port(dice, &mut description["serial"], "mclk", top + 1);
    if has_logic {
        add_logic(dice, &mut description, "mclk");
    }
    let text = format!("{description:#}");
    let is_accepted = !load(&Arena::new(), "", text.as_bytes()).parts.is_empty();
    is_accepted.then_some(text)
}

/// Writes every description to a folder, and all their C to `c/` in it.
pub fn generated(folder: &Path) -> Vec<Subject> {
    let stem = |path: &str| {
        Path::new(path)
            .file_stem()
            .unwrap()
            .to_str()
            .unwrap()
            .to_owned()
    };
    let mut texts = Vec::new();
    for (name, bytes) in afe_chips::FILES {
        texts.push((
            Origin::BuiltIn,
            stem(name),
            String::from_utf8(bytes.to_vec()).unwrap(),
        ));
    }
    for path in MADE_UP {
        texts.push((
            Origin::MadeUp,
            stem(path),
            fs::read_to_string(root().join(path)).unwrap(),
        ));
    }
    let mut dice = Dice::new(NAMES, &DOCS);
    for number in 0..RANDOM_PARTS {
        let name = PART_NAMES
            .get(number)
            .map_or(format!("part{number}"), |name| name.to_string());
        let text = (0..500).find_map(|_| random_description(&mut dice, &name, number % 3 > 0));
        texts.push((Origin::Random, name, text.unwrap()));
    }

    let arena = &*Box::leak(Box::new(Arena::new()));
    let mut subjects = Vec::new();
    let mut command = "gen --lang c --out c".to_owned();
    for (origin, name, text) in texts {
        let file = format!("{name}.yaml");
        write(folder, &file, &text);
        command += &format!(" {file}");
        for part in load(arena, "", text.as_bytes()).parts {
            let file = file.clone();
            subjects.push(Subject { part, origin, file });
        }
    }
    afe_in(folder, &command).ok();
    subjects
}
