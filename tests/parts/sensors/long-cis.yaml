# A made-up contact sensor of 400 pixels in four segments.
format: 1
sensor: long-cis
outputs: { V1: segment, V2: segment, V3: segment, V4: segment }
polarity: positive
line: [dummy: 6, active: 100, dummy: 2]
timing:
  signals:
    SI: { each: line }
    CK: {}
  marks:
    first: 1st CK fall after SI rise
  start: SI rise
  valid:
    video: { from: CK fall + 50 ns, to: CK rise }
  limits:
    f: { rate: CK, max: 4 MHz }
    duty: { width: CK, min: 40 % }
    tsu: { from: SI rise, to: first, min: 20 ns }
    th: { from: first, to: SI fall, min: 20 ns, max: 1 CK }
