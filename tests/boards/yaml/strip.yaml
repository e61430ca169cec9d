format: 1
board: strip
afe: ad9826
mode: mono
sensor: tcd1708d
tick: 125 MHz
inputs: { OS1: red }
