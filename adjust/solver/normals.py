"""The normal matrix A'PA: which entries each observation touches, and their sum."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement

import numpy as np

from ..arrays import CHUNK, Floats, Ints
from ..progress import Progress, silent
from .model import Design, Model
from .pattern import Pattern
from .weights import Weights

_KEPT = 20_000_000  # slots, beyond which their memory matters more than the time to find them again


@dataclass(frozen=True)
class Cluster:
    """Correlated groups of one size, each as a small dense design matrix over its own distinct unknowns."""

    rows: Ints  # (groups, size)
    columns: Ints  # (groups, width), padded with no unknown
    place: Ints  # (groups, size, terms): which of `columns` each term is

    @classmethod
    def of(cls, rows: Ints, model: Model) -> Cluster:
        terms = model.columns.T[rows].reshape(len(rows), -1)
        order = np.argsort(terms, axis=1)
        ordered = np.take_along_axis(terms, order, axis=1)
        rank = np.cumsum(np.diff(ordered, axis=1, prepend=-1) > 0, axis=1) - 1
        columns = np.full((len(rows), rank.max() + 1), model.unknowns)
        np.put_along_axis(columns, rank, ordered, axis=1)
        place = np.empty_like(rank)
        np.put_along_axis(place, order, rank, axis=1)
        return cls(rows, columns, place.reshape(*rows.shape, -1))

    def dense(self, design: Design) -> Floats:
        """(groups, size, width). Terms of one row share a place only at no unknown, which counts for nothing."""
        matrix = np.zeros((*self.rows.shape, self.columns.shape[1]))
        np.put_along_axis(matrix, self.place, design.values.T[self.rows], axis=2)
        return matrix

    def pairs(self) -> tuple[Ints, Ints]:
        first, second = np.tril_indices(self.columns.shape[1])
        return first, second


class Normals:
    def __init__(self, model: Model, also: tuple[Ints, Ints] | None = None, progress: Progress = silent) -> None:
        """`also` are pairs of stations that get entries although no observation joins them."""
        progress(0, "Ordering the stations")
        self.clusters = [Cluster.of(groups.rows, model) for groups in model.observations.correlations]
        roles = sorted({role for role, _ in model.terms})
        joins = [(model.ends[one], model.ends[other]) for one, other in combinations(roles, 2)] + (
            [also] if also else []
        )
        size = np.append(model.size, 0)  # an end of -1 is a node without unknowns
        node = np.repeat(np.arange(len(size)), np.append(model.size, 1))
        for cluster in self.clusters:
            stations = node[cluster.columns]
            joins.append((stations[:, cluster.pairs()[0]].ravel(), stations[:, cluster.pairs()[1]].ravel()))
        first, second = np.concatenate([np.zeros((2, 0), np.int32), *joins], axis=1)
        self.pattern = pattern = Pattern(size, first, second)

        self.pairs = list(combinations_with_replacement(range(len(model.terms)), 2))
        self._model = model
        self._kept: Ints | None = None
        own = pattern.shift(np.arange(len(size)), np.arange(len(size))).astype(np.int32)
        self._shifts = {(role, role): own[model.ends[role]] for role in roles}
        for one, other in combinations(roles, 2):
            progress(0.5, "Ordering the stations")
            shift = pattern.shift(model.ends[one], model.ends[other]).astype(np.int32)
            self._shifts[one, other] = self._shifts[other, one] = shift
        if len(self.pairs) * len(model.active) <= _KEPT:
            self._kept = self.slots(slice(None))
        self.cluster_slots = [
            pattern.slots(*(cluster.columns[:, side] for side in cluster.pairs())) for cluster in self.clusters
        ]

    def slots(self, rows: slice) -> Ints:
        """(pairs, rows): the slot of each pair of terms."""
        if self._kept is not None:
            return self._kept[:, rows]
        terms, columns = self._model.terms, self._model.columns[:, rows]
        slots = np.empty((len(self.pairs), columns.shape[1]), np.int32 if self.pattern.entries < 2**31 else np.int64)
        for own, (one, other) in zip(slots, self.pairs):
            shift = self._shifts[terms[one][0], terms[other][0]]
            own[:] = self.pattern.slots(columns[one], columns[other], shift[rows])
        return slots

    def matrix(self, design: Design, weights: Weights, progress: Progress = silent) -> Floats:
        """The entries in the pattern's slots, and one more for no unknown."""
        count = self.pattern.entries + 1
        values = np.zeros(count)
        step = max(count // 8, CHUNK)  # few enough parts that summing them costs little
        for start in range(0, len(weights.diagonal), step):
            progress(start / len(weights.diagonal), "Forming the normal equations")
            part = slice(start, start + step)
            terms = design.values[:, part]
            weighted = terms * weights.diagonal[part]
            products = np.empty((len(self.pairs), terms.shape[1]))
            for product, (one, other) in zip(products, self.pairs):
                np.multiply(weighted[one], terms[other], out=product)
            values += np.bincount(self.slots(part).astype(np.intp).ravel(), products.ravel(), count)
        for cluster, slots, block in zip(self.clusters, self.cluster_slots, weights.blocks):
            dense = cluster.dense(design)
            first, second = cluster.pairs()
            products = (dense.transpose(0, 2, 1) @ block @ dense)[:, first, second]
            values += np.bincount(slots.ravel(), products.ravel(), count)
        return values
