# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.1.1 ends with a statement about caps above those of fig3.
title: "gamma_b (ours): larger caps on DecmSPS's stepsize"
note: The setting of fig3, from its largest cap upwards.
include: [paper/report.yaml, paper/gamma_b.yaml]
trials: 50
clock: cpu
problem: {kind: linear, sparsity: 20}
cases:
  - {label: 400x100, m: 400, n: 100}
  - {label: 800x200, m: 800, n: 200}
tau: 50
stepsize: {kind: decmsps, c: 0.2, schedule: constant}
sweep:
  stepsize.gamma_b: [100, 200, 1000]

metrics: error
plot:
  bands: false
  panels: [error]
  style:                        # the cap 100 looks as it does in fig3
    colors: ["#70cf57", "#E69F00", "#882255"]
    markers: [D, v, <]
