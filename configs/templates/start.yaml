# A study to start from. `sbbp list` shows every kind that a key can name, with its parameters.

# Random instances of the problem. All methods see the same ones.
trials: 20

# 400 Gaussian inequalities in 100 unknowns, built around a solution with 20 nonzero entries.
# For a matrix of your own: {kind: file, path: A.mtx}
problem: {kind: linear, m: 400, n: 100, sparsity: 20}

# The function ψ(x) = λ‖x‖₁ + ½‖x‖², which favours sparse solutions. `euclidean` is ½‖x‖² alone.
psi: {kind: elastic_net, lam: 1}

# The functions f_i: half the squared distance to constraint i.
deviation: distance

# The block size τ: each iteration reads so many random constraints.
tau: 20

# A run ends at a relative error of 1e-8, or after 20000 iterations.
stop: {error: 1e-8, max_iterations: 20000}

# One curve each. A method's keys replace those above.
methods:
  - {label: block, stepsize: block}
  - {label: exact, stepsize: exact}
  - {label: DecmSPS, stepsize: {kind: decmsps, c: 0.2, gamma_b: 100, schedule: constant}}

# To run each method with several values, remove the # from the next line.
# sweep: {tau: [10, 50]}

# The figure.
plot:
  panels: [error, residual]

# For a table in place of the figure, remove the # from the next line.
# table: {show: [iterations, seconds, converged]}
