# yaml-language-server: $schema=../../../docs/config.schema.json
# What `sbbp compare --quick` runs in place of compare_inequalities.yaml.
name: compare_inequalities
include: [field/quick/race.yaml, field/compare_inequalities.yaml]
note: The inequalities are 10000×100, the inconsistent ones 40000×30, and the split problem 4000×200.
problem: {kind: linear, m: 10000, n: 100}
cases:
  - {label: inequalities, slack: 0.3}
  - {label: ill-conditioned inequalities, slack: 0.3, rank: 100, condition: 1000}
  - {label: inconsistent, m: 40000, n: 30, noise: 0.1, stop: {relative_gap: 1e-6, max_iterations: 1e9}}
  - {label: split, kind: split, rows: 4000, n: 200}
