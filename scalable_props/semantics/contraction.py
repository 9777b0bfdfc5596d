"""Contracting a tensor network in which an index may join any number of factors."""

from __future__ import annotations

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from scalable_props.algebra.numbers.exact import Exact
from scalable_props.errors import BadInput, TooLarge
from scalable_props.limits import reserve, tick
from scalable_props.progress import progress

if TYPE_CHECKING:
    from numpy.typing import DTypeLike


Index: TypeAlias = Hashable
Scale: TypeAlias = "complex | Exact"
Factor = tuple[np.ndarray, Sequence[Index]]
Path = list[tuple[int, ...]]

_BYTES_PER_EXACT_NUMBER = 400

_GREEDY = 2000
"""Past this many factors, the greedy search takes longer than it saves."""

_WIDEST = 48
"""No memory holds a tensor with more indices than this."""


def item_bytes(dtype: DTypeLike) -> int:
    """The memory that one entry takes."""
    return _BYTES_PER_EXACT_NUMBER if dtype is object else np.dtype(dtype).itemsize


class Network:
    """Factors, summed over every index that is not among ``outputs``, with a plan to do so."""

    def __init__(
        self, factors: Sequence[Factor], outputs: Sequence[Index], dims: Mapping[Index, int]
    ) -> None:
        self.outputs, self.dims = [x for x in outputs if dims[x] > 1], dims
        self.factors = [self._diagonal(*factor) for factor in factors]
        # An index that no factor mentions is still summed, or still an axis of the result.
        unused = set(dims).difference(*(indices for _, indices in self.factors))
        self.factors += [self._diagonal(np.ones(dims[x], bool), [x]) for x in dims if x in unused]
        self.factors += [(np.ones((), bool), ())] * max(0, 2 - len(self.factors))
        self.size = math.prod(dims[x] for x in self.outputs)
        paths = [self._greedy_path()] if len(self.factors) <= _GREEDY else []
        if not paths or self._cost(paths[0])[0] > 2**14 + 64 * len(self.factors):
            paths += filter(None, [self._elimination_path()])
        if not paths:
            raise TooLarge(f"Contracting this network joins over {_WIDEST} indices at once.")
        (self.work, self.peak), self.path = min((self._cost(path), path) for path in paths)

    def _diagonal(self, array: np.ndarray, indices: Sequence[Index]) -> Factor:
        indices = [x for x in indices if self.dims[x] > 1]
        array, distinct = array.reshape([self.dims[x] for x in indices]), (*dict.fromkeys(indices),)
        if len(distinct) < len(indices):
            array = np.einsum(array, [distinct.index(x) for x in indices], range(len(distinct)))
        return array, distinct

    def _greedy_path(self) -> Path:
        from opt_einsum.paths import ssa_greedy_optimize

        number = {x: i for i, x in enumerate(self.dims)}
        inputs: Any = [frozenset(number[x] for x in indices) for _, indices in self.factors]
        outputs: Any = frozenset(number[x] for x in self.outputs)
        sizes: Any = dict(enumerate(self.dims.values()))
        return list(ssa_greedy_optimize(inputs, outputs, sizes))

    def _elimination_path(self) -> Path | None:
        """Sum out the index with the fewest neighbours first; better where many factors meet."""
        scopes = [set(indices) for _, indices in self.factors]
        holders, path = defaultdict(set), list[tuple[int, ...]]()
        for i, scope in enumerate(scopes):
            for x in scope:
                holders[x].add(i)
        alive, names = set(range(len(scopes))), list(self.dims)
        rank = {x: i for i, x in enumerate(names)}

        def degree(x: Index) -> int:
            return len(set().union(*(scopes[i] for i in holders[x])))

        def merge(group: set[int]) -> set[Index]:
            queue = sorted((len(scopes[i]), i) for i in group)
            while len(queue) > 1:
                (_, i), (_, j), new = heapq.heappop(queue), heapq.heappop(queue), len(scopes)
                path.append((i, j))
                scopes.append(scopes[i] | scopes[j])
                for x in scopes[new]:
                    holders[x] = holders[x] - {i, j} | {new}
                alive.symmetric_difference_update((i, j, new))
                heapq.heappush(queue, (len(scopes[new]), new))
            return scopes[queue[0][1]]

        todo = set(holders).difference(self.outputs)
        heap = sorted((degree(x), rank[x]) for x in todo)
        while heap:
            known, position = heapq.heappop(heap)
            if (x := names[position]) in todo and known == degree(x):
                tick()
                todo.remove(x)
                scope = merge(holders[x])
                scope.discard(x)
                if len(scope) > _WIDEST:
                    return None
                for y in scope & todo:
                    heapq.heappush(heap, (degree(y), rank[y]))
        merge(alive)
        return path

    def _steps(self, path: Path) -> Iterator[tuple[int, int, set[Index], set[Index]]]:
        """For each pair to contract: its indices, and those of them that outlive it."""
        scopes = [set(indices) for _, indices in self.factors]
        uses = Counter([*self.outputs, *(x for scope in scopes for x in scope)])
        for i, j in path:
            both = scopes[i] | scopes[j]
            uses.subtract(scopes[i] & scopes[j])
            scopes.append({x for x in both if uses[x] > 1})
            yield i, j, both, scopes[-1]

    def _cost(self, path: Path) -> tuple[int, int]:
        """The number of multiplications, and the most numbers that are held at once."""
        sizes = [array.size for array, _ in self.factors]
        work, held = 0, sum(sizes)
        peak = held
        for i, j, both, kept in self._steps(path):
            sizes.append(math.prod(self.dims[x] for x in kept))
            work += math.prod(self.dims[x] for x in both)
            peak = max(peak, held + sizes[i] + sizes[j] + sizes[-1])
            held += sizes[-1] - sizes[i] - sizes[j]
        return work, max(peak, held + self.size)

    def contract(self, dtype: DTypeLike, scale: Scale = 1, power_of_two: int = 0) -> np.ndarray:
        """The flat result times ``scale * 2**power_of_two``, the first output most significant."""
        reserve(self.peak * item_bytes(dtype), "Contracting this tensor network")
        is_float, tensors = np.dtype(dtype).kind in "fc", {}
        for i, (array, indices) in enumerate(self.factors):
            if array.dtype == bool and np.dtype(dtype) != bool:
                array = array.astype(float if is_float else int)
            elif is_float:
                array, shift = _in_range(array if array.dtype.kind in "fc" else array.astype(dtype))
                power_of_two += shift
            tensors[i] = array.astype(object) if dtype is object else array, indices
        new = len(tensors)
        for i, j, _, kept in progress(list(self._steps(self.path)), "Contracting"):
            array, indices = self._pair(tensors.pop(i), tensors.pop(j), kept)
            if is_float:
                array, shift = _in_range(array)
                power_of_two += shift
            tensors[new], new = (array, indices), new + 1
        ((array, indices),) = tensors.values()
        if is_float and not isinstance(scale, Exact) and (largest := _largest(array)) and scale:
            if power_of_two + math.frexp(largest * abs(scale))[1] > 1023:
                raise BadInput("The entries are too large for floating point; ask for exact ones.")
            array *= 2.0 ** (power_of_two // 2)
            scale *= 2.0 ** (power_of_two - power_of_two // 2)
        if array.dtype == object and dtype is not object and _largest(array) >= 2**63:
            raise BadInput("The entries are too large for machine integers; use dtype=object.")
        return self._spread(array, indices, dtype, scale)

    def _pair(self, left: Factor, right: Factor, kept: set[Index]) -> Factor:
        """One batched matrix product."""
        (a, xs), (b, ys) = left, right
        if a.dtype.kind in "iu" and _largest(a) * _largest(b) * a.size * b.size >= 2**63:
            a, b = a.astype(object), b.astype(object)
        batch = [x for x in xs if x in ys and x in kept]
        inner = [x for x in xs if x in ys and x not in kept]
        rows = [x for x in xs if x not in ys and x in kept]
        columns = [y for y in ys if y not in xs and y in kept]

        def grouped(
            array: np.ndarray, indices: Sequence[Index], *groups: list[Index]
        ) -> np.ndarray:
            order = [indices.index(x) for group in groups for x in group]
            rest = [i for i in range(len(indices)) if i not in order]
            shape = [math.prod(self.dims[x] for x in group) for group in groups]
            array = array.transpose(order + rest).reshape(*shape, -1)
            return array.sum(-1, dtype=array.dtype) if rest else array[..., 0]

        a, b = grouped(a, xs, batch, rows, inner), grouped(b, ys, batch, inner, columns)
        indices = (*batch, *rows, *columns)
        return (a @ b if inner else a * b).reshape([self.dims[x] for x in indices]), indices

    def _spread(
        self, array: np.ndarray, indices: Sequence[Index], dtype: DTypeLike, scale: Scale
    ) -> np.ndarray:
        """Lay the result out over the outputs; one that occurs twice makes a diagonal."""
        result = np.zeros(self.size, dtype)
        strides, stride = Counter[Index](), result.itemsize
        for x in reversed(self.outputs):
            strides[x] += stride
            stride *= self.dims[x]
        view = np.lib.stride_tricks.as_strided(result, array.shape, [strides[x] for x in indices])
        view[...] = array
        if not (isinstance(scale, int | float | complex) and scale == 1):
            np.multiply(view, np.array(scale, dtype), out=view)
        return result


def _in_range(array: np.ndarray) -> tuple[np.ndarray, int]:
    """Take a power of two out, where long products would otherwise leave the range of floats."""
    shift = max(math.frexp(_largest(array))[1], -1000)
    return (np.asarray(array * 2.0**-shift), shift) if abs(shift) > 60 else (array, 0)


def _largest(array: np.ndarray) -> float:
    parts = (array.real, array.imag) if array.dtype.kind == "c" else (array,)
    bounds = [x for part in parts for x in (part.max(), part.min())]
    return max(abs(x.item() if isinstance(x, np.generic) else x) for x in bounds)
