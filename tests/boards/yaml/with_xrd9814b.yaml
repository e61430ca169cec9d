format: 1
board: with_xrd9814b
afe: xrd9814b
mode: byte-mono
sensor: tcd1708d
tick: 125 MHz
inputs: { OS2: red }
