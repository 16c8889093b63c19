"""Right-hand sides with few entries, which reach only the fronts on their way to the root."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..products import product
from .fronts import Batch, Fronts


class Loads(NamedTuple):
    """The entries of a matrix, (unknowns + 1, count). Those at one place add up."""

    unknown: Ints
    column: Ints
    value: Floats
    shape: tuple[int, int]

    def dense(self) -> Floats:
        places, size = self.unknown * np.intp(self.shape[1]) + self.column, self.shape[0] * self.shape[1]
        return np.bincount(places, self.value, size).astype(float, copy=False).reshape(self.shape)

    def work(self, shifts: Floats) -> Floats:
        """Its transpose times these columns."""
        work = np.zeros((self.shape[1], shifts.shape[1]))
        np.add.at(work, self.column, self.value[:, None] * shifts[self.unknown])
        return work


def between(loads: Loads, fronts: Fronts, blocks: Iterable[tuple[Batch, Floats, Floats]]) -> Floats:
    """loads' inv(N) loads, from a factor's blocks in the order of elimination. A front is known by its first line."""
    own: dict[int, list[tuple[int, int, float]]] = defaultdict(list)
    line = fronts.line[loads.unknown]
    first = fronts.first_lines[np.searchsorted(fronts.first_lines, line, "right") - 1]
    for front, *entry in zip(first.tolist(), (line - first).tolist(), loads.column.tolist(), loads.value.tolist()):
        own[front].append(tuple(entry))
    passed: dict[int, list[tuple[Ints, list[int], Floats]]] = defaultdict(list)  # rows, columns and what to take off
    total = np.zeros((loads.shape[1],) * 2)
    for batch, inverse, coupling in blocks:
        for place, front in enumerate(range(batch.own.start, batch.own.stop, batch.pivots)):
            if front not in own and front not in passed:
                continue
            entries, parts = own.pop(front, ()), passed.pop(front, ())
            columns = sorted({column for _, column, _ in entries}.union(*(part[1] for part in parts)))
            where = {column: index for index, column in enumerate(columns)}
            local = np.zeros((len(columns), batch.width))
            for row, column, value in entries:
                local[where[column], row] += value
            for rows, theirs, part in parts:
                local[np.array([where[column] for column in theirs])[:, None], rows] -= part
            pivots = local[:, : batch.pivots]
            total[np.ix_(columns, columns)] += product(product(pivots, inverse[place]), pivots.T)
            onward = product(pivots, coupling[place].T) - local[:, batch.pivots : -1]
            passed[int(batch.parent_line[place])].append((batch.in_parent[place], columns, onward))
    return total
