format: 1
board: with_lm9820
afe: lm9820
mode: packed
sensor: dw3r216ny
tick: 50 MHz
settings: { sampler.cds: disabled, sampler.polarity: positive }
