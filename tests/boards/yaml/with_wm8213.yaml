format: 1
board: with_wm8213
afe: wm8213
mode: color
sensor: upd8870
tick: 125 MHz
settings: { setup1.pgafs: top, setup2.invop: true }
