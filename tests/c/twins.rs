//! Random calls give the same pin changes, errors and samples in C as in Rust.
//!
//! A twin is one part on one wiring. The Rust driver runs first, on the model, with callbacks that
//! fail at times and registers that are upset. The C driver is then given the same answers.

use std::fs;
use std::path::Path;

use afe_codegen::names;
use afe_runtime::describe::Answer;
use afe_runtime::sim::vcd;

use crate::calls::{self, Call, Need};
use crate::dice::Dice;
use crate::project::{cargo, project, write};
use crate::run::{afe_in, root};
use crate::subjects::{self, Origin, Subject};
use crate::tools::{SANITIZED, all_quietly, quietly};

const CALLS: usize = 600;

struct Twin<'s> {
    subject: &'s Subject,
    calls: Vec<Call>,
    by_spi: bool,
    shares: bool,
    rates: Vec<u32>,
}

impl Twin<'_> {
    fn can(&self, need: Need) -> bool {
        let port = &self.subject.part.chip.port;
        let is_gated = port.sharing.is_some_and(|one| one.gate.is_some());
        match (need, port.answer()) {
            (Need::Nothing, _) => true,
            (Need::Sharing, _) => self.shares,
            (_, None) => false,
            (_, Some(Answer::PixelBus(_))) => true,
            (_, Some(Answer::SameFrame { two_way: true })) if !self.by_spi => !self.shares,
            _ => !self.shares || is_gated,
        }
    }

    fn usable(&self) -> impl Iterator<Item = (usize, &Call)> {
        self.calls
            .iter()
            .enumerate()
            .filter(|(_, call)| self.can(call.need))
    }

    fn transport(&self) -> String {
        let part = &self.subject.part;
        let port = &part.chip.port;
        let wires = match port.answer() {
            _ if self.by_spi => "Bus::new(wire.pin(CONTROLLER))",
            Some(Answer::SameFrame { two_way: true }) if !self.shares => {
                "TwoWay::new(wire.pin(0), wire.pin(1))"
            }
            _ => "BitBang::with_input(wire.pin(0), wire.pin(1), wire.pin(3))",
        };
        let mut transport = format!("Latched::new({wires}, wire.pin(2), wire.clone(), clocks)");
        if let Some(sharing) = port.sharing.filter(|_| self.shares) {
            transport = match sharing.gate {
                Some(_) => format!("Shared::gated({transport}, wire.pin(4))"),
                None => format!("Shared::selected({transport})"),
            };
        }
        if port.read_back_flag().is_none() {
            return transport;
        }
        let mode = format!("modes::{}", part.modes[0].named.ident);
        let sampler = format!("Sampler(wire.clone(), model.pixel_port::<{mode}>())");
        format!("ReadBack::<{mode}, _, _>::new({transport}, {sampler})")
    }

    fn rust(&self, number: usize) -> String {
        let part = &self.subject.part;
        let module = names::function(part.chip.name);
        let driver = &part.named.ident;
        let rates = self
            .rates
            .iter()
            .map(|hz| format!("units::Hertz::from_hz({hz}),"));
        let rates: String = rates.collect();
        let board = match (self.shares, self.by_spi) {
            (true, _) => ".sharing_pins()",
            (_, true) => ".with_data_resistor()",
            _ => "",
        };
        let transport = self.transport();
        let arms = self
            .usable()
            .map(|(index, call)| format!("{index} => {{ {} }}\n", call.rust));
        let arms: String = arms.collect();
        format!(
            "fn twin{number}(script: &str) -> String {{
                use crate::{module}::*;
                let clocks = clocks({rates}).unwrap();
                let model = &*Box::leak(Box::new(afe_runtime::sim::Model::new(clocks){board}));
                let wire = Wire::new(chip(model, clocks));
                let mut afe = crate::{module}::{driver}::new({transport});
                let mut settings = Some(Settings::INIT);
                wire.play(script, &mut |[which, a, b, c]| {{
                    let mut call = || -> Outcome {{ Ok(match which {{ {arms} _ => unreachable!() }}) }};
                    (call(), afe.is_synced())
                }})
            }}\n"
        )
    }

    fn c(&self, number: usize) -> String {
        let prefix = self.subject.prefix();
        let wires = if self.by_spi { "spi" } else { "pins" };
        let shares = self.shares;
        let rates: String = self.rates.iter().map(|hz| format!(", {hz}u")).collect();
        let cases = self
            .usable()
            .map(|(index, call)| format!("case {index}: {} break;\n", call.c));
        let cases: String = cases.collect();
        format!(
            "static void twin{number}(void) {{
                {prefix}_driver afe;
                {prefix}_settings settings;
                memset(&afe, 0xA5, sizeof afe);
                port.shares_bus = {shares};
                if ({prefix}_open_{wires}(&afe, &port{rates}) != AFE_OK) abort();
                {prefix}_initial_settings(&settings);
                while (next_call()) {{
                    afe_status status = AFE_OK;
                    uint32_t value = 0;
                    int32_t amount = 0;
                    size_t count = 0;
                    switch (which) {{ {cases} }}
                    report(status, afe.cause, value, {prefix}_broken_rule(&afe), {prefix}_is_synced(&afe));
                }}
            }}\n"
        )
    }

    /// A `calm` one begins with `init`, and has no fault and no read.
    fn script(&self, dice: &mut Dice, is_calm: bool) -> String {
        let usable = self
            .usable()
            .filter(|(_, call)| !is_calm || call.need != Need::Reads);
        let usable: Vec<_> = usable.collect();
        let mut script = if is_calm { "0 0 0 0 -1 0\n" } else { "" }.to_owned();
        for _ in 0..if is_calm { 100 } else { CALLS } {
            let (index, call) = match dice.below(25) {
                0 => usable[1],
                _ => dice.pick(&usable),
            };
            let [a, b, c] = (call.arguments)(dice);
            let countdown = match dice.below(10) {
                0 if !is_calm => {
                    let most = dice.pick(&[4, 12, 120]);
                    dice.below(most) as i64
                }
                _ => -1,
            };
            let upset = if !is_calm && dice.below(15) == 0 {
                dice.below(1 << 16)
            } else {
                0
            };
            script += &format!("{index} {a} {b} {c} {countdown} {upset}\n");
        }
        script
    }
}

/// A built-in part is tried on each of its wirings, and any other on one.
fn twins<'s>(folder: &Path, subjects: &'s [Subject]) -> Vec<Twin<'s>> {
    let mut twins = Vec::new();
    for (number, subject) in subjects.iter().enumerate() {
        let part = &subject.part;
        let port = &part.chip.port;
        let header = fs::read_to_string(folder.join(format!("c/{}.h", subject.stem()))).unwrap();
        let mut wirings = vec![(false, true), (true, true), (false, false), (true, false)];
        wirings.retain(|(by_spi, shares)| {
            let suits = port.sharing.map_or(!shares, |one| *shares || one.optional);
            suits && (!by_spi || port.fits_bytes())
        });
        if subject.origin != Origin::BuiltIn {
            wirings = vec![wirings[(number + number / 4) % wirings.len().min(2)]];
        }
        for (by_spi, shares) in wirings {
            // The top rates are too fast for some modes.
            let slowed = |hz: u32| if by_spi { hz / 13 * 5 } else { hz };
            let rates = part.clock_rates(|_| None).into_iter().map(slowed).collect();
            let calls = calls::all(subject, &header);
            twins.push(Twin {
                subject,
                calls,
                by_spi,
                shares,
                rates,
            });
        }
    }
    twins
}

/// Runs the script `N.script` of each twin, and `N.calm`, into files with `.log` added.
fn run_rust(folder: &Path, subjects: &[Subject], twins: &[Twin<'_>]) {
    let mut files: Vec<&str> = subjects.iter().map(|one| one.file.as_str()).collect();
    files.dedup();
    let mut main = "#![allow(warnings)]\nmod bench;\nuse bench::*;\n".to_owned();
    main.extend(
        files
            .iter()
            .map(|file| format!("afe_macros::chip!({:?});\n", folder.join(file))),
    );
    main.extend(
        twins
            .iter()
            .enumerate()
            .map(|(number, twin)| twin.rust(number)),
    );
    let all: String = (0..twins.len())
        .map(|number| format!("twin{number},"))
        .collect();
    main += &format!(
        "fn main() {{
            for (number, twin) in [{all}].into_iter().enumerate() {{
                for kind in [\"script\", \"calm\"] {{
                    let path = std::path::Path::new({folder:?}).join(format!(\"{{number}}.{{kind}}\"));
                    let log = twin(&std::fs::read_to_string(&path).unwrap());
                    std::fs::write(path.with_added_extension(\"log\"), log).unwrap();
                }}
            }}
        }}"
    );
    let project = project("twins", "", &main);
    write(
        project.path(),
        "app/src/bench.rs",
        include_str!("twin/bench.rs"),
    );
    cargo(project.path(), "run").unwrap_or_else(|messages| panic!("{messages:.6000}"));
}

/// One program has every part, and one source file includes all their headers.
fn build_c(folder: &Path, subjects: &[Subject], twins: &[Twin<'_>]) {
    let mut source = "#include \"bench.h\"\n".to_owned();
    source.extend(
        subjects
            .iter()
            .map(|one| format!("#include \"{}.h\"\n", one.stem())),
    );
    source.extend(
        twins
            .iter()
            .enumerate()
            .map(|(number, twin)| twin.c(number)),
    );
    source += "static void play(int twin) {\n";
    source.extend((0..twins.len()).map(|one| format!("if (twin == {one}) twin{one}();\n")));
    write(folder, "c/twins.c", source + "}\n");
    let bench = root().join("tests/c/twin");
    let stems = subjects
        .iter()
        .map(Subject::stem)
        .chain(["twins".to_owned()]);
    let compile = |stem: String| {
        format!(
            "{SANITIZED} -Werror -Ic -I{} -c c/{stem}.c",
            bench.display()
        )
    };
    all_quietly(folder, stems.map(compile));
    quietly(folder, &format!("{SANITIZED} *.o -o twins"));
}

/// Returns what the C driver did, once that is seen to be what the Rust one did.
fn replay(folder: &Path, number: usize, twin: &Twin<'_>, kind: &str) -> String {
    let expected = fs::read_to_string(folder.join(format!("{number}.{kind}.log"))).unwrap();
    let answers = expected
        .lines()
        .filter_map(|line| Some(line.split_once('=')?.1));
    write(folder, "answers", answers.collect::<String>());
    let found = quietly(folder, &format!("./twins {number} {number}.{kind} answers"));
    let mut pairs = expected.split("\ncall ").zip(found.split("\ncall "));
    if let Some((rust, c)) = pairs.find(|(rust, c)| rust != c) {
        let call = &twin.calls[rust.split(' ').next().unwrap().parse::<usize>().unwrap()];
        let name = twin.subject.part.chip.name;
        panic!("{name}: {}\nRust: {rust:?}\n   C: {c:?}", call.c);
    }
    assert_eq!(expected.len(), found.len());
    found
}

/// `afe trace` finds the frames in what the C driver did on its pins, and no problem.
fn assert_traced(folder: &Path, twin: &Twin<'_>, log: &str) {
    let part = &twin.subject.part;
    let port = &part.chip.port;
    let gate = port
        .sharing
        .and_then(|one| one.gate)
        .filter(|_| twin.shares);
    let names = [
        Some(port.pins.clock),
        Some(port.pins.data),
        Some(port.pins.latch),
        None,
    ];
    let names = names.into_iter().chain([gate.map(|_| port.pins.gate)]);
    let mut text = String::new();
    let mut writer = vcd::Writer::counting("1 ns", &mut text, "host", names);
    let mut levels = u32::from(port.clock_idle.is_high()) | u32::from(port.latch.idles_high()) << 2;
    levels |= u32::from(gate.is_some_and(|level| level.is_high())) << 4;
    writer.levels(&mut text, 0, levels);
    let mut now = 1_000;
    for line in log.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["set", pin, level] => {
                let pin: u32 = pin.parse().unwrap();
                levels = levels & !(1 << pin) | level.parse::<u32>().unwrap() << pin;
                // No processor sets two pins at the same instant.
                now += 1;
                writer.levels(&mut text, now, levels);
            }
            ["wait", ns] => now += ns.parse::<u64>().unwrap(),
            _ => {}
        }
    }
    write(folder, "pins.vcd", text);
    let mut command = format!(
        "trace {}:{} pins.vcd --json",
        twin.subject.file, part.chip.name
    );
    for (clock, hz) in part.chip.clocks.iter().zip(&twin.rates) {
        command += &format!(" --rate {}={hz}Hz", clock.name);
    }
    let traced = afe_in(folder, &command).json();
    // A rule of this part is over two registers, so a change of mode breaks it for a moment.
    let is_passing = |problem: &serde_json::Value| {
        let message = problem["message"].as_str().unwrap();
        part.chip.name == "wm8213" && message.starts_with("nibbles need legacy timing")
    };
    let problems = traced["problems"].as_array().unwrap();
    assert!(
        problems.iter().all(is_passing),
        "{}: {problems:?}",
        part.chip.name
    );
    assert!(traced["frames"].as_array().unwrap().len() > part.chip.stored);
}

#[test]
#[ignore = "needs gcc with its sanitizers"]
fn c_and_rust_do_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let subjects = subjects::generated(folder);
    let twins = twins(folder, &subjects);
    let mut dice = Dice::new("", &[]);
    for (number, twin) in twins.iter().enumerate() {
        write(
            folder,
            &format!("{number}.script"),
            twin.script(&mut dice, false),
        );
        write(
            folder,
            &format!("{number}.calm"),
            twin.script(&mut dice, true),
        );
    }
    build_c(folder, &subjects, &twins);
    run_rust(folder, &subjects, &twins);

    let mut all = String::new();
    for (number, twin) in twins.iter().enumerate() {
        all += &replay(folder, number, twin, "script");
        let calm = replay(folder, number, twin, "calm");
        if twin.subject.origin == Origin::BuiltIn && !twin.by_spi {
            assert_traced(folder, twin, &calm);
        }
    }
    for outcome in [
        "ok", "port", "unknown", "rule", "range", "clock", "answer", "differs",
    ] {
        let count = all.matches(&format!("-> {outcome}")).count();
        assert!(count >= 5, "only {count} calls gave `{outcome}`");
    }
}
