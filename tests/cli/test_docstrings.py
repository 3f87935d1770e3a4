"""Every public name has a full docstring, and its examples run."""

import doctest
import inspect

import pytest

import sbbp_cli
from sbbp_cli.base.registry import FROM_PROGRAM, PARTS

METHODS = {"Results": ["figure", "instance", "rerun"]}
PUBLIC = {name: getattr(sbbp_cli, name) for name in sbbp_cli.__all__}
PUBLIC |= {f"{owner}.{name}": getattr(PUBLIC[owner], name) for owner in METHODS for name in METHODS[owner]}


def test_the_list_of_methods_is_whole():
    assert [name for name in vars(sbbp_cli.Results) if not name.startswith("_")] == METHODS["Results"]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_documented_with_an_example_that_runs(name, tmp_path, monkeypatch):
    text = inspect.getdoc(PUBLIC[name])
    if inspect.isfunction(PUBLIC[name]):
        listed = text.partition("Parameters\n")[2].partition("\n\n")[0]
        named = {
            word.strip("*,") for line in listed.splitlines() if line[0] != " " for word in line.split(" :")[0].split()
        }
        assert inspect.signature(PUBLIC[name]).parameters.keys() - {"self"} <= named and "Returns\n" in text

    monkeypatch.chdir(tmp_path)
    for parts in PARTS.values():
        monkeypatch.setattr(
            parts, "maps", [dict(layer) if place == FROM_PROGRAM else layer for place, layer in enumerate(parts.maps)]
        )
    examples = doctest.DocTestParser().get_doctest(text, {"__name__": "__main__"}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed
