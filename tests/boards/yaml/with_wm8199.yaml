format: 1
board: with_wm8199
afe: wm8199
mode: nibble-color6
sensor: tcd1708d
tick: 125 MHz
