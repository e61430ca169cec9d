format: 1
board: segments
afe: ../../parts/coded.yaml
mode: short
sensor: ../../parts/sensors/long-cis.yaml
tick: 125 MHz
