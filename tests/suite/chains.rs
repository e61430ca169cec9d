//! Signal chains: absurd ones are refused, and the solver's integers hold any other.

use afe_codegen::{Arena, Severity, load};
use afe_runtime::calibrate::solver::{Channel, Solver};
use afe_runtime::calibrate::{Goal, Light, Tally};
use afe_runtime::sim::Model;
use afe_runtime::units::Voltage;
use proptest::prelude::*;

use crate::rig::{fastest, seeded};

fn description(gain_step: f64, offset_step: f64, stages: &str, full_scale: &str) -> String {
    format!(
        "format: 1\n\
         adc_bits: 16\n\
         serial: {{ frame: a1..a0 d5..d0, sample_on: rising, latch: {{ select: low }} }}\n\
         registers: {{ pga: {{ address: 0, reset: 0 }}, dac: {{ address: 1, reset: 0 }}, \
         range: {{ address: 2, reset: 1 }} }}\n\
         quantities:\n  \
         gain: {{ unit: V/V, term: {{ field: pga, step: {gain_step:.6} }} }}\n  \
         offset: {{ unit: V, term: {{ field: dac, step: {offset_step:.6} }} }}\n  \
         range: {{ unit: mV, term: {{ field: range, step: 0.001, offset: 0 }} }}\n\
         chain: {{ stages: [{stages}], full_scale: {full_scale} }}\n\
         parts: {{ part: {{}} }}\n"
    )
}

#[test]
fn absurd_figures_are_refused_at_their_stage() {
    for (stages, full_scale, words) in [
        (
            "{ add: offset }, { multiply: gain }, { multiply: 2000 }, { multiply: 2000 }",
            "2 V",
            "can give 126000 V",
        ),
        (
            "{ add: offset }, { multiply: gain }",
            "1 uV",
            "full scales here, past the limit of 100000",
        ),
        (
            "{ add: offset }, { add: 2000 V }, { multiply: gain }",
            "2 V",
            "the offsets can come to",
        ),
    ] {
        let text = description(1.0, 0.001, stages, full_scale);
        let errors = load(&Arena::new(), "afe.yaml", text.as_bytes())
            .report
            .render(Severity::Error, false);
        assert!(errors.len() == 1 && errors[0].contains(words), "{errors:?}");
    }
}

/// A figure of any size that the language allows.
fn figure() -> impl Strategy<Value = f64> {
    (-6.0..3.3f64, any::<bool>())
        .prop_map(|(power, negative)| 10f64.powf(power) * if negative { -1.0 } else { 1.0 })
}

fn stages() -> impl Strategy<Value = String> {
    let constant = (any::<bool>(), figure()).prop_map(|(adds, figure)| {
        if adds {
            format!("{{ add: {figure:.6} V }}")
        } else {
            format!("{{ multiply: {figure:.6} }}")
        }
    });
    let own = ["{ add: offset }", "{ multiply: gain }"].map(str::to_owned);
    prop::collection::vec(constant, 0..4)
        .prop_flat_map(move |constants| Just([&constants[..], &own].concat()).prop_shuffle())
        .prop_map(|stages| stages.join(", "))
}

/// A voltage, or the name of a quantity.
fn full_scale() -> impl Strategy<Value = String> {
    let fixed = figure().prop_map(|volts| format!("{:.6} V", volts.abs()));
    prop_oneof![9 => fixed, 1 => Just("range".to_owned())]
}

fn code() -> impl Strategy<Value = u16> {
    prop_oneof![Just(0), Just(u16::MAX), any::<u16>()]
}

fn one_sample(code: u16) -> Tally {
    Tally {
        min: code,
        max: code,
        sum: code.into(),
        count: 1,
    }
}

proptest! {
    #![proptest_config(seeded(1_500))]

    /// Tests are built with overflow checks, so an overflow is a panic here.
    #[test]
    fn no_accepted_chain_overflows(
        (gain, offset, stages) in (figure(), figure(), stages()),
        full_scale in full_scale(),
        codes in prop::array::uniform8(code()),
    ) {
        let arena = Arena::new();
        let text = description(gain / 63.0, offset / 63.0, &stages, &full_scale);
        let Some(part) = load(&arena, "", text.as_bytes()).parts.pop() else {
            return Ok(());
        };
        let mut image = part.initial();
        let mut channel = Channel::new(part.chip, &mut image, 0).unwrap();
        let mut solver = Solver::new(Goal::new(100, 60_000));
        let lights = [Light::Dark, Light::White, Light::Dark].into_iter().cycle();
        for (code, light) in codes.into_iter().zip(lights) {
            let setting = solver.probe(&mut channel, light);
            solver.record(&mut channel, setting, light, one_sample(code));
            let solution = solver.solve(&mut channel);
            solver.needs(&mut channel, solution);
            let next = solver.next_pair(&mut channel);
            prop_assert!((0..64).contains(&next.gain[0]) && (0..64).contains(&next.offset[0]));
        }
    }
}

#[test]
fn the_xrd_has_the_datasheets_gain_at_both_ends() {
    use afe_xrd9816b::{Channel, Spec};
    let gain = |model: &Model<Spec>, code: u32| {
        model.corrupt(2, code);
        let [low, high] = [0, 100].map(|milli| {
            let code = model.convert(Channel::Red, Voltage::from_milli(milli));
            f64::from(code.unwrap())
        });
        (high - low) / 65_536.0 * 2.0 / 0.1
    };
    for (code, min, typical, max) in [(0, 1.0, 1.1, 1.2), (1023, 8.5, 9.5, 10.5)] {
        assert!((gain(&Model::new(fastest()), code) - typical).abs() < 0.001);
        let mut gains: Vec<f64> = (0..200)
            .map(|seed| gain(&Model::new(fastest()).seeded(seed), code))
            .collect();
        gains.sort_by(f64::total_cmp);
        let near = (max - min) / 20.0;
        assert!(
            (min - 0.001..min + near).contains(&gains[0])
                && (max - near..max + 0.001).contains(&gains[199])
        );
    }
}
