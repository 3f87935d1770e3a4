"""A known system, dressed up as people do. It is read rightly, or the advice that comes with it leads there."""

import re
import warnings

import numpy as np
import pytest

from sbbp_cli import InputError, read


def dressed(rng):
    """A, b, and the texts of their files."""

    def maybe(share=0.35):
        return rng.random() < share

    m, n = rng.integers(4, 9), rng.integers(2, 6)
    A, b = (rng.standard_normal(shape).round(2) + 0.005 for shape in ((m, n), m))
    names = rng.choice(["none", "text", "ids", "years", "count", "last"])
    labels = {
        "ids": rng.choice(900, m, replace=False) + 100,
        "years": 2000 + np.arange(m),
        "count": np.arange(m) + rng.integers(2),
    }.get(names, [f"r{i}" for i in range(m)])
    labels = list(map(str, labels))
    header = rng.choice(["none", "text", "numbers"], p=[0.25, 0.55, 0.2])
    heads = [f"{400 + 50 * j}" if header == "numbers" else f"u{j}" for j in range(n)]
    table, side = A, b
    if maybe(0.2) and header == "text":
        table, heads = np.c_[table, table.sum(axis=1)], [*heads, rng.choice(["Total", "sum", "both"])]
    if maybe(0.2) and names in ("none", "text", "last"):
        table, side, labels = np.r_[table, [table.sum(axis=0)]], np.r_[b, b.sum()], [*labels, "Total"]
    separator = rng.choice([",", ";", "\t"])
    mark = "," if separator == ";" and maybe() else "."
    corner = rng.choice(["id", "sample", "sample_id", "site", ""])
    has_units = header == "text" and maybe()

    def text(values, heads, is_named):
        lines = [[f"{value:.4f}".replace(".", mark) for value in row] for row in values]
        firsts = labels
        if has_units:
            lines, firsts = (
                [list(rng.choice(["kg", "m/s", "1/s", "%"], len(heads))), *lines],
                [rng.choice(["", "-"]), *firsts],
            )
        if header != "none":
            lines, firsts = [heads, *lines], [corner or "name" * (names == "last"), *firsts]
        if is_named:
            lines = [
                [*line, first] if names == "last" else [first, *line] for first, line in zip(firsts, lines, strict=True)
            ]
        title = rng.choice(["My data\n", "Run of 3 May 2024\n\n", "# exported\n"]) if maybe() else ""
        return title + "".join(separator.join(line) + "\n" for line in lines)

    is_named = names != "none"
    return (
        A,
        b,
        text(table, heads, is_named),
        text(side[:, None], ["500" if header == "numbers" else "y"], is_named and maybe(0.5)),
    )


def advice(message):
    found = re.search(r"(?:give|set) --(no-)?(header|index|totals|columns|decimal)(?: ([\w,]+) \()?", message)
    assert found, message
    return found[2], found[3].split(",") if found[2] == "columns" else not found[1]


@pytest.mark.parametrize("seed", range(8))
def test_it_is_never_wrong_in_silence(tmp_path, seed):
    rng = np.random.default_rng(seed)
    for _ in range(100):
        A, b, *texts = dressed(rng)
        for name, text in zip(("A.csv", "b.csv"), texts, strict=True):
            (tmp_path / name).write_text(text)

        def leads_there(options, A=A, b=b):
            """By following some of the advice, as one who knows the file would."""
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                try:
                    problem = read(tmp_path / "A.csv", tmp_path / "b.csv", **options)
                    if problem.matrix.shape == A.shape and np.allclose(problem.matrix, A):
                        return np.allclose(problem.upper, b)
                except InputError as error:
                    caught.append(warnings.WarningMessage(error, InputError, "", 0))
            messages = [str(each.message) for each in caught if "give --" in str(each.message)]
            return any(
                leads_there(options | {key: value}) for key, value in map(advice, messages) if key not in options
            )

        assert leads_there({}), "\n".join(texts)
