# The rules that the studies behind `sbbp compare` share.
trials: 5
clock: cpu
race: {most: 3}
tuning: {trials: 2, measure: seconds, climb: true, reuse: field/tuned.csv}
skip_unfit: true
table: {transpose: true, show: [iterations, seconds]}
plot: {panels: [{show: profile, measure: seconds}]}
