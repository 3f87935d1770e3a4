"""Tomography, and the matrices and solutions that `linear` and `quadratic` can plant."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from scipy.linalg import hadamard
from skimage.data import shepp_logan_phantom
from skimage.transform import radon

import sbbp_cli as sbbp
from sbbp_cli.problems.generators.linear import linear
from sbbp_cli.problems.generators.quadratic import quadratic
from sbbp_cli.problems.generators.tomography import ray_matrix, shepp_logan, tomography


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_rays_agree_with_scikit_images_radon():
    y, x = np.mgrid[-32:33, -32:33]
    image = np.exp(-((x - 9) ** 2 + 3 * (y + 5) ** 2) / 60) + np.exp(-((x + 12) ** 2 + (y - 8) ** 2) / 30)
    image[x**2 + y**2 > 32**2] = 0
    matrix, heights = ray_matrix(65, 24, 360.0)
    ours = np.split(matrix @ image.ravel(), np.cumsum(heights)[:-1])
    central = np.array([rays[(len(rays) - 65) // 2 :][:65] for rays in ours])
    theirs = radon(image, np.arange(24) * 15.0).T
    assert np.linalg.norm(central - theirs) < 0.01 * np.linalg.norm(theirs)


@pytest.mark.parametrize("size", [8, 9])
def test_rays_have_their_exact_lengths(size):
    matrix, heights = ray_matrix(size, 4, 180.0)
    image = np.arange(float(size**2)).reshape(size, size)
    at_0, _, at_90, _ = np.split(matrix @ image.ravel(), np.cumsum(heights)[:-1])
    assert_allclose([at_0, at_90], [image.sum(axis=0), image.sum(axis=1)[::-1]])
    offsets = np.arange(heights[1]) - (heights[1] - 1) / 2
    assert_allclose(matrix.sum(axis=1)[size : size + heights[1]], np.sqrt(2) * size - 2 * np.abs(offsets))


def test_the_phantom_is_shepp_and_logans():
    assert np.abs(shepp_logan(400) - shepp_logan_phantom()).mean() < 0.01


def test_noise_and_whole_angles(rng):
    problem = tomography(rng, size=16, angles=30, phantom="sparse", sparsity=7, noise=0.05, constraints="angles")
    clean = problem.matrix @ problem.solution
    assert (problem.m, problem.shape, np.count_nonzero(problem.solution)) == (30, (16, 16), 7)
    assert np.linalg.norm(problem.upper - clean) == pytest.approx(problem.noise) == 0.05 * np.linalg.norm(clean)
    stopped = sbbp.run_method(
        problem, psi="euclidean", tau=1, stop={"discrepancy": 1.5, "every": 1}, allow_unsound=True
    )
    assert 1.3 < np.linalg.norm(problem.matrix @ stopped.x - problem.upper) / problem.noise <= 1.5


@pytest.mark.parametrize("name", ["a.png", "deep.png", "a.npy"])
def test_the_users_image_is_fitted_into_the_square(tmp_path, name):
    Image.new("RGB", (40, 20), "white").save(tmp_path / "a.png")
    Image.fromarray(np.full((20, 40), 65535, np.uint16)).save(tmp_path / "deep.png")
    np.save(tmp_path / "a.npy", np.ones((20, 40)))
    config = {"name": "a", "trials": 1, "problem": {"kind": "tomography", "size": 8, "image": tmp_path / name}}
    results = sbbp.run(config, out=tmp_path, plot=False, overrides={"stop.error": 1})
    assert_allclose(results.instance().solution.reshape(8, 8), np.pad(np.ones((4, 8)), [(2, 2), (0, 0)]))
    (tmp_path / name).write_text("no picture")
    with pytest.raises(sbbp.InputError, match=rf"problem.image: .*{name} cannot be read"):
        sbbp.run(config, out=tmp_path)


def test_a_prescribed_spectrum(rng):
    listed, ranked = (
        linear(rng, 9, 7, singular_values=[3, 2, 0.5]),
        linear(rng, 9, 7, rank=3, condition=100, equalities=1),
    )
    assert_allclose(np.linalg.svd(listed.matrix)[1], [3, 2, 0.5, 0, 0, 0, 0], atol=1e-14)
    assert_allclose(np.linalg.svd(ranked.matrix)[1][:4], [1, 0.1, 0.01, 0], atol=1e-14)
    assert_allclose(np.linalg.pinv(ranked.matrix, 1e-9) @ ranked.upper, ranked.solution)


def test_bernoulli_and_hadamard_rows(rng):
    signs = linear(rng, 200, 16, entries="bernoulli").matrix * 4
    assert set(signs.ravel()) == {-1, 1} and abs(signs.mean()) < 0.06
    overlaps = linear(rng, 10, 16, entries="hadamard").matrix @ hadamard(16).T / 4
    assert (np.sort(overlaps) == [0] * 15 + [1]).all() and len(set(overlaps.argmax(axis=1))) == 10


def test_structured_solutions_and_orthogonal_noise(rng):
    groups = linear(rng, 5, 12, group_size=3, sparsity=2).solution.reshape(4, 3)
    assert sorted(np.count_nonzero(groups, axis=1)) == [0, 0, 3, 3]
    assert np.linalg.matrix_rank(linear(rng, 5, 20, shape=[4, 5], solution_rank=2).solution.reshape(4, 5)) == 2
    point = linear(rng, 5, 20, simplex=True, sparsity=4).solution
    assert point.sum() == pytest.approx(1) and np.sum(point > 0) == np.count_nonzero(point) == 4
    noisy = linear(rng, 30, 5, noise=1, orthogonal_noise=True, equalities=1)
    assert_allclose(np.linalg.lstsq(noisy.matrix, noisy.upper)[0], noisy.solution)


@pytest.mark.parametrize(
    "keys",
    [
        {"rank": 9},
        {"rank": 2, "singular_values": [1]},
        {"rank": 2, "entries": "bernoulli"},
        {"entries": "hadamard"},
        {"solution_rank": 1},
        {"shape": [2, 2]},
        {"group_size": 3, "sparsity": 3},
    ],
)
def test_keys_that_contradict_each_other(rng, keys):
    with pytest.raises(sbbp.InputError, match=r"^\w+: .*[;,] "):
        linear(rng, 8, 6, **keys)


@pytest.mark.parametrize("form", ["cutters", "penalties"])
def test_quadratic_inequalities_meet_in_the_planted_point(rng, form):
    problem = quadratic(rng, 100, 6, form=form)
    assert problem.residual(problem.solution) == 0 < problem.residual(problem.solution + 1e-3)
    assert sbbp.run_method(problem, tau=5, stop={"error": 1e-8}).status == "converged"


@pytest.mark.parametrize("form", ["cutters", "penalties"])
def test_quadratic_terms_run_compiled_and_are_those_of_numpy(rng, form):
    problem = quadratic(rng, 30, 6, margin=0.1, form=form)
    rows, point = problem.compiled_terms[:2]
    x = point + rng.standard_normal(6)
    for i in range(30):
        products = rows[i] @ (x - point)
        excess = max(products[0] + products[1:] @ products[1:] / 2 - 0.1, 0)
        slope = rows[i, 0] + products[1:] @ rows[i, 1:]
        factor = excess / (slope @ slope) if form == "cutters" else excess
        value, gradient = problem.term(i, x)
        assert [value, *gradient] == pytest.approx([factor * excess / 2, *(factor * slope)])
    result = sbbp.run_method(problem, tau=5, stop={"max_iterations": 20})
    problem.compiled_terms = None
    assert result.compiled and result.x == pytest.approx(sbbp.run_method(problem, tau=5, stop={"max_iterations": 20}).x)
