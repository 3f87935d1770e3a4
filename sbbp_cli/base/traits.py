"""What a part or a problem can be, and so what a method can need of it."""

ANOTHER = "use another kind"
# For each key of a method, each trait in words, and the fix where that is not a choice among kinds.
TRAITS: dict[str, dict[str, tuple[str, str]]] = {
    "psi": {
        "separable": ("a ψ that acts on each coordinate alone", "write it for single numbers, with `slope`"),
        "quadratic": ("a quadratic ψ", ""),
        "bounded": ("a ψ that confines x", ""),
    },
    "deviation": {"squared": ("f_i that are squared distances", "")},
    "sampling": {
        "distinct": ("batches that ignore x and repeat no constraint", ""),
        "nested": ("batches that each contain the one before, and end with all constraints", ""),
        "uniform": ("batches of equally likely, distinct constraints", ""),
        "discarding": ("a sampler that leaves out corrupted constraints", ""),
    },
    "stepsize": {
        "fixed": ("a fixed step", ""),
        "projecting": ("a step that projects in ψ's own geometry, and does not rest on the Euclidean norm", ""),
    },
    "update": {
        "plain": ("the plain update, as the others measure their steps in the Euclidean norm", ""),
        "sparse": ("an update that moves only where the gradient is not zero", ""),
        "gap": ("a duality gap", ""),
    },
    "tau": {"full": ("the exact gradient", "write `full`, or use the update `saga`")},
    "weights": {"equal": ("equal weights", "remove them")},
    "start": {"zero": ("to start from x* = 0", "remove `start`")},
    "problem": {
        "linear": ("a matrix or an operator", ANOTHER),
        "matrix": ("the entries of a matrix", ANOTHER),
        "rows": ("constraints that are single rows", ANOTHER),
        "equalities": ("equalities Ax = b", ANOTHER),
        "distance": ("dist(x, C_i), which is known for single rows and projections", "use `residual`"),
        "squared": ("f_i that are squared distances, as Functions need not be", ANOTHER),
        "consistent": ("a problem that has a solution", ANOTHER),
        "lipschitz": ("the constants L_i", "give Functions its `lipschitz`, or use a stepsize such as decmsps or msps"),
    },
}
