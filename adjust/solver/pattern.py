"""Where the entries of a sparse symmetric matrix are kept: its lower triangle, row by row.

Unknowns come in nodes, one for each station, and two joined nodes have a full block. So an entry's slot follows by
arithmetic from one look-up for the pair of nodes.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Ints, distinct, ranges, starts_of


class Pattern:
    """The index `unknowns`, one past the last, stands for no unknown; its entries all have the slot `entries`."""

    def __init__(self, size: Ints, first: Ints, second: Ints) -> None:
        """Nodes of `size` unknowns, numbered on from node to node, and the pairs of nodes that are joined."""
        self.size = size
        self.start = starts_of(size)
        self.unknowns = int(self.start[-1])
        self.node = np.repeat(np.arange(len(size) + 1), np.append(size, 1))
        nodes, joined = np.flatnonzero(size), (size[first] > 0) & (size[second] > 0)
        self._keys = distinct(np.concatenate([self._key(first[joined], second[joined]), self._key(nodes, nodes)]))
        upper, lower = np.divmod(self._keys, len(size) + 1)
        self.edges = upper[upper != lower], lower[upper != lower]

        before = starts_of(size[lower])
        row_begins = before[np.searchsorted(upper, np.arange(len(size)))]
        self._shift = np.append(before[:-1] - row_begins[upper] - self.start[lower], 0)
        own = self.node[:-1]
        length = self.shift(own, own) + np.arange(self.unknowns) + 1
        self._row_start = starts_of(length)
        self.entries = int(self._row_start[-1])
        self.diagonal = self._row_start[1:] - 1
        self._row_start[-1] += 2 * self.unknowns + 1  # past the end whatever is added to it

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Pattern)
            and np.array_equal(self.size, other.size)
            and np.array_equal(self._keys, other._keys)
        )

    @property
    def rows(self) -> Ints:
        """Of each slot. Like `columns` it is made anew each time, as it is large and seldom needed."""
        return np.repeat(np.arange(self.unknowns, dtype=np.int32), np.diff(self.diagonal, prepend=-1))

    @property
    def columns(self) -> Ints:
        upper, lower = np.divmod(self._keys, len(self.size) + 1)
        row_begins = starts_of(self.size[lower])[np.searchsorted(upper, np.arange(len(self.size)))]
        places = ranges(row_begins[self.node[:-1]], np.diff(self.diagonal, prepend=-1))
        return ranges(self.start[lower], self.size[lower]).astype(np.int32)[places]

    def shift(self, first: Ints, second: Ints) -> Ints:
        """What `slots` needs to know of these pairs of nodes, which are joined or the same."""
        return self._shift[np.searchsorted(self._keys, self._key(first, second))]

    def slots(self, one: Ints, other: Ints, shift: Ints | None = None) -> Ints:
        """Where the entries for these pairs of unknowns are."""
        if shift is None:
            shift = self.shift(self.node[one], self.node[other])
        return np.minimum(self._row_start[np.maximum(one, other)] + shift + np.minimum(one, other), self.entries)

    def _key(self, first: Ints, second: Ints) -> Ints:
        return np.maximum(first, second).astype(np.int64) * (len(self.size) + 1) + np.minimum(first, second)
