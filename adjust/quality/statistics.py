"""What the cofactors say of each observation.

With M = P Qvv P, a blunder in row i is estimated as -(P v)_i / M_ii, with the variance 1 / M_ii. That holds for
correlated observations too, and reduces to the textbook's formulas in the redundancy number for the others.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import CHUNK, Bools, Floats, Ints
from ..progress import Progress
from ..solver.iteration import Solution
from ..solver.model import ORIENTATION, Model

UNCHECKED = 1e-6  # a redundancy below this is rounding


@dataclass(frozen=True)
class Statistics:
    cofactors: Floats  # of the unknowns, in the slots of the normal matrix
    adjusted: Floats  # the cofactor of each adjusted observation
    redundancy: Floats  # (Qvv P)_ii; these sum to the degrees of freedom
    weight: Floats  # P_ii
    sensitivity: Floats  # M_ii; zero for a row that nothing checks
    pull: Floats  # (P v)_i
    leverage: Floats  # the largest shift of a station of the row, for a unit blunder in it
    vectors: Ints  # (k, 3): the rows of each whole GNSS vector
    vector_sensitivity: Floats  # (k, 3, 3): their blocks of M
    vector_adjusted: Floats  # and of the adjusted observations' cofactors

    @property
    def checked(self) -> Bools:
        return self.sensitivity > 0

    @property
    def w(self) -> Floats:
        """Baarda's normalised residual; NaN where nothing checks the row."""
        return self.pull / np.sqrt(np.where(self.checked, self.sensitivity, np.nan))


def statistics(solution: Solution, progress: Progress) -> Statistics:
    model, normals = solution.structure.model, solution.structure.normals
    design, weights, weighted = solution.system.design, solution.weights, solution.survey.weighted
    cofactors, spread, rest = (
        solution.system.inner_cofactors(progress),
        solution.system.spread,
        solution.system.last.rest,
    )
    reach = spread[:, : len(rest)]
    count = len(weighted)

    adjusted, leverage = np.zeros((2, count))
    for start in range(0, count, CHUNK):
        progress(1, "Testing the observations")
        part = slice(start, start + CHUNK)
        terms = design.values[:, part]
        response = np.zeros(terms.shape)  # Q a, at the row's own unknowns
        for slots, (one, other) in zip(normals.slots(part), normals.pairs):
            cofactor = cofactors.take(slots)
            response[one] += cofactor * terms[other]
            if one != other:
                response[other] += cofactor * terms[one]
        adjusted[part] = np.einsum("tr,tr->r", response, terms)
        if len(rest):  # the extra unknowns take up some of a blunder, and pass some of that on to the stations
            adjusted[part] += np.einsum("kr,kr->r", rest[:, part], rest[:, part])
            for own, columns in zip(response, design.columns[:, part]):
                own -= np.einsum("rk,kr->r", reach.take(columns, axis=0), rest[:, part])
        leverage[part] = _largest_shift(model, response) * weights.diagonal[part]
    weight = weights.diagonal.copy()
    redundancy = 1 - weight * adjusted
    sensitivity = weight * redundancy

    first = np.flatnonzero(model.observations.of_kind("gnss") & (model.observations.component == 0))
    vectors = first[first + 2 < count, None] + np.arange(3)
    blocks = np.zeros((2, count, 3))  # for each row, M and A Q A' with itself and the next two
    for cluster, slots, block in zip(normals.clusters, normals.cluster_slots, weights.blocks):
        width, size = cluster.columns.shape[1], cluster.rows.shape[1]
        local = np.zeros((len(slots), width, width))
        local[:, cluster.pairs()[0], cluster.pairs()[1]] = local[:, cluster.pairs()[1], cluster.pairs()[0]] = cofactors[
            slots
        ]
        dense = cluster.dense(design)
        response = dense @ local
        projected = response @ dense.transpose(0, 2, 1)
        if len(rest):
            own = rest.T[cluster.rows]
            projected += own @ own.transpose(0, 2, 1)
            response -= own @ reach[cluster.columns].transpose(0, 2, 1)
        absorbed = projected @ block
        matrix = block - block @ absorbed
        weight[cluster.rows] = np.einsum("gii->gi", block)
        redundancy[cluster.rows] = 1 - np.einsum("gii->gi", absorbed)
        sensitivity[cluster.rows] = np.einsum("gii->gi", matrix)
        shifts = np.take_along_axis(block @ response, cluster.place, axis=2)
        leverage[cluster.rows] = _largest_shift(model, shifts.transpose(2, 0, 1))
        for ahead in range(min(3, size)):
            for kept, source in zip(blocks, (matrix, projected)):
                kept[cluster.rows[:, : size - ahead], ahead] = np.diagonal(source, ahead, axis1=1, axis2=2)

    checked = weighted & (sensitivity > UNCHECKED * weight)
    vectors = vectors[model.active[vectors].all(axis=1) & ~solution.survey.held[vectors].any(axis=1)]
    row, column = np.indices((3, 3))
    vector_blocks = blocks[:, vectors[:, np.minimum(row, column)], np.abs(row - column)]
    return Statistics(
        cofactors=solution.system.with_products(cofactors, spread, spread, progress),
        adjusted=np.maximum(adjusted, 0),
        redundancy=np.where(weighted, np.where(np.abs(redundancy) < 1e-9, 0.0, redundancy), 0.0),
        weight=weight,
        sensitivity=np.where(checked, sensitivity, 0.0),
        pull=weights.times(solution.residual) * weighted,
        leverage=leverage,
        vectors=vectors,
        vector_sensitivity=vector_blocks[0],
        vector_adjusted=vector_blocks[1],
    )


def _largest_shift(model: Model, response: Floats) -> Floats:
    """From the response of each term, the longest displacement among the row's stations."""
    squares = np.zeros((3, *response.shape[1:]))
    for (role, component), values in zip(model.terms, response):
        if component != ORIENTATION:
            squares[role] += values**2
    return np.sqrt(squares.max(axis=0))
