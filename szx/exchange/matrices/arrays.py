"""numpy's .npy and .npz files, and scipy's sparse .npz. Nothing is ever unpickled."""

from __future__ import annotations

import io
import math
import tokenize
import zipfile
import zlib
from collections.abc import Callable

import numpy as np

from scalable_props import BadInput
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.limits import reserve
from szx.exchange.matrices.cells import zeros
from szx.exchange.sources import brief, check_size

Member = Callable[[str], np.ndarray]


def read_npy(data: bytes) -> np.ndarray:
    """The matrix in an .npy file."""
    return _dense(_array(data))


def read_npz(data: bytes, name: str | None) -> np.ndarray:
    """The sparse matrix in an .npz file, its only array, or the array of this name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _from_archive(archive, name)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        if isinstance(error, BadInput):
            raise
        raise BadInput(f"The .npz archive is truncated or damaged: {error}.") from None


def _from_archive(archive: zipfile.ZipFile, name: str | None) -> np.ndarray:
    members = {x.filename[:-4]: x for x in archive.infolist() if x.filename.endswith(".npy")}

    def member(key: str) -> np.ndarray:
        if key not in members:
            raise BadInput(f"The archive has no array {key!r}, only {brief(list(members))}.")
        if members[key].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise BadInput("The archive is compressed in a way that numpy does not use.")
        check_size(members[key].file_size)
        with archive.open(members[key]) as file:
            return _array(file.read(members[key].file_size))

    if not members:
        raise BadInput("The archive holds no numpy arrays. Save a spreadsheet as CSV.")
    if name is None and {"format", "shape", "data"} <= members.keys():
        check_size(sum(x.file_size for x in members.values()))
        return _sparse(member, has_coords="coords" in members)
    if name is None and len(members) > 1:
        raise BadInput(
            f"The archive holds several arrays, {brief(list(members))}. "
            "Pick one with read_matrix(path, name)."
        )
    return _dense(member(next(iter(members)) if name is None else name))


def _array(data: bytes) -> np.ndarray:
    """A view of the bytes. ``numpy.load`` would allocate whatever shape the header claims."""
    file, npy = io.BytesIO(data), np.lib.format
    try:
        is_first = npy.read_magic(file) == (1, 0)
        header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
        shape, is_fortran, dtype = header(file)
    except (RecursionError, SyntaxError, TypeError, ValueError, tokenize.TokenError):
        raise BadInput("The header of the numpy array is truncated or damaged.") from None
    if dtype.hasobject:
        raise BadInput("The array holds pickled objects, which are never loaded. Save numbers.")
    body = memoryview(data)[file.tell() :]
    try:
        if min(shape, default=0) >= 0 and math.prod(shape) * dtype.itemsize == len(body):
            return np.frombuffer(body, dtype).reshape(shape, order="F" if is_fortran else "C")
    except (OverflowError, ValueError):
        pass
    raise BadInput(
        f"The array is truncated or damaged: it claims the shape {brief(shape)} of {dtype}, "
        f"but holds {len(body)} bytes."
    )


def _dense(array: np.ndarray) -> np.ndarray:
    if array.ndim != 2:
        raise BadInput(f"A matrix has two dimensions, but the array has the shape {array.shape}.")
    if array.dtype.kind not in "biuf":
        raise BadInput(f"The array holds {array.dtype}, not integers, floats or booleans.")
    matrix = zeros(*array.shape)
    if array.size and np.count_nonzero(array) != np.count_nonzero(array == 1):
        BitMatrix.read(array)  # It names the first entry that is not a bit.
    matrix[:] = array != 0
    return matrix


def _indices(array: np.ndarray, name: str, ndim: int = 1) -> np.ndarray:
    if array.dtype.kind not in "iu" or array.ndim != ndim:
        raise BadInput(f"The sparse matrix is damaged: its {name!r} is not a list of integers.")
    reserve(64 * array.size, "Reading this sparse matrix")
    return array.astype(np.int64)


def _sparse(member: Member, has_coords: bool) -> np.ndarray:
    shape, values = _indices(member("shape"), "shape").tolist(), member("data")
    if len(shape) != 2:
        raise BadInput(f"A matrix has two dimensions, but this one has the shape {brief(shape)}.")
    if values.dtype.kind not in "biuf":
        raise BadInput(f"The matrix holds {values.dtype}, not integers, floats or booleans.")
    reserve(64 * values.size, "Reading this sparse matrix")
    matrix = zeros(*shape)
    try:
        rows, columns, values = _entries(member, has_coords, shape, values)
    except (IndexError, TypeError, ValueError) as error:
        if isinstance(error, BadInput):
            raise
        raise BadInput("The sparse matrix is damaged: its arrays do not fit together.") from None
    rows, columns, values = (x[values != 0] for x in (rows, columns, values))
    if ((rows < 0) | (rows >= shape[0]) | (columns < 0) | (columns >= shape[1])).any():
        raise BadInput(f"The sparse matrix has an index outside its shape {tuple(shape)}.")
    places, which = np.unique(rows * shape[1] + columns, return_inverse=True)
    sums = np.bincount(which, values.astype(float))  # As in scipy, repeated entries add up.
    if values.dtype.kind == "b":
        sums = np.minimum(sums, 1)  # And True + True is True.
    for at in np.flatnonzero((sums != 0) & (sums != 1)):
        place = divmod(int(places[at]), shape[1])
        raise BadInput(f"The matrix is not binary: entry {place} is {sums[at]:g}, not 0 or 1.")
    matrix.reshape(-1)[places] = sums
    return matrix


def _entries(
    member: Member, has_coords: bool, shape: list[int], values: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The rows, columns and values of what is stored."""
    layout = member("format").item()
    layout = layout.decode("latin-1") if isinstance(layout, bytes) else layout
    if layout == "dia":
        offsets = _indices(member("offsets"), "offsets").reshape(len(values), 1)
        columns = np.broadcast_to(np.arange(values.shape[1]), values.shape)
        rows = columns - offsets
        inside = (rows >= 0) & (rows < shape[0]) & (columns < shape[1])
        return rows[inside], columns[inside], values[inside]
    if layout == "coo" and has_coords:
        rows, columns = _indices(member("coords"), "coords", ndim=2)
    elif layout == "coo":
        rows, columns = (_indices(member(key), key) for key in ("row", "col"))
    elif layout in ("csr", "csc", "bsr"):
        starts, columns = (_indices(member(key), key) for key in ("indptr", "indices"))
        counts = np.diff(starts)
        if starts[0] != 0 or starts[-1] != len(columns) or starts.max() > len(columns):
            raise ValueError
        n_lines = shape[layout == "csc"] // (max(values.shape[1], 1) if layout == "bsr" else 1)
        if starts.min() < 0 or len(counts) != n_lines:
            raise ValueError
        rows = np.repeat(np.arange(len(counts)), counts)
        rows, columns = (columns, rows) if layout == "csc" else (rows, columns)
    else:
        raise BadInput(f"Unknown sparse format {brief(layout)}.")
    if not len(rows) == len(columns) == len(values) or values.ndim != 1 + 2 * (layout == "bsr"):
        raise ValueError
    if layout != "bsr":
        return rows, columns, values
    block, i, j = np.nonzero(values)
    height, width = values.shape[1:]
    return rows[block] * height + i, columns[block] * width + j, values[block, i, j]
