"""One network three ways, on the centred pentagon of Lee, Cho, Kho and Lee."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from simulated import network, observe, scatter, station_rows, survey

from netadjust import NetAdjustError, solve
from netadjust.adjust.examples import read_example
from netadjust.adjust.methods.compare import compare


def test_the_pentagon():
    pentagon = read_example("pentagon")
    result = compare(pentagon)
    overview, rows = result.table("comparison"), result.table("comparison_observations")
    assert list(overview["variant"]) == ["angles", "distances", "both"]
    assert list(overview["dof"]) == [7, 2, 17]
    for variant in overview["variant"]:
        assert (rows["k"][rows["variant"] == variant] ** 2).sum() == pytest.approx(8)
    assert overview["k_passed"][1] < 5
    assert overview["k_passed"][2] == 25
    assert overview["worst_external"].argmin() == 2
    assert result.verdict.headline.startswith("Angles and distances together are the most reliable")

    angles = solve(pentagon.with_observations(use=pentagon.observations.having("length").astype(np.int8)))
    stations = result.table("comparison_stations")
    assert_allclose(stations["ell_a"][stations["variant"] == "angles"], angles.stations["ell_a"][:4], rtol=1e-5)


def test_a_station_that_one_variant_cannot_fix_is_counted():
    truth, lines = scatter(np.random.default_rng(1), 3)
    rows = survey(truth, lines, ["direction", "distance"], np.random.default_rng(1))
    truth["X"] = (-200, 100, 0)
    rows += [observe(truth, kind, "P0_0", "X") for kind in ("direction", "distance")]
    stations = station_rows(truth, ["P0_0", "P2_2"])
    assert list(compare(network(stations, rows)).table("comparison")["undetermined"]) == [1, 1, 0]
    with pytest.raises(NetAdjustError, match="no angles"):
        compare(network(stations, [row for row in rows if row["type"] == "distance"]))
