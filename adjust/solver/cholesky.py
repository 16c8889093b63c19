"""Multifrontal Cholesky factorisation, and the selected inversion down the same tree.

For a front [[A, B'], [B, C]] the factor keeps inv(A) and X = B inv(A), and passes C - X B' to the parent. Going back
down, with Q the inverse on the boundary, the front's part of the inverse is -Q X and inv(A) + X' Q X (Takahashi).
"""

from __future__ import annotations

from itertools import combinations_with_replacement, islice
from typing import Callable

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..products import product
from ..progress import Progress, silent
from .fronts import Batch, Fronts
from .loads import Loads, between

_SMALL = 31  # twice this is the most that OpenBLAS factorises without waking its threads
_HUGE = 250_000_000  # numbers: 2 GB

Block = tuple[Batch, Floats, Floats]  # with inv(A) and X


class Factor:
    """Raises numpy's LinAlgError for a matrix that is not positive definite."""

    def __init__(
        self, fronts: Fronts, values: Floats, progress: Progress = silent, again: Callable[[], Floats] | None = None
    ) -> None:
        """`values` are the matrix's entries in the slots of `fronts.pattern`, and `again` makes them anew."""
        self.fronts, self._again = fronts, again
        self._kept = self._factorised(values, progress)

    def release(self) -> None:
        """Frees a huge factor, if it can be made again when it is needed."""
        if self._again and self.fronts.doubles > _HUGE:
            self._kept = []

    @property
    def _blocks(self) -> list[Block]:
        """In the order of elimination."""
        if self._again and not self._kept:
            self._kept = self._factorised(self._again(), silent)
        return self._kept

    def _factorised(self, values: Floats, progress: Progress) -> list[Block]:
        levels, buffer, cleared, blocks = self.fronts.levels, self.fronts.buffer, {-1}, []
        store = np.empty(self.fronts.kept)  # in one piece, which goes back to the system when it is freed
        for place, level in reversed(list(enumerate(levels))):
            for fresh in {place, level.parent} - cleared:
                buffer[levels[fresh].span] = 0
                cleared.add(fresh)
            buffer[level.places.astype(np.intp)] += values.take(level.slots)
            buffer[level.padding] = 1
            for batch in level.batches:
                progress(1 - (place + 1) / len(levels), "Factorising")
                blocks.append(_eliminate(batch, buffer, store[: batch.kept]))
                store = store[batch.kept :]
        if self.fronts.doubles > _HUGE:
            del self.fronts.buffer
        return blocks

    def solve(self, right: Floats) -> Floats:
        """For right-hand sides in columns, (unknowns + 1, k). The last row, for no unknown, comes back zero."""
        lines, reached = self._passed_up(right)
        for batch, inverse, coupling in reversed(self._blocks):
            own, known = batch.lines(lines), product(coupling.transpose(0, 2, 1), lines.take(batch.boundary, axis=0))
            if reached is None or reached[batch.own].any():
                np.subtract(product(inverse, own), known, out=own)
            else:
                np.negative(known, out=own)
        return lines.take(self.fronts.line, axis=0)

    def between(self, loads: Loads) -> Floats:
        """loads' @ solve(loads), at a small part of its cost."""
        return between(loads, self.fronts, self._blocks)

    def _passed_up(self, right: Floats) -> tuple[Floats, Bools | None]:
        """The loads in their lines after the elimination. Where they are few, also the lines that they reach."""
        lines, blocks = np.zeros((self.fronts.line_count, right.shape[1])), iter(self._blocks)
        loaded = np.flatnonzero(right[:-1].any(axis=1))
        if 8 * len(loaded) > len(right):
            lines[self.fronts.line[:-1]] = right[:-1]
            for level in reversed(self.fronts.levels):
                own = islice(blocks, len(level.batches))
                passed = [product(coupling, batch.lines(lines)) for batch, _, coupling in own]
                touched, where = level.shared
                lines[touched] -= _summed(where, np.concatenate(passed, axis=None), (len(touched), right.shape[1]))
            return lines, None
        reached = np.zeros(len(lines), bool)
        lines[self.fronts.line[loaded]], reached[self.fronts.line[loaded]] = right[loaded], True
        for batch, _, coupling in blocks:
            for front in reached[batch.own].reshape(-1, batch.pivots).any(axis=1).nonzero()[0].tolist():
                lines[batch.boundary[front]] -= product(coupling[front], batch.lines(lines)[front])
                reached[batch.boundary[front]] = True
        return lines, reached

    def selected_inverse(self, progress: Progress = silent) -> Floats:
        """The inverse's entries in the pattern's slots, and a zero for the slot of no unknown."""
        levels = self.fronts.levels
        values = np.zeros(self.fronts.pattern.entries + 1)
        blocks = reversed(self._blocks)
        buffer = self.fronts.buffer
        for depth, level in enumerate(levels):
            for _ in level.batches:
                progress(depth / len(levels), "Computing covariances")
                batch, inverse, coupling = next(blocks)
                front, pivots = batch.view(buffer), inverse.shape[1]
                known = front[:, pivots:-1, pivots:-1]
                _gather(batch, buffer, known)
                mixed = product(known, coupling)
                np.add(inverse, product(coupling.transpose(0, 2, 1), mixed), out=front[:, :pivots, :pivots])
                np.negative(mixed, out=front[:, pivots:-1, :pivots])
                np.negative(mixed.transpose(0, 2, 1), out=front[:, :pivots, pivots:-1])
                front[:, -1] = front[:, :, -1] = 0
            values[level.slots] = buffer.take(level.places)
        del self.fronts.buffer  # the inversion ends an adjustment, and its tables need the room
        return values


def _eliminate(batch: Batch, buffer: Floats, store: Floats) -> Block:
    """Only the lower triangle of a front counts."""
    front, pivots = batch.view(buffer), batch.pivots
    root = _inverse_root(front[:, :pivots, :pivots])
    half = product(front[:, pivots:-1, :pivots], root.transpose(0, 2, 1))
    # numpy halves the work for a product with the own transpose, which pays only for large blocks.
    update = product(half, half.transpose(0, 2, 1) if pivots > 100 else half.transpose(0, 2, 1).copy())
    np.subtract(front[:, pivots:-1, pivots:-1], update, out=update)
    if batch.runs is None:
        buffer[batch.parent_entries()] += update
    else:
        for own, parent, runs in zip(update, batch.parents(buffer), batch.runs):
            for (columns, parent_columns), (rows, parent_rows) in combinations_with_replacement(runs, 2):
                block = parent[parent_rows, parent_columns]
                block += own[rows, columns]
    inverse, coupling = store[: root.size].reshape(root.shape), store[root.size :].reshape(half.shape)
    return batch, product(root.transpose(0, 2, 1), root, inverse), product(half, root, coupling)


def _gather(batch: Batch, buffer: Floats, known: Floats) -> None:
    if batch.runs is None:
        known[...] = buffer.take(batch.parent_entries())
        return
    for own, parent, runs in zip(known, batch.parents(buffer), batch.runs):
        for rows, parent_rows in runs:
            for columns, parent_columns in runs:
                own[rows, columns] = parent[parent_rows, parent_columns]
        filled = runs[-1][0].stop if runs else 0
        own[filled:] = own[:, filled:] = 0


def _summed(where: Ints, entries: Floats, shape: tuple[int, int]) -> Floats:
    """Each row of the flat `entries` is added to the row that `where` names."""
    flat = where if shape[1] == 1 else (where[:, None] * shape[1] + np.arange(shape[1])).ravel()
    return np.bincount(flat, entries, shape[0] * shape[1]).reshape(shape)


def _inverse_root(matrix: Floats) -> Floats:
    """inv(L) for a stack of matrices L L'. numpy has no triangular solve.

    So small ones are bordered by the identity, which the factorisation turns into inv(L)'. Large ones are halved.
    """
    size = matrix.shape[1]
    if size <= _SMALL:
        bordered, diagonal = np.zeros((len(matrix), 2 * size, 2 * size)), np.arange(size)
        bordered[:, :size, :size] = matrix
        bordered[:, size + diagonal, diagonal] = 1
        bordered[:, size + diagonal, size + diagonal] = 1e300  # keeps the rest positive definite
        return np.linalg.cholesky(bordered)[:, size:, :size].transpose(0, 2, 1)
    cut = size // 2
    root = np.zeros(matrix.shape)
    root[:, :cut, :cut] = upper = _inverse_root(matrix[:, :cut, :cut])
    half = product(matrix[:, cut:, :cut], upper.transpose(0, 2, 1))
    root[:, cut:, cut:] = lower = _inverse_root(matrix[:, cut:, cut:] - product(half, half.transpose(0, 2, 1)))
    root[:, cut:, :cut] = product(-lower, product(half, upper))
    return root
