"""The symbolic factorisation: each front's unknowns, and where its entries go.

A front is a dense matrix over its own unknowns (pivots) and the later ones that they touch (boundary). Fronts of one
depth lie side by side in a flat buffer. Small ones are padded to like sizes, so that numpy treats a whole batch in one
call. Every depth needs about the same room, so a large tree is taken one branch at a time.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, distinct, ranges, starts_of
from ..progress import Progress, portion, silent
from .ordering import Tree, dissect
from .pattern import Pattern

ALONE = 250  # a front of this many unknowns is worth its own calls
RUN = 20  # the mean length of runs at which they are worth their own calls
BATCH_ENTRIES = 1 << 17  # a batch stays within the processor's cache
BRANCH = 20_000  # unknowns at most, roughly, in a branch that is taken level by level

Run = tuple[slice, slice]  # consecutive rows of a boundary, and the same rows in the parent


@dataclass(frozen=True)
class Batch:
    offset: int  # in the buffer
    own: slice  # the lines of its pivots, front after front
    pivots: int  # p, of each front
    boundary: Ints  # (fronts, b) lines; padding has the last, which stays zero
    width: int  # p + b, and one spare row and column where its children's padding lands
    parent_offset: Ints  # (fronts,)
    parent_width: Ints
    parent_line: Ints  # its first
    in_parent: Ints  # (fronts, b): the boundary's rows in the parent
    runs: list[list[Run]] | None  # for each front, where its boundary falls into few runs

    @property
    def kept(self) -> int:
        """How many numbers the factor holds for it."""
        return len(self.boundary) * self.pivots * (self.width - 1)

    def view(self, buffer: Floats) -> Floats:
        count = len(self.boundary)
        return buffer[self.offset : self.offset + count * self.width**2].reshape(count, self.width, self.width)

    def lines(self, columns: Floats) -> Floats:
        """(fronts, p, k): a view of its pivots' lines."""
        return columns[self.own].reshape(len(self.boundary), self.pivots, columns.shape[1])

    def parents(self, buffer: Floats) -> list[Floats]:
        places = zip(self.parent_offset.tolist(), self.parent_width.tolist())
        return [buffer[offset : offset + width**2].reshape(width, width) for offset, width in places]

    def parent_entries(self) -> Ints:
        """(fronts, b, b): where the boundary block lies in the parent."""
        rows = self.in_parent * self.parent_width[:, None] + self.parent_offset[:, None]
        return rows[:, :, None] + self.in_parent[:, None, :]


@dataclass(frozen=True)
class Level:
    batches: list[Batch]
    span: slice  # of the buffer
    parent: int  # the level above; -1 for the root
    slots: Ints  # the matrix entries that belong to this level,
    places: Ints  # and where they are in the buffer
    padding: Ints  # the diagonal places of padded pivots

    @cached_property
    def shared(self) -> tuple[Ints, Ints]:
        """The distinct lines of its boundaries, and which of them each entry is."""
        lines = np.concatenate([batch.boundary.ravel() for batch in self.batches])
        touched = distinct(lines)
        return touched, np.searchsorted(touched, lines)


class Fronts:
    """`levels` runs from the root down, and through one branch before the next.

    A solve works on `line_count` lines, in which a batch's pivots follow one another. `line` is that of each unknown.
    """

    def __init__(self, pattern: Pattern, position: Floats, progress: Progress = silent) -> None:
        progress(0, "Ordering the stations")
        self.pattern = pattern
        nodes = np.flatnonzero(pattern.size)
        compact = np.cumsum(pattern.size > 0) - 1
        first, second = (compact[ends] for ends in pattern.edges)
        self._tree = tree = dissect(position[:, nodes], pattern.size[nodes], first, second, portion(progress, 0, 0.5))
        progress(0.5, "Ordering the stations")

        # From here on a node is known by its rank in the order of elimination.
        rank = np.empty(len(nodes), np.int64)
        rank[tree.order] = np.arange(len(nodes))
        self._front = tree.front[tree.order]
        self._size = pattern.size[nodes[tree.order]]
        self._first_unknown = pattern.start[nodes[tree.order]]
        self._keys = self._boundaries(np.minimum(rank[first], rank[second]), np.maximum(rank[first], rank[second]))
        self._key_front, self._key_node = np.divmod(self._keys, len(nodes))
        count = len(tree.parent)
        self._pivot_count = np.bincount(self._front, self._size, count).astype(np.int64)
        self._boundary_count = np.bincount(self._key_front, self._size[self._key_node], count).astype(np.int64)
        self._pivot_start = pattern.unknowns - np.cumsum(self._pivot_count)
        self._boundary_start = starts_of(self._boundary_count)

        self._padded, self._width, self._offset = np.zeros((3, count), np.int64)
        self._tiers, self._above = _tiers(tree, (pattern.unknowns // BRANCH).bit_length())
        groups = [self._lay_out(fronts) for fronts in self._tiers]
        self._spans = self._place(groups)
        in_turn = np.concatenate([fronts for level in groups for fronts in level])
        self._first_line = np.empty(count, np.int64)
        self._first_line[in_turn] = self.first_lines = starts_of(self._padded[in_turn])[:-1]
        self.line_count = int(self._padded.sum()) + 1
        self._own_row = starts_of(self._size)[:-1] - self._pivot_start[self._front]
        before = starts_of(self._size[self._key_node])[:-1]
        self._key_row = np.append(before + (self._padded - self._boundary_start[:-1])[self._key_front], 0)
        self.line = np.full(pattern.unknowns + 1, self.line_count - 1)
        own = ranges(self._first_line[self._front] + self._own_row, self._size)
        self.line[ranges(self._first_unknown, self._size)] = own
        self.levels = self._levels(groups, np.repeat(rank, pattern.size[nodes]), portion(progress, 0.6, 1))
        self.room = max(span.stop for span in self._spans)
        self.kept = sum(batch.kept for level in self.levels for batch in level.batches)
        del self._keys, self._key_front, self._key_node, self._key_row  # large, and needed no more

    @cached_property
    def buffer(self) -> Floats:
        """Room for the levels at work. It is reused, since fresh memory costs a page fault for each 4 kB."""
        return np.zeros(self.room)

    @property
    def doubles(self) -> int:
        """How many numbers the factor and its buffer hold."""
        return self.room + self.kept

    def _boundaries(self, earlier: Ints, later: Ints) -> Ints:
        """Sorted keys of (front, boundary node). A front inherits its children's boundaries, less its own nodes."""
        nodes, levels = len(self._front), self._tree.levels
        apart = self._front[earlier] != self._front[later]
        direct = np.sort(self._front[earlier[apart]] * nodes + later[apart])
        bounds = np.searchsorted(direct, levels * nodes)
        found, inherited = [], direct[:0]
        for depth in reversed(range(len(levels) - 1)):
            found.append(distinct(np.concatenate([direct[bounds[depth] : bounds[depth + 1]], inherited])))
            front, node = np.divmod(found[-1], nodes)
            parent = self._tree.parent[front]
            inherited = (parent * nodes + node)[self._front[node] != parent]
        return np.concatenate(found[::-1])

    def _lay_out(self, fronts: Ints) -> list[Ints]:
        """Sort one level's fronts into batches, and give each its place. Siblings never share a batch."""
        pivots, boundary = self._pivot_count[fronts], self._boundary_count[fronts]
        size_class = (np.log(pivots + 8) * 4).astype(np.int64) * 64 + (np.log(boundary + 8) * 5).astype(np.int64)
        key = np.where(pivots + boundary < ALONE, size_class, 10_000 + fronts) + (self._tree.side[fronts] << 40)
        order = np.argsort(key, kind="stable")
        groups, offset = [], 0
        for alike in np.split(fronts[order], np.flatnonzero(np.diff(key[order])) + 1):
            padded = max(int(self._pivot_count[alike].max()), 1)
            width = padded + int(self._boundary_count[alike].max()) + 1
            self._padded[alike], self._width[alike] = padded, width
            self._offset[alike] = offset + np.arange(len(alike)) * width**2
            offset += len(alike) * width**2
            most = max(BATCH_ENTRIES // width**2, 1)
            groups += [alike[start : start + most] for start in range(0, len(alike), most)]
        return groups

    def _place(self, groups: list[list[Ints]]) -> list[slice]:
        """Gives each level its span: two take turns, and a level that several branches hang on has one of its own."""
        sizes = np.array([self._offset[last[-1]] + self._width[last[-1]] ** 2 for *_, last in groups])
        depth = np.searchsorted(self._tree.levels, [fronts[0] for fronts in self._tiers], "right")
        region = np.where(np.bincount(self._above[1:], minlength=len(groups)) > 1, depth + 1, depth % 2)
        largest = np.zeros(region.max() + 1, np.int64)
        np.maximum.at(largest, region, sizes)
        starts = starts_of(largest)[region]
        for fronts, start in zip(self._tiers, starts):
            self._offset[fronts] += start
        return [slice(int(start), int(start + size)) for start, size in zip(starts, sizes)]

    def _row_in(self, front: Ints, node: Ints) -> Ints:
        """The row of each node's first unknown in a front that holds it."""
        row = self._own_row[node]
        later = np.flatnonzero(self._front[node] != front)
        row[later] = self._key_row[np.searchsorted(self._keys, front[later] * len(self._front) + node[later])]
        return row

    def _levels(self, groups: list[list[Ints]], node_of: Ints, progress: Progress) -> list[Level]:
        pattern, size = self.pattern, self._size[self._key_node]
        boundary = self.line[np.append(ranges(self._first_unknown[self._key_node], size), pattern.unknowns)]
        in_parent = np.append(ranges(self._row_in(self._tree.parent[self._key_front], self._key_node), size), 0)
        levels = []
        for place, (level_groups, (slots, places)) in enumerate(zip(groups, self._entry_places(node_of))):
            progress(place / len(groups), "Ordering the stations")
            batches = [self._batch(fronts, boundary, in_parent) for fronts in level_groups]
            fronts = np.concatenate(level_groups)
            spare = self._padded[fronts] - self._pivot_count[fronts]
            diagonal = ranges(self._pivot_count[fronts], spare) * np.repeat(self._width[fronts] + 1, spare)
            padding = np.repeat(self._offset[fronts], spare) + diagonal
            levels.append(Level(batches, self._spans[place], self._above[place], slots, places, padding))
        return levels

    def _entry_places(self, node_of: Ints) -> Iterator[tuple[Ints, Ints]]:
        """For each level: the matrix's slots that belong to it, and their places in the buffer."""
        rows, columns = self.pattern.rows, self.pattern.columns
        within = np.arange(len(node_of)) - self._first_unknown[node_of]
        level_of = np.zeros(len(self._width), np.int16)
        for place, fronts in enumerate(self._tiers):
            level_of[fronts] = place
        # A row of a block is a run of slots, and a run of places in either a row or a column of its front.
        begins = np.flatnonzero((within == 0).take(columns))
        lengths, ones, others = np.diff(begins, append=len(columns)), node_of[rows[begins]], node_of[columns[begins]]
        level = level_of[self._front].take(np.minimum(ones, others))
        order = np.argsort(level, kind="stable")
        narrow = np.int32 if max(self.pattern.entries, *(span.stop for span in self._spans)) < 2**31 else np.int64
        for runs in np.split(order, np.cumsum(np.bincount(level, minlength=len(self._tiers)))[:-1]):
            begin, length, one, other = begins[runs], lengths[runs], ones[runs], others[runs]
            earlier = np.minimum(one, other)
            front = self._front[earlier]
            width, upright = self._width[front], one < other
            start = self._offset[front] + self._row_in(front, np.maximum(one, other)) * width + self._own_row[earlier]
            start += within[rows[begin]] * np.where(upright, 1, width)
            step = ranges(np.zeros(len(length), np.int64), length)
            places = np.repeat(start, length) + step * np.repeat(np.where(upright, width, 1), length)
            yield (np.repeat(begin, length) + step).astype(narrow), places.astype(narrow)

    def _batch(self, fronts: Ints, boundary: Ints, in_parent: Ints) -> Batch:
        padded, width, parent = int(self._padded[fronts[0]]), int(self._width[fronts[0]]), self._tree.parent[fronts]
        own = slice(start := int(self._first_line[fronts[0]]), start + padded * len(fronts))
        later = _padded_ranges(self._boundary_start[fronts], self._boundary_count[fronts], width - padded - 1)
        rows = np.where(later < 0, self._width[parent][:, None] - 1, in_parent[later])
        runs = _runs(rows, self._boundary_count[fronts])
        offset = int(self._offset[fronts[0]])
        above = self._offset[parent], self._width[parent], self._first_line[parent]
        return Batch(offset, own, padded, boundary[later], width, *above, rows, runs)


def _tiers(tree: Tree, trunk: int) -> tuple[list[Ints], list[int]]:
    """The fronts of each level, and the level above it. Down to the depth `trunk` each front is a level by itself."""
    tiers: list[Ints] = []
    above, pending = [], [(np.arange(1), -1, 0)]
    while pending:
        fronts, parent, depth = pending.pop()
        children = np.arange(*np.searchsorted(tree.parent, [fronts[0], fronts[-1] + 1]))
        parts = children[:, None] if depth < trunk else [children] * bool(len(children))
        pending += [(part, len(tiers), depth + 1) for part in parts]
        tiers.append(fronts)
        above.append(parent)
    return tiers, above


def _runs(rows: Ints, counts: Ints) -> list[list[Run]] | None:
    """Copying block by block is several times faster than entry by entry, if the blocks are large."""
    if rows.shape[1] < 2 * RUN:
        return None
    begins = np.arange(rows.shape[1]) < counts[:, None]
    begins[:, 1:] &= rows[:, 1:] != rows[:, :-1] + 1
    front, start = np.nonzero(begins)
    if len(start) * RUN > counts.sum():
        return None
    runs: list[list[Run]] = [[] for _ in counts]
    ends = counts.tolist()
    for owner, first, row in zip(front[::-1].tolist(), start[::-1].tolist(), rows[begins][::-1].tolist()):
        runs[owner].insert(0, (slice(first, ends[owner]), slice(row, row + ends[owner] - first)))
        ends[owner] = first
    return runs


def _padded_ranges(starts: Ints, counts: Ints, width: int) -> Ints:
    """One range a row, padded with -1."""
    step = np.arange(width)
    return np.where(step < counts[:, None], starts[:, None] + step, -1)
