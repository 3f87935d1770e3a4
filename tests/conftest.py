import os

import pytest

from command import ROOT, Command


@pytest.fixture
def sbbp(tmp_path):
    command = Command(tmp_path)
    yield command
    command.stop_all()


@pytest.fixture
def data():
    if not os.environ.get("SBBP_DATA"):
        pytest.skip("set SBBP_DATA to the folder of the public test files")
    return ROOT / os.environ["SBBP_DATA"]
