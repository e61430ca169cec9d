//! Taking out of a signal what the values just before can predict.

/// How many those are. A line must be longer, or it would be taken out too.
pub const ORDER: usize = 40;

/// The weights that predict best, by the recursion of Levinson and Durbin.
fn weights(sums: &[f64]) -> Vec<f64> {
    let mut weights: Vec<f64> = Vec::new();
    // A little more than the power keeps a signal with no noise from being predicted exactly.
    let mut error = sums[0] * (1.0 + 1e-9) + 1e-9;
    for order in 1..sums.len() {
        let earlier = sums[1..order].iter().rev();
        let predicted: f64 = weights
            .iter()
            .zip(earlier)
            .map(|(one, sum)| one * sum)
            .sum();
        let newest = (sums[order] - predicted) / error;
        let mirrored: Vec<f64> = weights.iter().rev().copied().collect();
        for (weight, mirror) in weights.iter_mut().zip(mirrored) {
            *weight -= newest * mirror;
        }
        weights.push(newest);
        error *= 1.0 - newest * newest;
    }
    weights
}

/// What is left of each value but the first [`ORDER`].
pub fn whitened(signal: &[f32]) -> Vec<f32> {
    let mean = signal.iter().map(|one| f64::from(*one)).sum::<f64>() / signal.len() as f64;
    let centred: Vec<f64> = signal.iter().map(|one| f64::from(*one) - mean).collect();
    let sum_at = |distance: usize| -> f64 {
        let later = centred.iter().skip(distance);
        centred
            .iter()
            .zip(later)
            .map(|(one, other)| one * other)
            .sum()
    };
    let weights = weights(&(0..=ORDER).map(sum_at).collect::<Vec<f64>>());
    let rest = |window: &[f64]| {
        let before = window[..ORDER].iter().rev();
        let predicted: f64 = weights
            .iter()
            .zip(before)
            .map(|(one, value)| one * value)
            .sum();
        (window[ORDER] - predicted) as f32
    };
    centred.windows(ORDER + 1).map(rest).collect()
}
