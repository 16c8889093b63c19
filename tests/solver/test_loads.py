"""The cofactors between a few observations, found without a full solve, against the textbook's dense ones."""

import numpy as np
import pytest
import textbook
from numpy.testing import assert_allclose
from simulated import corners, network, scatter, station_rows, survey

from netadjust import Options
from netadjust.adjust.preparation.prepare import prepare
from netadjust.adjust.progress import silent
from netadjust.adjust.solver.adjustment import adjust


@pytest.mark.parametrize("sparse", [0, 10**6])
@pytest.mark.parametrize("datum", ["fixed", "free", "held", "free and held"])
def test_between_any_rows(datum, sparse, monkeypatch):
    monkeypatch.setattr("netadjust.adjust.solver.system._SPARSE", sparse)
    random = np.random.default_rng(3)
    truth, lines = scatter(random, 8)
    stations = station_rows(truth, corners(truth), random=random)
    rows = survey(truth, lines, ("direction", "distance"), random)
    if "held" in datum:
        [row for row in rows if row["type"] == "distance"][40]["use"] = "hold"
    solution = adjust(prepare(network(stations, rows), Options(free="free" in datum)), silent)
    system = solution.system
    loads = system.design.loads(chosen := random.choice(len(rows), 25, replace=False))
    found = system.inner_between(loads)
    scale = np.sqrt(np.outer(*[np.diagonal(found)] * 2)) + 1e-12
    assert_allclose(found / scale, loads.dense().T @ system.inner_times(loads.dense()) / scale, atol=1e-7)
    if datum == "fixed":
        dense = textbook.adjust(stations, rows)
        ours, theirs = np.sqrt(solution.weights.diagonal[chosen]), np.sqrt(np.diagonal(dense.weight)[chosen])
        wanted = np.eye(25) - dense.sensitivity[np.ix_(chosen, chosen)] / np.outer(theirs, theirs)
        assert_allclose(found * np.outer(ours, ours), wanted, atol=1e-5)
