"""Reconstruct a phantom from few, noisy X-ray projections, with and without bounds on its pixels."""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy import sparse

import sbbp_cli as sbbp

# Centre, half axes and the density that each ellipse adds, in the square [−1, 1]².
ELLIPSES = (
    (0.0, 0.0, 0.7, 0.88, 1.0),
    (0.0, 0.0, 0.6, 0.78, -1.0),
    (-0.2, 0.25, 0.2, 0.3, 0.6),
    (0.27, 0.1, 0.12, 0.35, 1.0),
    (0.0, -0.48, 0.28, 0.12, 0.4),
)


def phantom(size: int) -> np.ndarray:
    y, x = np.mgrid[1 : -1 : size * 1j, -1 : 1 : size * 1j]
    return sum(density * (np.hypot((x - u) / a, (y - v) / b) <= 1) for u, v, a, b, density in ELLIPSES)


def ray_matrix(size: int, angles: int) -> sparse.csr_array:
    """Row i holds the length of ray i inside each pixel, from points a quarter of a pixel apart."""
    theta, offset, along = np.meshgrid(
        np.linspace(0, np.pi, angles, endpoint=False),
        np.arange(size) - (size - 1) / 2,
        np.arange(-size, size, 0.25) + 0.125,
        indexing="ij",
    )
    column = np.floor(size / 2 + offset * np.cos(theta) - along * np.sin(theta)).astype(int)
    row = np.floor(size / 2 + offset * np.sin(theta) + along * np.cos(theta)).astype(int)
    inside = (np.minimum(row, column) >= 0) & (np.maximum(row, column) < size)
    rays = np.nonzero(inside.reshape(angles * size, -1))[0]
    entries = (np.full(len(rays), 0.25), (rays, (row * size + column)[inside]))
    return sparse.csr_array(entries, shape=(angles * size, size * size))


def reconstruct(size: int, angles: int, noise: float) -> dict[str, np.ndarray]:
    truth, A = phantom(size), ray_matrix(size, angles)
    b = A @ truth.ravel() + noise * np.random.default_rng(0).standard_normal(A.shape[0])
    problem = sbbp.Problem(A, b, b)
    budget = {"tau": 20, "stop": {"max_iterations": 5 * len(b)}}  # 100 passes
    decaying = {"kind": "decmsps", "c": 0.1, "schedule": "sqrt"}
    bounded = {"kind": "bounded_elastic_net", "lam": 0, "lower": 0, "upper": 1}
    images = {
        "SBP, block step": sbbp.run_method(problem, psi="euclidean", stepsize="block", **budget).x,
        "DecmSPS, 0 ≤ x ≤ 1 in ψ": sbbp.run_method(problem, psi=bounded, stepsize=decaying, **budget).x,
        "solve, bounds as constraints": sbbp.solve(A_eq=A, b_eq=b, bounds=(0, 1)).x,
    }
    return {"phantom": truth} | {name: x.reshape(size, size) for name, x in images.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=64, help="pixels along a side")
    parser.add_argument("--angles", type=int, default=24)
    parser.add_argument("--noise", type=float, default=0.2)
    parser.add_argument("--out", type=Path, default=Path("tomography.png"))
    options = parser.parse_args()
    images = reconstruct(options.size, options.angles, options.noise)
    figure, panels = plt.subplots(1, len(images), figsize=(11, 3.3), layout="constrained")
    for axes, (name, image) in zip(panels, images.items(), strict=True):
        error = np.linalg.norm(image - images["phantom"]) / np.linalg.norm(images["phantom"])
        axes.imshow(image, cmap="gray", vmin=0, vmax=1)
        axes.set(title=name, xlabel=f"relative error {error:.3f}" if error else "", xticks=[], yticks=[])
        print(f"{name}: relative error {error:.3f}")
    figure.savefig(options.out, dpi=90)


if __name__ == "__main__":
    main()
