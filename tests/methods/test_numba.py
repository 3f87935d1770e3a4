"""Each name of Numba's that is not public, and that sbbp uses. These fail first if an upgrade changes one."""

from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba._dispatcher import compute_fingerprint
from numba.core import event

from sbbp_cli.base.kernels.jit import LEAN, lean
from sbbp_cli.base.kernels.machine_code import address_of, call_linked

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@lean
class Doubler(NamedTuple):
    def apply(self, value):
        return 2 * value


def halve(value):
    return value / 2


def test_a_fingerprint_tells_types_apart_and_not_values():
    first, second, other = (compute_fingerprint((each,)) for each in (np.ones(2), np.zeros(3), np.ones(2, int)))
    assert first == second != other


def test_an_attribute_template_finds_a_tuples_method_and_compiling_is_an_event():
    with event.install_recorder("numba:compile") as recorder:
        assert numba.njit(lambda part: part.apply(3.0))(Doubler()) == 6
    assert recorder.buffer


def test_compiled_code_is_called_by_its_address():
    assert numba.njit(lambda address: call_linked(address, (3.0,), 0.0))(address_of(halve, 1.0)) == 1.5


def test_lean_code_cannot_allocate():
    with pytest.raises(Exception, match="NRT"):
        numba.njit(lambda n: np.ones(n), **LEAN | {"forceinline": False})(3)
