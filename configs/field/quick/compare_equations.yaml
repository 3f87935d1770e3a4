# yaml-language-server: $schema=../../../docs/config.schema.json
# What `sbbp compare --quick` runs in place of compare_equations.yaml.
name: compare_equations
include: [field/quick/race.yaml, field/compare_equations.yaml]
note: >-
  The dense matrices are 4000×200, or 200×4000 for the wide one, and the sparse one is 20000×500. Tomography has 48×48
  pixels. They are otherwise like the full problems.
problem: {kind: linear, m: 4000, n: 200, equalities: 1, normalise: false}
cases:
  - {label: Gaussian}
  - {label: ill-conditioned, rank: 200, condition: 1000}
  - {label: spiked, rank: 200, condition: 1000, spikes: 10}
  - {label: wide, m: 200, n: 4000, rank: 200, condition: 10}
  - {label: sparse matrix, m: 20000, n: 500, row_nonzeros: 20}
  - {label: least squares, noise: 0.1, orthogonal_noise: true}
  - {label: tomography, kind: tomography, size: 48, angles: 34, noise: 0.01, stop: {error: 0.28, max_iterations: 1e9}}
