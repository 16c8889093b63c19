"""The weight matrix: a diagonal, and dense blocks for correlated observations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..data.network import Correlations


@dataclass(frozen=True)
class Weights:
    diagonal: Floats  # zero for a row that is not active or is in a block
    blocks: tuple[Floats, ...]  # (groups, size, size) for each of `correlations`
    correlations: Sequence[Correlations]

    @classmethod
    def of(cls, sigma: Floats, correlations: Sequence[Correlations], active: Bools, held: Bools) -> Weights:
        """Rows that are held or not active leave their groups; the rest keep their own covariance."""
        root = np.where(active, 1 / np.where(active, sigma, 1.0), 0.0)
        diagonal, blocks = root**2, []
        for groups in correlations:
            stays = (active & ~held)[groups.rows]
            matrix = np.where(stays[:, :, None] & stays[:, None, :], groups.matrix, np.eye(stays.shape[1]))
            blocks.append(np.linalg.inv(matrix) * root[groups.rows][:, :, None] * root[groups.rows][:, None, :])
            diagonal[groups.rows] = 0
        return cls(diagonal, tuple(blocks), correlations)

    def times(self, vector: Floats) -> Floats:
        product = self.diagonal * vector
        for rows, block in self._by_place:
            product[rows] = np.einsum("ijg,jg->ig", block, vector.take(rows))
        return product

    def columns(self, rows: Ints) -> tuple[Ints, Floats, Ints]:
        """The entries of these columns of the matrix: the row and the value of each, and its place in `rows`."""
        places = np.arange(len(rows))
        parts = [(rows, self.diagonal[rows], places)]
        for groups, block, where in zip(self.correlations, self.blocks, self._where):
            own = where[rows] >= 0
            group, place = np.divmod(where[rows[own]], block.shape[1])
            parts.append((groups.rows[group].ravel(), block[group, place].ravel(), places[own].repeat(block.shape[1])))
        reached, values, places = map(np.concatenate, zip(*parts))
        return reached, values, places

    @cached_property
    def _by_place(self) -> list[tuple[Ints, Floats]]:
        """With the groups along the last axis. Where they are many and small, numpy is then four times as fast."""
        turned = [(groups.rows.T, block.transpose(1, 2, 0)) for groups, block in zip(self.correlations, self.blocks)]
        return [(rows.copy(), block.copy() if len(rows) ** 2 < rows.size else block) for rows, block in turned]

    @cached_property
    def _where(self) -> Ints:
        """For each of `correlations`, each row's place in its flattened `rows`, or -1."""
        where = np.full((len(self.correlations), len(self.diagonal)), -1)
        for own, groups in zip(where, self.correlations):
            own[groups.rows.ravel()] = np.arange(groups.rows.size)
        return where

    def square(self, vector: Floats) -> float:
        return float(vector @ self.times(vector))
