//! The autocorrelation of a signal, through a Fourier transform. One size of transform is all that
//! this needs, so it is written here and spares the build a large crate.

use std::f64::consts::TAU;

/// A real and an imaginary part.
type Complex = [f32; 2];

/// In place, for a length that is a power of two.
fn transform(values: &mut [Complex]) {
    let length = values.len();
    for index in 0..length {
        let reversed = index.reverse_bits() >> (usize::BITS - length.ilog2());
        if index < reversed {
            values.swap(index, reversed);
        }
    }
    let turn = |index: usize| {
        let (sine, cosine) = (-TAU * index as f64 / length as f64).sin_cos();
        [cosine as f32, sine as f32]
    };
    let turns: Vec<Complex> = (0..length / 2).map(turn).collect();
    for half in (0..length.ilog2()).map(|stage| 1 << stage) {
        for block in values.chunks_exact_mut(2 * half) {
            let (first, second) = block.split_at_mut(half);
            let own_turns = turns.iter().step_by(length / (2 * half));
            for ((one, other), [cosine, sine]) in first.iter_mut().zip(second).zip(own_turns) {
                let real = other[0] * cosine - other[1] * sine;
                let imaginary = other[0] * sine + other[1] * cosine;
                *other = [one[0] - real, one[1] - imaginary];
                *one = [one[0] + real, one[1] + imaginary];
            }
        }
    }
}

/// For each distance, the sum of the products of values so far apart, as a share of that at 0.
pub fn autocorrelation(signal: &[f32]) -> Vec<f64> {
    let mut values = vec![[0.0; 2]; (2 * signal.len()).next_power_of_two().max(2)];
    let energy: f64 = signal.iter().map(|one| f64::from(*one).powi(2)).sum();
    let scale = energy.sqrt().max(f64::MIN_POSITIVE);
    for (value, real) in values.iter_mut().zip(signal) {
        value[0] = (f64::from(*real) / scale) as f32;
    }
    transform(&mut values);
    for value in &mut values {
        *value = [value[0] * value[0] + value[1] * value[1], 0.0];
    }
    // The power is real and even, so the same transform takes it back.
    transform(&mut values);
    let length = values.len() as f64;
    let sums = values.iter().take(signal.len());
    sums.map(|value| f64::from(value[0]) / length).collect()
}
