format: 1
board: with_lm98503
afe: lm98503
mode: parallel
sensor: tcd1708d
tick: 125 MHz
inputs: { OS1: 0 }
