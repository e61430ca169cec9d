format: 1
board: lamps
afe: ad9826
mode: mono
sensor: dw3r216ny
tick: 50 MHz
settings: { config.cds: false }
signals: { LEDr: { invert: true }, CLK: { invert: true } }
step: { width: 2 us }
