"""Multifrontal Cholesky factorisation, and the selected inversion down the same tree.

For a front [[A, B'], [B, C]] the factor keeps inv(A) and X = B inv(A), and passes C - X B' to the parent. Going back
down, with Q the inverse on the boundary, the front's part of the inverse is -Q X and inv(A) + X' Q X (Takahashi).
"""

from __future__ import annotations

from itertools import combinations_with_replacement, product

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Progress, silent
from .fronts import Batch, Fronts

_SMALL = 40  # below this LAPACK's general inverse beats halving the block again
_MANY = 10  # from so many blocks on, substituting row by row in all at once beats LAPACK


class Factor:
    """Raises numpy's LinAlgError for a matrix that is not positive definite."""

    def __init__(self, fronts: Fronts, values: Floats, progress: Progress = silent) -> None:
        """`values` are the matrix's entries in the slots of `fronts.pattern`."""
        self.fronts = fronts
        self._blocks: list[tuple[Batch, Floats, Floats]] = []  # in the order of elimination
        levels = fronts.levels
        buffer, above = fronts.buffers
        buffer[: levels[-1].size] = 0
        for depth in reversed(range(len(levels))):
            level = levels[depth]
            buffer[level.places] += values[level.slots]
            buffer[level.padding] = 1
            above[: levels[depth - 1].size if depth else 0] = 0
            for batch in level.batches:
                progress(1 - (depth + 1) / len(levels), "Factorising")
                self._eliminate(batch, batch.view(buffer), above)
            buffer, above = above, buffer

    def solve(self, right: Floats) -> Floats:
        """For right-hand sides in columns, (unknowns + 1, k). The last row, for no unknown, comes back zero."""
        solution = np.array(right, dtype=float, order="C")
        solution[-1] = 0
        for batch, _, coupling in self._blocks:
            passed = coupling @ solution[batch.pivots]
            if len(passed) == 1:
                solution[batch.boundary] -= passed
            else:  # fronts of one batch share boundary unknowns
                touched, where = batch.shared
                solution[touched] -= _summed(where, passed.reshape(len(where), right.shape[1]), len(touched))
        for batch, inverse, coupling in reversed(self._blocks):
            known = coupling.transpose(0, 2, 1) @ solution[batch.boundary]
            solution[batch.pivots] = inverse @ solution[batch.pivots] - known
        return solution

    def selected_inverse(self, progress: Progress = silent) -> Floats:
        """The inverse's entries in the pattern's slots, and a zero for the slot of no unknown."""
        levels = self.fronts.levels
        values = np.zeros(self.fronts.pattern.entries + 1)
        buffer, above = self.fronts.buffers
        blocks = reversed(self._blocks)
        for depth, level in enumerate(levels):
            for _ in level.batches:
                progress(depth / len(levels), "Computing covariances")
                batch, inverse, coupling = next(blocks)
                front, pivots = batch.view(buffer), inverse.shape[1]
                known = front[:, pivots:-1, pivots:-1]
                _gather(batch, above, known)
                mixed = known @ coupling
                np.add(inverse, coupling.transpose(0, 2, 1) @ mixed, out=front[:, :pivots, :pivots])
                np.negative(mixed, out=front[:, pivots:-1, :pivots])
                np.negative(mixed.transpose(0, 2, 1), out=front[:, :pivots, pivots:-1])
                front[:, -1] = front[:, :, -1] = 0
            values[level.slots] = buffer[level.places]
            buffer, above = above, buffer
        del self.fronts.buffers  # the inversion ends an adjustment, and its tables need the room
        return values

    def _eliminate(self, batch: Batch, front: Floats, above: Floats) -> None:
        """Only the lower triangle of a front counts."""
        pivots = batch.pivots.shape[1]
        root = _inverse_root(front[:, :pivots, :pivots])
        half = front[:, pivots:-1, :pivots] @ root.transpose(0, 2, 1)
        self._blocks.append((batch, root.transpose(0, 2, 1) @ root, half @ root))
        # numpy halves the work for a product with the own transpose, which pays only for large blocks.
        update = half @ (half.transpose(0, 2, 1) if pivots > 100 else half.transpose(0, 2, 1).copy())
        np.subtract(front[:, pivots:-1, pivots:-1], update, out=update)
        if batch.runs is None:
            above[batch.parent_entries()] += update
            return
        for own, parent, runs in zip(update, batch.parents(above), batch.runs):
            for (columns, parent_columns), (rows, parent_rows) in combinations_with_replacement(runs, 2):
                block = parent[parent_rows, parent_columns]
                block += own[rows, columns]


def _gather(batch: Batch, above: Floats, known: Floats) -> None:
    if batch.runs is None:
        known[...] = above.take(batch.parent_entries())
        return
    for own, parent, runs in zip(known, batch.parents(above), batch.runs):
        for (rows, parent_rows), (columns, parent_columns) in product(runs, runs):
            own[rows, columns] = parent[parent_rows, parent_columns]
        filled = runs[-1][0].stop if runs else 0
        own[filled:] = own[:, filled:] = 0


def _summed(where: Ints, rows: Floats, count: int) -> Floats:
    width = rows.shape[1]
    flat = (where[:, None] * width + np.arange(width)).ravel()
    return np.bincount(flat, rows.ravel(), count * width).reshape(count, width)


def _inverse_root(matrix: Floats) -> Floats:
    """inv(L) for a stack of matrices L L'. numpy has no triangular solve, so large ones are halved into products."""
    size = matrix.shape[1]
    if size <= _SMALL:
        return _inverse_triangle(np.linalg.cholesky(matrix))
    cut = size // 2
    root = np.zeros(matrix.shape)
    root[:, :cut, :cut] = upper = _inverse_root(matrix[:, :cut, :cut])
    half = matrix[:, cut:, :cut] @ upper.transpose(0, 2, 1)
    root[:, cut:, cut:] = lower = _inverse_root(matrix[:, cut:, cut:] - half @ half.transpose(0, 2, 1))
    root[:, cut:, :cut] = -lower @ (half @ upper)
    return root


def _inverse_triangle(lower: Floats) -> Floats:
    if len(lower) < _MANY:
        # The transpose is upper triangular, which LAPACK inverts without swapping rows.
        return np.linalg.inv(lower.transpose(0, 2, 1)).transpose(0, 2, 1)
    inverse, diagonal = np.zeros(lower.shape), np.arange(lower.shape[1])
    inverse[:, diagonal, diagonal] = reciprocal = 1 / lower[:, diagonal, diagonal]
    lower *= -reciprocal[:, :, None]
    for row in diagonal[1:]:
        np.matmul(lower[:, row : row + 1, :row], inverse[:, :row, :row], out=inverse[:, row : row + 1, :row])
    return inverse
