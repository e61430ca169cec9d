format: 1
board: slow
afe: ad9826
mode: mono
sensor: tcd1708d
tick: 1 MHz
inputs: { OS1: red }
