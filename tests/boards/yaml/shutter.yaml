format: 1
board: shutter
afe: ad9826
mode: mono
sensor: tcd1304dg
tick: 25 MHz
settings: { config.cds: false }
exposure: 500 us
