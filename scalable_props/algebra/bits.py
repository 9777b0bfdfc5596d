"""Linear algebra over GF(2), on rows packed into Python integers: column ``j`` is bit ``j``."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_

import numpy as np

from scalable_props.limits import ticking
from scalable_props.progress import progress


def ones(row: int) -> list[int]:
    """The positions of the set bits, in increasing order."""
    if row.bit_count() > 24 + (row.bit_length() >> 9):
        packed = np.frombuffer(row.to_bytes((row.bit_length() + 7) // 8, "little"), np.uint8)
        return np.flatnonzero(np.unpackbits(packed, bitorder="little").view(bool)).tolist()
    found = []
    while row:
        top = row.bit_length() - 1
        found.append(top)
        row ^= 1 << top
    return found[::-1]


def mask_of(positions: Iterable[int]) -> int:
    """The integer with these bits set."""
    listed = list(positions)
    packed = bytearray(max(listed, default=0) // 8 + 1)
    for position in listed:
        packed[position >> 3] |= 1 << (position & 7)
    return int.from_bytes(packed, "little")


def from_array(array: np.ndarray) -> list[int]:
    """Pack the rows of a two-dimensional array of zeros and ones."""
    return _from_bytes(np.packbits(np.ascontiguousarray(array, np.uint8), 1, bitorder="little"))


def to_array(rows: Sequence[int], width: int) -> np.ndarray:
    """Unpack rows into an array of zeros and ones."""
    return np.unpackbits(_to_bytes(rows, (width + 7) // 8), 1, width, bitorder="little")


def product(left: Sequence[int], right: Sequence[int]) -> list[int]:
    """Each row of ``left`` selects rows of ``right`` to add up."""
    weight = sum(map(int.bit_count, left))
    if weight < 2000 or weight < len(left) * len(right) // 200 + 2 * len(left):
        result = []
        for row in ticking(left):
            total = 0
            for j in ones(row):
                total = total ^ right[j] if total else right[j]
            result.append(total)
        return result
    # Long diagonal runs of single ones, as when a register is renamed, are shifts.
    diagonals: dict[int, list[int]] = defaultdict(list)
    for j, row in enumerate(right):
        if row.bit_count() == 1:
            diagonals[j + 1 - row.bit_length()].append(j)
    shift, run = max(diagonals.items(), key=lambda item: len(item[1]), default=(0, []))
    mask = mask_of(run)
    if len(run) < 32 + len(right) // 32:
        return _four_russians(left, right)
    moved = ((row & mask) >> shift if shift > 0 else (row & mask) << -shift for row in left)
    others = [0 if mask >> j & 1 else row for j, row in enumerate(right)]
    return list(map(int.__xor__, moved, product([row & ~mask for row in left], others)))


def _four_russians(left: Sequence[int], right: Sequence[int]) -> list[int]:
    """Tabulate the 256 sums of each eight rows of ``right``, and look them up by byte."""
    groups, words = (len(right) + 7) // 8, max(map(int.bit_length, right)) // 64 + 1
    selectors = np.ascontiguousarray(_to_bytes(left, groups).T)
    padded = [*right, *[0] * (-len(right) % 8)]
    blocks = _to_bytes(padded, 8 * words).view(np.uint64).reshape(groups, 8, words)
    result = np.zeros((len(left), words), np.uint64)
    spans = defaultdict(list)  # The words that each group can change; often few.
    for group in np.flatnonzero(selectors.any(1) & blocks.any((1, 2))):
        used = np.flatnonzero(blocks[group].any(0))
        spans[used[0], used[-1] + 1].append(group)
    for (start, stop), members in progress(spans.items(), "Multiplying"):
        total, table = (np.zeros((rows, stop - start), np.uint64) for rows in (len(left), 256))
        for group in progress(members, "Multiplying"):
            for bit, row in enumerate(blocks[group, :, start:stop]):
                np.bitwise_xor(table[: 1 << bit], row, out=table[1 << bit : 2 << bit])
            total ^= table.take(selectors[group], 0)
        result[:, start:stop] ^= total
    return _from_bytes(result.view(np.uint8))


def transpose(rows: Sequence[int], width: int) -> list[int]:
    """The ``width`` columns, as rows."""
    if sum(map(int.bit_count, rows)) < 100 + len(rows) * width // 400:
        columns = [0] * width
        for i, row in enumerate(ticking(rows)):
            if row:
                bit = 1 << i
                for j in ones(row):
                    columns[j] |= bit
        return columns
    # Leave out the margins of zeros, which are wide when the rows are forms in many variables.
    used = [i for i, row in enumerate(rows) if row]
    support = reduce(or_, rows)
    top, left, right = used[0], (support & -support).bit_length() - 1, support.bit_length()
    inner = rows[top : used[-1] + 1]
    columns = _transpose_tiles([row >> left for row in inner] if left else inner, right - left)
    return [0] * left + ([x << top for x in columns] if top else columns) + [0] * (width - right)


def _transpose_tiles(rows: Sequence[int], width: int) -> list[int]:
    tall, wide = (len(rows) + 7) // 8, (width + 7) // 8
    packed = _to_bytes([*rows, *[0] * (-len(rows) % 8)], wide).reshape(tall, 8, wide)
    tiles = packed.transpose(2, 0, 1).copy().view("<u8")
    # Each word is an 8 by 8 tile: exchange its off-diagonal blocks of side 1, 2 and 4.
    for shift, mask in ((7, 0x00AA00AA00AA00AA), (14, 0x0000CCCC0000CCCC), (28, 0xF0F0F0F0)):
        moved = (tiles ^ (tiles >> np.uint64(shift))) & np.uint64(mask)
        tiles ^= moved ^ (moved << np.uint64(shift))
    return _from_bytes(tiles.view(np.uint8).transpose(0, 2, 1).reshape(8 * wide, tall)[:width])


def echelon(rows: Iterable[int]) -> dict[int, int]:
    """A basis of the span, keyed by each row's highest bit."""
    basis: dict[int, int] = {}
    for row in progress(list(rows), "Eliminating"):
        while row:
            top = row.bit_length() - 1
            if top not in basis:
                basis[top] = row
                break
            row ^= basis[top]
    return basis


def reduced_echelon(rows: Iterable[int]) -> dict[int, int]:
    """The canonical basis of the span: each row's highest bit is set in no other row."""
    basis, done = echelon(rows), 0
    pivots = sorted(basis)
    for top in progress(pivots, "Back-substituting"):
        row = basis[top]
        for other in ones(row & done):
            row ^= basis[other]
        basis[top] = row
        done |= 1 << top
    return {top: basis[top] for top in pivots}


def _to_bytes(rows: Sequence[int], length: int) -> np.ndarray:
    joined = b"".join([row.to_bytes(length, "little") for row in rows])
    return np.frombuffer(joined, np.uint8).reshape(len(rows), length)


def _from_bytes(packed: np.ndarray) -> list[int]:
    count, length = packed.shape
    joined = packed.tobytes()
    return [int.from_bytes(joined[i * length : (i + 1) * length], "little") for i in range(count)]
