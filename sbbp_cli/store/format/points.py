"""points.npz, which holds the final x of one trial for pictures."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from sbbp_cli.base.errors import InputError
from sbbp_cli.store.series.statistics import Array

POINTS_FILE = "points.npz"
SHOWN_TRIAL = 0
TRUTH = ""  # in place of a method's label, for the known solution


def encode_points(pictures: Mapping[tuple[str, str], Array]) -> bytes:
    """The file's bytes. `pictures` has, for each case and method, the final x and behind it any known solution.

    Row i of the array `sbbp_points` has the case and the method of the array named `i`.
    """
    points: dict[tuple[str, str], Array] = {}
    for (case, method), (x, *truth) in pictures.items():
        if truth:
            points[case, TRUTH] = truth[0]
        points[case, method] = x
    arrays = {"sbbp_points": np.array(list(points))}
    for number, x in enumerate(points.values()):
        arrays[str(number)] = x
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:  # as np.savez_compressed does, but without the date
        for name, array in arrays.items():
            content = io.BytesIO()
            np.save(content, array)
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def read_points(folder: Path) -> dict[tuple[str, str], Array]:
    """The points in a result folder, by case and method."""
    path = folder / POINTS_FILE
    try:
        with np.load(path) as file:
            labels = file["sbbp_points"].tolist()
            return {(case, method): file[str(number)] for number, (case, method) in enumerate(labels)}
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        raise InputError(f"{path}: is missing or damaged; delete it, and run the config again") from None
