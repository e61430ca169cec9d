//! Decibels and ratios in fixed point.

use afe_runtime::units::{Decibels, Ratio};

#[test]
fn decibels_agree_with_floating_point() {
    for milli in (-40_000..=60_000).step_by(125) {
        let exact = 10f64.powf(f64::from(milli) / 20_000.0) * 1e6;
        let ratio = Decibels::from_milli(milli).to_ratio();
        let error = (ratio.micro() as f64 - exact).abs();
        assert!(error <= 0.51 + exact * 1e-8, "{milli}: {ratio}");
        let exact = 20e6 * (ratio.micro() as f64 / 1e6).log10();
        let error = (ratio.to_decibels().unwrap().micro() as f64 - exact).abs();
        assert!(error <= 0.6, "{milli}");
    }
}

#[test]
fn extremes_stay_extreme() {
    assert_eq!(Ratio::from_micro(0).to_decibels(), None);
    assert!(Ratio::from_micro(i64::MAX).to_decibels().unwrap().milli() > 250_000);
    assert_eq!(Decibels::from_micro(i64::MIN).to_ratio().micro(), 0);
    assert!(Decibels::from_micro(i64::MAX).to_ratio().milli() > 999_000_000_000);
}
