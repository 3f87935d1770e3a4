"""`Problem` checks and aligns its arrays as `solve` does."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from sbbp_cli import InputError, InputWarning, Problem, run_method, solve

A = np.array([[2.5, 1], [1, 3], [4, -1]])
B = np.array([4.5, 7, 2])


def solution(problem, **keys):
    return run_method(problem, psi="euclidean", **keys).x


def test_labels_are_matched():
    frame = pd.DataFrame(A, list("pqr"), list("uv"))
    side = pd.Series(B, list("pqr"))[::-1]
    problem = Problem(frame, side, side, solution=pd.Series({"v": 2, "u": 1}))
    assert_allclose([solution(problem), problem.solution], [[1, 2], [1, 2]])


@pytest.mark.parametrize(
    "problem",
    [
        lambda: Problem([A[:1], A[1:]], [B[:1], B[1:]], B),
        lambda: Problem(A, B, B, block_rows=2),
        lambda: Problem(A, B[:, None], B, solution=[[1], [2]]),
        lambda: Problem(np.r_[A, -A], None, np.r_[B, -B]),
    ],
)
def test_natural_forms_are_accepted(problem):
    assert_allclose(solution(problem()), [1, 2])


def test_a_picture_as_the_solution():
    assert Problem(np.eye(6), solution=np.arange(6).reshape(2, 3), shape=(2, 3)).solution.tolist() == list(range(6))


def with_picture_shape():
    operator = aslinearoperator(np.eye(6))
    operator.dimsd = (2, 3)  # as PyLops has it
    return operator


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Problem(A, np.ma.masked_greater(B, 5), B), "lower: has masked entries"),
        (lambda: Problem(with_picture_shape(), upper=np.ones((3, 2))), r"upper: has shape \(3, 2\) where \(2, 3\)"),
        (lambda: Problem(np.eye(6), solution=np.ones((3, 2)), shape=(2, 3)), "solution: has shape"),
        (lambda: solve(A_eq=aslinearoperator(A), b_eq=B), "A_eq: is an operator"),
        (lambda: solution(Problem(SimpleNamespace(shape=(3, 2), matvec=A.dot), B, B)), "no adjoint"),
    ],
)
def test_what_would_be_misread_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_an_inexact_adjoint_runs_only_if_asked_to():
    problem = Problem(LinearOperator(A.shape, A.dot, lambda y: 1.01 * y @ A), B, B)
    with pytest.raises(InputError, match=r"not its adjoint.*allow_unsound"):
        solution(problem)
    with pytest.warns(InputWarning, match="not its adjoint"):
        assert_allclose(solution(problem, allow_unsound=True), [1, 2])


def test_pictures_that_would_lose_their_content_are_refused(sbbp):
    black_on_clear = np.zeros((8, 8, 4), np.uint8)
    black_on_clear[2:5, 2:5, 3] = 255
    Image.fromarray(black_on_clear).save(sbbp.folder / "a.png")
    page = Image.new("L", (8, 8), 90)
    page.save(sbbp.folder / "b.tif", save_all=True, append_images=[page])
    for name, cause in (("a.png", "black on a clear ground"), ("b.tif", "several pages")):
        assert cause in sbbp.refusal("run", sbbp.write("c.yaml", f"problem: {{kind: tomography, image: {name}}}"))
