//! Seeded random descriptions, with awkward names and docs.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Map, Value, json};

pub const NAMES: &str = "type gen self Self crate super 3ch x3 push-pull V_REF+ V_REF- red_gain \
    RedGain offset with_offset bits from_bits init Option Some None Ok Result new mode with_mode \
    value channel index Channel Spec Settings Config settings registers modes description runtime \
    core std u5 u8 i32 bool T M D E on off null true 0 2V Index Error describe access blocking \
    clocks raw fmt clone into default drop next len is_empty to_owned as_ref a_l_l r_e_s_e_t CHIP \
    Debug Copy Sized Ratio target transport goal capture afe_runtime defmt pattern check str \
    from_str add sub mul not cmp deref is_on to_a as_a into_a from_a foo Goal Light Mode set \
    actual µs 5% _ (a) a/b";
pub const DOCS: [&str; 10] = [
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

pub const CODINGS: [&str; 4] = [
    "unsigned",
    "twos-complement",
    "sign-magnitude",
    "offset-binary",
];

pub struct Dice {
    rng: TestRng,
    names: &'static str,
    docs: &'static [&'static str],
}

impl Dice {
    pub fn new(names: &'static str, docs: &'static [&'static str]) -> Self {
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
        Self { rng, names, docs }
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.rng.random_range(0..count)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn name(&mut self) -> String {
        let names: Vec<&str> = self.names.split_whitespace().collect();
        self.pick(&names).to_owned()
    }

    pub fn doc(&mut self) -> String {
        let filler = "word ".repeat(self.below(2) * self.below(20));
        filler + self.pick(self.docs)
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

    pub fn description(&mut self, part: &str) -> Value {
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
