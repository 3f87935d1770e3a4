"""Tables that cannot be read as they stand, and are refused with the cause."""

import gzip

import pytest

import sbbp_cli
from sbbp_cli.base import memory


@pytest.mark.parametrize(
    ("text", "column", "unknowns"),
    [
        ("id,x1,x2,notes\n1,1,2,\n2,3,4,\n3,5,7,\n", "4 ('notes')", "x1,x2"),
        ("my notes;x;y\n;1;2\n;3;4\n;5;7\n", "1 ('my notes')", "x,y"),
        ("A title\nx,y,z\n1,2\n3,4\n5,7\n", "3 ('z')", "x,y"),
        ("x,z,y\n1,,2\n3,,4\n5,,7\n", "2 ('z')", "x,y"),
    ],
)
def test_an_empty_column_is_named(tmp_path, text, column, unknowns):
    path = tmp_path / "A.csv"
    path.write_text(text)
    with pytest.raises(sbbp_cli.InputError) as refusal:
        sbbp_cli.read(path, bare=True)
    assert f"column {column}: is empty" in str(refusal.value) and f"--columns {unknowns} " in str(refusal.value)
    (tmp_path / "b.csv").write_text("b,notes\n1,\n2,\n3,\n")
    system = sbbp_cli.read(path, tmp_path / "b.csv", columns=unknowns.split(","))
    assert system.matrix.tolist() == [[1, 2], [3, 4], [5, 7]] and system.upper.tolist() == [1, 2, 3]


@pytest.mark.parametrize(("name", "pack"), [("A.csv.gz", gzip.compress), ("A.csv", bytes)])
def test_a_table_beyond_the_memory_is_refused_by_its_size(tmp_path, monkeypatch, name, pack):
    monkeypatch.setattr(memory, "total_memory", lambda: 2 * 10**7)
    (tmp_path / name).write_bytes(pack(b"0.123456789,0.987654321\n" * 100_000))
    with pytest.raises(sbbp_cli.InputError, match=r"at least 2 MB of text.*\.npz"):
        sbbp_cli.read(tmp_path / name, bare=True)
