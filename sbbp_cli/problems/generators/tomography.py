"""Reconstructing a picture from its parallel-beam projections."""

import math
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from sbbp_cli.base.errors import ParameterError, warn
from sbbp_cli.base.hashes import digest
from sbbp_cli.base.kernels.arrays import Indices, Matrix, Vector, read_only
from sbbp_cli.base.memory import require_memory
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Count, NonNegative, Text
from sbbp_cli.problems.generators.random_data import sparse_vector
from sbbp_cli.problems.problem import Problem

# Shepp and Logan's head with Toft's contrasts, in the square [−1, 1]²: density, half axes, centre, angle in degrees.
ELLIPSES = (
    (1.0, 0.69, 0.92, 0.0, 0.0, 0),
    (-0.8, 0.6624, 0.874, 0.0, -0.0184, 0),
    (-0.2, 0.11, 0.31, 0.22, 0.0, -18),
    (-0.2, 0.16, 0.41, -0.22, 0.0, 18),
    (0.1, 0.21, 0.25, 0.0, 0.35, 0),
    (0.1, 0.046, 0.046, 0.0, 0.1, 0),
    (0.1, 0.046, 0.046, 0.0, -0.1, 0),
    (0.1, 0.046, 0.023, -0.08, -0.605, 0),
    (0.1, 0.023, 0.023, 0.0, -0.606, 0),
    (0.1, 0.023, 0.046, 0.06, -0.605, 0),
)


@register("problem", "tomography", traits="ours")
def tomography(
    given: Any,
    size: Annotated[int, Field(ge=2, le=10**4)] = 64,
    angles: Count = 45,
    arc: Annotated[float, Field(gt=0, le=360)] = 180.0,
    phantom: Literal["shepp_logan", "sparse"] = "shepp_logan",
    sparsity: Count | None = None,
    image: Text | None = None,
    noise: NonNegative = 0.0,
    constraints: Literal["rays", "angles"] = "rays",
) -> Problem:
    """Ax = b for the rays through a picture of size × size pixels; the noise on b has `noise` times the norm of Ax̂."""
    rng, truth = given if image else (given, None)
    if image and phantom != "shepp_logan":
        raise ParameterError("image", "stands in for the phantom; remove one of the two")
    if sparsity and phantom != "sparse":
        raise ParameterError("sparsity", "counts the pixels of the sparse phantom; add `phantom: sparse`")
    require_memory(32.0 * angles * size**2, "the matrix of rays", "lower size or angles")
    if phantom == "sparse":
        truth = (sparse_vector(rng, size**2, sparsity or -(-(size**2) // 20)) != 0) * rng.uniform(0.5, 1, size**2)
    solution = np.ravel(shepp_logan(size) if truth is None else truth)
    matrix, heights = ray_matrix(size, angles, arc)
    clean = matrix @ solution
    error = rng.standard_normal(matrix.shape[0])
    level = noise * float(np.linalg.norm(clean))
    b = clean + level * error / np.linalg.norm(error)
    consistent = True if not level else False if len(b) > size**2 else None
    known: dict[str, Any] = {"solution": solution, "consistent": consistent, "noise": level, "shape": (size, size)}
    return Problem(matrix, b, b, block_rows=heights if constraints == "angles" else None, **known)


def shepp_logan(size: int) -> Vector:
    x = (2 * np.arange(size) + 1) / size - 1
    plane = x[None, :] - 1j * x[:, None]
    picture = np.zeros((size, size))
    for density, a, b, x0, y0, angle in ELLIPSES:
        turned = (plane - complex(x0, y0)) * np.exp(-1j * np.deg2rad(angle))
        picture += density * (np.hypot(turned.real / a, turned.imag / b) <= 1)
    return np.abs(picture.round(12))


def load_image(values: Mapping[str, Any], folder: Path) -> tuple[Vector, str] | None:
    if not values["image"]:
        return None
    picture = _read_image(folder / Path(values["image"]).expanduser(), values["size"])
    return picture, digest([str({**values, "image": ""}), picture.tobytes()])


def _read_image(path: Path, size: int) -> Vector:
    """In grey, scaled to fit the square and centred on black. White is 1; an array keeps its values."""
    from PIL import Image, ImageOps

    try:
        if path.suffix.lower() == ".npy":
            grey = np.load(path).astype(np.float64, casting="same_kind")
        else:
            with Image.open(path) as file:
                if getattr(file, "n_frames", 1) > 1 and file.format != "MPO":  # a camera's further frames are previews
                    raise ValueError("it has several pages, so save one of them alone")
                upright = ImageOps.exif_transpose(file)
                deep = upright.mode in ("I", "F") or upright.mode.startswith("I;16")
                channels = np.asarray(upright if deep else upright.convert("RGBA").convert("LA"), np.float64)
            grey = channels / (65535 if ";" in upright.mode else 1) if deep else channels.prod(axis=-1) / 255**2
            if not deep and not channels[..., 1].all() and channels[..., 1][channels[..., 0] == 0].any():
                if not grey.any():
                    raise ValueError("it is black on a clear ground, which counts as black too, so give it a white one")
                warn(f"{path}: its clear parts count as black, so its black parts merge with them; give it a ground")
    except (OSError, ValueError, TypeError, EOFError, Image.DecompressionBombError) as error:
        reason = f"{path} cannot be read ({getattr(error, 'strerror', None) or error}); name a picture or a .npy file"
        raise ParameterError("problem.image", reason) from None
    if grey.ndim != 2 or not grey.size or not np.isfinite(grey).all():
        raise ParameterError(
            "problem.image", f"{path} has the shape {grey.shape}; give finite numbers in two dimensions"
        )
    if grey.shape == (size, size):
        return grey
    fitted = ImageOps.pad(Image.fromarray(grey.astype(np.float32)), (size, size), Image.Resampling.BILINEAR, color=0)
    return np.asarray(fitted, np.float64)


SHORTEST = 1.0  # pixels; a ray that only clips a corner would magnify its noise once it is normalised


@lru_cache(maxsize=1)  # all trials of a case share it
def ray_matrix(size: int, angles: int, arc: float) -> tuple[Matrix, Indices]:
    """The length of each ray in each pixel of a square picture, read by rows; and the number of rays at each angle.

    Ray (θ, s) is the line x cos θ + y sin θ = s, with x to the right and y upwards from the centre. The s are one
    pixel apart, and at θ = 0 they pass through the centres of the columns.
    """
    from scipy import sparse

    reach = math.ceil((math.sqrt(2) - 1) * size / 2)
    offsets = np.arange(-reach, size + reach) - (size - 1) / 2
    blocks = [_one_angle(size, theta, offsets) for theta in np.deg2rad(arc) * np.arange(angles) / angles]
    return read_only(sparse.vstack(blocks, format="csr")), np.array([block.shape[0] for block in blocks])


def _one_angle(size: int, theta: float, offsets: Matrix) -> Matrix:
    """A ray that is nearer to vertical meets at most two pixels of each row, and any other two of each column."""
    from scipy import sparse

    cos = math.cos(theta)
    sin = math.sin(theta)
    lines = np.arange(size)
    steep = abs(cos) >= abs(sin)
    middle = lines - (size - 1) / 2
    # Where each ray is at the middle of each row or column, in pixels from the picture's left or upper edge.
    centre = size / 2 + ((offsets[:, None] + middle * sin) / cos if steep else (middle * cos - offsets[:, None]) / sin)
    width = max(abs(sin / cos if steep else cos / sin), 1e-9)
    first = np.floor(centre - width / 2)
    share = np.clip((first + 1 - centre) / width + 0.5, 0, 1)
    places = np.stack([first, first + 1], axis=-1).astype(np.int32)
    lengths = np.stack([share, 1 - share], axis=-1) / max(abs(cos), abs(sin))
    lengths *= (places >= 0) & (places < size) & (lengths > 1e-9)
    lengths[lengths.sum(axis=(1, 2)) < SHORTEST] = 0
    pixels = lines[:, None] * size + places if steep else places * size + lines[:, None]
    counts = np.count_nonzero(lengths, axis=(1, 2))
    starts = np.append(0, np.cumsum(counts[counts > 0])).astype(np.int32)
    block = sparse.csr_array(
        (lengths[lengths > 0], pixels[lengths > 0].astype(np.int32), starts), shape=(len(starts) - 1, size**2)
    )
    block.sort_indices()
    return block
