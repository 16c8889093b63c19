"""The factorisation and the selected inversion against dense linear algebra, on graphs of every shape."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import Delaunay

from netadjust.adjust.arrays import connected_pieces
from netadjust.adjust.solver.cholesky import Factor
from netadjust.adjust.solver.fronts import Fronts
from netadjust.adjust.solver.loads import Loads
from netadjust.adjust.solver.pattern import Pattern


def graph(shape, random, count):
    position = random.uniform(0, 1, (2, count)) * [[100 if shape == "corridor" else 1], [1]]
    triangles = Delaunay(position.T).simplices
    edges = np.hstack([triangles[:, pair].T for pair in ([0, 1], [1, 2], [0, 2])])
    if shape == "long lines":
        edges = np.hstack([edges, random.integers(0, count, (2, count // 5))])
    elif shape == "hubs":
        edges = np.array([random.integers(0, 3, 2 * count), np.tile(np.arange(count), 2)])
    elif shape == "scraps":
        edges = edges[:, ::9]
    elif shape == "one place":
        position[:] = 5
    elif shape == "no positions":
        position[:] = np.nan
    return position, edges


@pytest.mark.parametrize("huge", [False, True])
@pytest.mark.parametrize("count", [4, 60, 900])
@pytest.mark.parametrize("shape", ["mesh", "corridor", "long lines", "hubs", "scraps", "one place", "no positions"])
def test_solve_and_selected_inverse(shape, count, huge, monkeypatch):
    if huge:  # taken one branch at a time, and made again after its release
        monkeypatch.setattr("netadjust.adjust.solver.fronts.BRANCH", 100)
        monkeypatch.setattr("netadjust.adjust.solver.cholesky._HUGE", 0)
    random = np.random.default_rng(count)
    position, edges = graph(shape, random, count)
    size = random.integers(0, 5, count)
    size[0] = 3
    pattern = Pattern(size, *edges)
    dense = np.zeros((pattern.unknowns,) * 2)
    dense[pattern.rows, pattern.columns] = random.normal(size=pattern.entries)
    dense += dense.T
    dense[np.diag_indices_from(dense)] = np.abs(dense).sum(axis=1) + 0.1

    entries = dense[pattern.rows, pattern.columns]
    factor = Factor(Fronts(pattern, position), entries, again=entries.copy)
    inverse, right = np.linalg.inv(dense), random.normal(size=(pattern.unknowns + 1, 3))
    assert_allclose(factor.solve(right)[:-1], inverse @ right[:-1], atol=1e-12)
    few = right * (np.arange(len(right)) % 97 == 0)[:, None]
    assert_allclose(factor.solve(few)[:-1], inverse @ few[:-1], atol=1e-12)
    loads = Loads(
        random.integers(0, pattern.unknowns, 40), random.integers(0, 9, 40), random.normal(size=40), (len(right), 9)
    )
    assert_allclose(factor.between(loads), loads.dense()[:-1].T @ inverse @ loads.dense()[:-1], atol=1e-12)
    factor.release()
    assert_allclose(factor.selected_inverse()[:-1], inverse[pattern.rows, pattern.columns], atol=1e-12)
    assert np.array_equal(pattern.slots(pattern.columns, pattern.rows), np.arange(pattern.entries))


def test_hubs_do_not_fill_the_factor():
    count = 5000
    position, edges = graph("hubs", np.random.default_rng(1), count)
    assert Fronts(Pattern(np.full(count, 2), *edges), position).doubles < 500 * count


def test_connected_pieces_equal_scipys():
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    first, second = np.random.default_rng(2).integers(0, 2000, (2, 1300))
    theirs = connected_components(coo_matrix((np.ones(1300), (first, second)), (2000, 2000)), directed=False)[1]
    assert np.array_equal(np.unique(connected_pieces(2000, first, second), return_inverse=True)[1], theirs)


def test_a_hub_takes_in_its_neighbours_together(monkeypatch):
    rounds, lowest = [], np.maximum
    monkeypatch.setattr(np, "maximum", lambda *ends: rounds.append(1) or lowest(*ends))
    assert not connected_pieces(1001, np.arange(1000), np.full(1000, 1000)).any()
    assert len(rounds) < 5
