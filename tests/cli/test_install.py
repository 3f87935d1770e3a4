"""The package as users install it, run outside the checkout. Its dependencies come from the test environment."""

import os
import shutil
import subprocess
import sys

import pytest

from command import ROOT
from sbbp_cli import __version__


def call(*command, cwd):
    subprocess.run(command, cwd=cwd, check=True, capture_output=True)


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_package_runs_from_a_read_only_folder(sbbp, tmp_path_factory, route):
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    for name in ("sbbp_cli", "configs"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    if route == "wheel":
        call(sys.executable, "-m", "build", "--no-isolation", cwd=source)  # through the sdist
        (package,) = source.glob("dist/*.whl")
    else:
        for arguments in (["init"], ["add", "."], ["commit", "-m", "test"]):
            call("git", "-c", "user.name=test", "-c", "user.email=", *arguments, cwd=source)
        package = f"git+{source.as_uri()}"
    options = ("--no-deps", "--no-index", "--no-build-isolation", "--target", site)
    call(sys.executable, "-m", "pip", "install", *options, package, cwd=site)
    shutil.rmtree(source)
    call("chmod", "-R", "a-w", site, cwd=site)
    before = sorted(site.rglob("*"))

    sbbp.program, env = [site / "bin/sbbp"], {"PYTHONPATH": str(site)}
    if route == "git":  # and with nowhere to keep compiled code
        env["SBBP_CACHE_DIR"] = os.devnull
    try:
        sbbp("run", "fig3", "--trials", 2, env=env)
        sbbp("report", env=env)
        assert (sbbp.folder / "results/fig3/fig3.png").exists()
        assert '"commit": null' in (sbbp.folder / "results/fig3/run.json").read_text()  # so not the checkout's code
        assert sbbp("--version", env=env).stdout == f"sbbp {__version__}\n"
        completion = {"_SBBP_COMPLETE": "complete_bash", "COMP_WORDS": "sbbp run tab", "COMP_CWORD": "2"}
        assert sbbp(env=env | completion).stdout.split() == ["table2", "table2_residual"]
        assert sorted(site.rglob("*")) == before  # the superuser could have written there
    finally:
        call("chmod", "-R", "u+w", site, cwd=site)
