"""Configs as people type them, through the real command."""

import codecs

import pytest

from command import SMALL, numbers
from sbbp_cli.base.settings.dotted import Override

CLEAN = """\
trials: 3
problem: {kind: linear, m: 60, n: 12, sparsity: 3}
psi: {kind: elastic_net, lam: 1}
stop: {max_iterations: 20000, error: 1.0e-10}
methods:
  - {label: größer, tau: 5, stepsize: {kind: decmsps, c: 0.5, gamma_b: 100}}
  - {label: b, tau: 6, stepsize: {kind: decmsps, c: 0.5, gamma_b: 100}}
"""
ANCHORED = CLEAN.replace("- {label: größer", "- &first {label: größer").rpartition("  - ")[0]
SAME = {
    "exponents": CLEAN.replace("1.0e-10", "1e-10").replace("20000", "2e4").replace("100", "1E2"),
    "underscores": CLEAN.replace("20000", "20_000"),
    "quoted": CLEAN.replace("20000", '"20000"').replace("0.5", "'0.5'"),
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf16": CLEAN.encode("utf-16"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "latin1": f"# café\n{CLEAN}".encode("latin-1"),
    "letter_case": CLEAN.replace("decmsps", "DecmSPS").replace("linear", "LINEAR"),
    "hyphens": CLEAN.replace("_", "-"),
    "anchors": ANCHORED + "  - {<<: *first, label: b, tau: 6}\n",
    "données/étude": CLEAN,
}
BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(9))
# name: (config, the line, what else the message must hold). SMALL has seven lines.
BAD = {
    "unknown key": (SMALL + "trails: 3", 8, "trails", "did you mean 'trials'"),
    "unknown kind": (SMALL.replace("stepsize: block", "stepsize: blok"), 7, "methods.1.stepsize", "'block'"),
    "unknown parameter": (SMALL + "stepsize: {kind: decmsps, gama_b: 1}", 8, "stepsize.gama_b", "'gamma_b'"),
    "misplaced key": (SMALL + "lam: 2", 8, "psi: {lam: ...}"),
    "misplaced sweep": (SMALL + "sweep: {m: [50, 60]}", 8, "problem.m"),
    "duplicate key": (SMALL + "tau: 3", 8, "tau", "line 3"),
    "duplicate label": (SMALL.replace("label: block", "label: exact"), 7, "methods.1.label", "twice"),
    "tab": (SMALL.replace("  - {label: block", "\t- {label: block"), 7, "tab", "use spaces"),
    "decimal comma": (SMALL + "psi:\n  lam: 0,5", 9, "psi.lam", "0.5"),
    "decimal comma in braces": (SMALL + "psi: {lam: 0,5}", 8, "psi.lam", "0.5"),
    "empty": ("# nothing\n", 1, "empty", "problem:"),
    "tau": (SMALL.replace("tau: 5", "tau: 61"), 3, "tau", "m = 60"),
    "sparsity": (SMALL.replace("sparsity: 3", "sparsity: 13"), 2, "problem.sparsity", "n = 12"),
    "negative": (SMALL + "psi: {lam: -1}", 8, "psi.lam", "0, not -1"),
    "nan": (SMALL + "psi: {lam: .nan}", 8, "psi.lam", "NaN"),
    "misfit": (SMALL + "update: momentum", 7, "methods.1.stepsize", "use exact"),
    "no such claim": (
        SMALL + "claims:\n- {says: x, kind: ordering, measure: rows, methods: [exakt, block]}",
        9,
        "exact",
    ),
    "name": (SMALL + "name: ../out", 8, "name", "output folder"),
    "absolute name": (SMALL + "name: /out", 8, "name", "output folder"),
    "syntax": (SMALL + "title: a: b", 8, "quotes"),
    "tag": (SMALL + "title: !!python/name:os.getcwd ''", 8, "title", "not supported"),
    "aliases": (BOMB, 6, "200000"),
    "sweep": (SMALL + f"sweep: {{tau: {list(range(1, 200))}, psi.lam: {list(range(200))}}}", 8, "sweep", "10000"),
    "memory": (SMALL.replace("m: 60", "m: 1e12"), 2, "GiB", "lower"),
}


def test_forms_that_mean_the_same(sbbp):
    files = [sbbp.write(f"{name}.yaml", text) for name, text in {"clean": CLEAN, **SAME}.items()]
    assert "warning" not in sbbp.run(*files).stderr
    for name in SAME:
        assert numbers(sbbp.folder / "results" / name.rpartition("/")[2]) == numbers(sbbp.folder / "results/clean"), (
            name
        )


@pytest.mark.parametrize("name", BAD)
def test_a_mistake_gets_one_message_before_any_work(sbbp, name):
    config, line, *words = BAD[name]
    message = sbbp.refusal("run", sbbp.write("good.yaml", SMALL), sbbp.write("bad.yaml", config))
    assert f"bad.yaml, line {line}: " in message and all(word in message for word in words), message
    assert sorted(path.name for path in sbbp.folder.iterdir()) == ["bad.yaml", "good.yaml"]


def test_mistakes_on_the_command_line(sbbp):
    assert "1 MiB" in sbbp.refusal("run", sbbp.write("big.yaml", SMALL + "#" * 2**20))
    assert "did you mean 'table2'" in sbbp.refusal("run", "tabel2")
    assert "--set stepsize.cc=1: stepsize.cc: unknown key" in sbbp.refusal("run", "fig3", "--set", "stepsize.cc=1")


def test_unsound_choices_get_a_warning_unless_allowed(sbbp):
    noisy = SMALL.replace("m: 60", "m: 600, noise: 0.1").replace("stepsize: block", "stepsize: decmsps")
    warned = sbbp.run(sbbp.write("a.yaml", noisy), "--dry-run").stderr
    assert "line 6: methods.0.stepsize: the projective step" in warned and "constant schedule" in warned
    assert sbbp.run("a.yaml", "--dry-run", "--set", "allow_unsound=true").stderr == ""
    sbbp.write("a.yaml", "problem: {kind: linear, m: 30, n: 5}")
    assert "no run converges" in sbbp.run("a.yaml", "--dry-run", "--set", "stop.max_iterations=5").stderr


@pytest.mark.parametrize(
    ("given", "value"),
    [("trial #3", "trial #3"), ("#ff0000", "#ff0000"), ("'a #1'", "a #1"), ("5 # five", 5), ("null", None)],
)
def test_a_hash_sign_in_a_setting_cuts_off_no_text(given, value):
    assert Override.parse(f"title={given}").value == value
