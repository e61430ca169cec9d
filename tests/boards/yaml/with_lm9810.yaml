format: 1
board: with_lm9810
afe: lm9810
mode: packed
sensor: tcd1708d
tick: 125 MHz
inputs: { OS1: red }
