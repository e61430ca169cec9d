format: 1
board: rows
afe: ad9826
mode: color
sensor: upd8870
tick: 125 MHz
