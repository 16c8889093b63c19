"""Snooping, robust estimation and weights from the data, and Monte Carlo checks of the stated probabilities."""

import numpy as np
import pytest
import textbook
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import minimize
from simulated import ANGULAR, adjusted, corners, errors, network, observe, scatter, station_rows, survey

from netadjust import Options
from netadjust.adjust.preparation.prepare import prepare
from netadjust.adjust.progress import silent
from netadjust.adjust.quality.blunders import adjusted_without
from netadjust.adjust.quality.row_effects import Effects
from netadjust.adjust.quality.significance import Misfits
from netadjust.adjust.quality.statistics import statistics
from netadjust.adjust.solve import design
from netadjust.adjust.solver.adjustment import adjust


def sound(seed=0, size=6, kinds=("direction", "distance")):
    random = np.random.default_rng(seed)
    truth, lines = scatter(random, size)
    return truth, station_rows(truth, corners(truth), random=random), survey(truth, lines, kinds, random)


def spoil(row, sigmas):
    row["value"] += sigmas * row["sigma"] / (3600 if row["type"] in ANGULAR else 1)


def having(result, status):
    return list(np.flatnonzero(result.observations["status"] == status))


def test_nothing_is_rejected_unless_asked():
    _, stations, rows = sound()
    spoil(rows[200], 30)
    result = adjusted(stations, rows)
    suspects = result.table("suspects")
    assert not having(result, "rejected")
    assert suspects["observation"][0] == 200
    assert suspects["size"][0] == pytest.approx(0.09, abs=0.012)
    assert list(suspects["likely"]) == [True] + [False] * (len(having(result, "suspect")) - 1)
    assert result.verdict.grade == "bad"


@pytest.mark.parametrize(
    "options",
    [{"snoop": True}, {"snoop": True, "outlier_test": "tau"}, {"robust": "huber"}, {"robust": "danish"}],
    ids=str,
)
@pytest.mark.parametrize("seed", range(3))
def test_rejection_equals_switching_the_blunders_off(seed, options):
    _, stations, rows = sound(seed)
    planted = [20, 75, 130, 200, 225]
    for row, sigmas in zip(planted, (15, -40, 300, 20, -12)):
        spoil(rows[row], sigmas)
    result = adjusted(stations, rows, alpha=1e-4, **options)
    assert having(result, "rejected") == planted
    without = adjusted(stations, [{**row, "use": "no"} if place in planted else row for place, row in enumerate(rows)])
    assert (result.summary.dof, result.summary.vtpv) == (without.summary.dof, pytest.approx(without.summary.vtpv))
    for field in ("e", "n", "ell_a"):
        assert_allclose(result.stations[field], without.stations[field], atol=1e-7, rtol=0)
    assert sum("Rejected" in finding.message for finding in result.findings) == 5


@pytest.mark.parametrize(("row", "error"), [(40, 180), (40, 100), (200, 1000), (200, 50), (90, 10)])
@pytest.mark.parametrize("blank", [False, True])
def test_a_gross_blunder(row, error, blank):
    truth, stations, rows = sound()
    rows[row]["value"] += error
    result = adjusted(
        station_rows(truth, corners(truth), blank=True) if blank else stations, rows, snoop=True, alpha=1e-4
    )
    assert having(result, "rejected") == [row]
    assert np.abs(errors(result, truth)).max() < 0.02


def test_a_wrongly_rejected_observation_comes_back():
    """Two like blunders at one station make its best observation look the worst at first."""
    sigmas, wrong = [0.0007, 0.001, 0.001, *[0.003] * 8], [0, 0.03, 0.03, *[0] * 8]
    rows = [
        {"type": "height_difference", "from": "A", "to": "P", "value": 5 + error, "sigma": sigma}
        for sigma, error in zip(sigmas, wrong)
    ]
    stations = [{"id": "A", "h": 0, "fix": "h"}, {"id": "P"}]
    first = adjusted(stations, rows).table("suspects")["observation"][0]
    assert (first, having(adjusted(stations, rows, snoop=True), "rejected")) == (0, [1, 2])


def test_observations_that_cannot_be_told_apart():
    truth = {name: (0, 0, height) for name, height in zip("ABCD", (0, 1, 2, 3))}
    rows = [observe(truth, "height_difference", *line) for line in ("AB", "BC", "CD", "AC", "AD", "AD")]
    spoil(rows[1], 30)
    stations = [{"id": "A", "h": 0, "fix": "h"}, *({"id": name} for name in "BCD")]
    result = adjusted(stations, rows)
    suspects = result.table("suspects")
    assert suspects["observation"][0] in (0, 1)
    assert (
        suspects["inseparable"][0]
        == ["height difference from B to C", "height difference from A to B"][suspects["observation"][0]]
    )
    assert "cannot be told apart" in " ".join(result.verdict.details)


def test_a_vector_is_tested_and_rejected_as_one_block():
    _, stations, rows = sound(size=4, kinds=["gnss"])
    rows[12]["dy"] += 0.08
    result, dense = adjusted(stations, rows), textbook.adjust(stations, rows)
    block = slice(36, 39)
    pull = (dense.weight @ dense.residual)[block]
    assert_allclose(
        result.table("suspects")["size"][:3], -np.linalg.solve(dense.sensitivity[block, block], pull), atol=1e-7
    )
    misfits = [
        (dense.weight @ dense.residual)[i : i + 3]
        @ np.linalg.solve(dense.sensitivity[i : i + 3, i : i + 3], (dense.weight @ dense.residual)[i : i + 3])
        for i in range(0, 3 * len(rows), 3)
    ]
    assert having(result, "suspect") == list(np.flatnonzero(np.repeat(misfits, 3) > stats.chi2.ppf(0.999, 3)))
    assert having(adjusted(stations, rows, snoop=True), "rejected") == [36, 37, 38]


def test_a_like_blunder_in_another_vector_is_no_twin():
    _, stations, rows = sound(size=6, kinds=["gnss"])
    dense = textbook.adjust(stations, rows)
    for place in (12, 61):  # so that both misfit alike, and not at all in their first component
        block = slice(3 * place, 3 * place + 3)
        sensitivity, pull = dense.sensitivity[block, block], np.array([0.0, 0.0, 1.0])
        pull *= 12 / np.linalg.inv(sensitivity)[2, 2] ** 0.5
        pull += (dense.weight @ dense.residual)[block]
        for name, error in zip(("dx", "dy", "dz"), np.linalg.solve(sensitivity, pull)):
            rows[place][name] += error
    result = adjusted(stations, rows, snoop=True)
    assert {12, 61} <= {row // 3 for row in having(result, "rejected")}
    assert not any(result.table("suspects")["inseparable"])


def test_the_two_vectors_that_alone_fix_a_station_are_twins(monkeypatch):
    monkeypatch.setattr("netadjust.adjust.diagnosis.search._MOST", 0)  # which would name both as rival causes
    _, stations, rows = sound(size=4, kinds=["gnss"])
    stations.append({"id": "X"})
    rows += [{**rows[0], "to": "X"}, {**rows[0], "to": "X", "dz": rows[0]["dz"] + 0.2}]
    assert "to X" in adjusted(stations, rows, snoop=True).table("suspects")["inseparable"][0]


@pytest.mark.parametrize("kinds", [("direction", "distance"), ("gnss",)], ids=str)
@pytest.mark.parametrize("options", [{"snoop": True, "outlier_test": "tau"}, {"robust": "danish"}], ids=str)
@pytest.mark.parametrize("burdened", [False, True])
def test_the_short_cuts_of_a_large_network_reject_the_same(kinds, options, burdened, monkeypatch):
    _, stations, rows = sound(4, 9, kinds)
    for place in range(3, len(rows), 17):
        rows[place]["dz" if "dz" in rows[place] else "value"] += 0.04 if "dz" in rows[place] else 0.01
    monkeypatch.setattr("netadjust.adjust.diagnosis.search._MOST", 0)  # the search for causes is not under test
    plain = adjusted(stations, rows, **options)
    monkeypatch.setattr("netadjust.adjust.solver.adjustment._LARGE", 0)
    monkeypatch.setattr("netadjust.adjust.quality.robust_rejection._MANY", 0)
    monkeypatch.setattr("netadjust.adjust.quality.row_effects._DENSE", 1)
    monkeypatch.setattr("netadjust.adjust.quality.row_effects._LONG", 0)
    monkeypatch.setattr("netadjust.adjust.solver.normals._KEPT", 0)
    monkeypatch.setattr("netadjust.adjust.quality.row_effects.Effects.is_burdened", burdened)
    short = adjusted(stations, rows, **options)
    assert having(short, "rejected") == having(plain, "rejected")
    assert len(having(plain, "rejected")) > 20
    assert_allclose(short.stations["e"], plain.stations["e"], atol=1e-7, rtol=0)
    if "robust" in options:
        assert_allclose(short.observations["robust_weight"], plain.observations["robust_weight"], atol=0.03)


@pytest.mark.parametrize("long", [0, 10**6])
def test_effects_stay_true_after_many_are_taken_out(long, monkeypatch):
    """Else the last check of a station would seem to have some strength left, and be rejected too."""
    monkeypatch.setattr("netadjust.adjust.quality.row_effects._LONG", long)
    _, stations, rows = sound(size=30, kinds=["gnss"])
    solution = adjust(prepare(network(stations, rows), Options()), silent)
    before = statistics(solution, silent)
    misfits, effects = Misfits.of(solution, before), Effects(solution, before)
    taken = (3 * np.arange(5, len(rows), 23)[:, None] + np.arange(3)).ravel()
    for row in taken.tolist():
        effects.fetch([row])
        misfits.take_out(*effects.effect(row), misfits.pull[row] / misfits.sensitivity[row] ** 0.5)
    rejected = np.isin(np.arange(3 * len(rows)), taken)
    after = adjusted_without(solution, rejected, silent)[1]
    assert_allclose((misfits.sensitivity / before.sensitivity), after.sensitivity / before.sensitivity, atol=1e-4)


def test_rows_that_the_network_needs_are_not_all_rejected_at_once(monkeypatch):
    monkeypatch.setattr("netadjust.adjust.quality.robust_rejection._MANY", 0)
    stations = [{"id": "A", "h": 0, "fix": "h"}, {"id": "B"}, {"id": "C"}]
    rows = [{"type": "height_difference", "from": "A", "to": "B", "value": value, "sigma": 0.001} for value in (1, 1.1)]
    rows += [{**rows[0], "to": "C"}] * 3
    result = adjusted(stations, rows, robust="huber")
    assert len(having(result, "rejected")) == 1
    assert result.stations["h"][1] in (pytest.approx(1), pytest.approx(1.1))


def replicas(count, random, blunder=0.0):
    """Many separate copies of one small network, each with its own noise, in one adjustment."""
    truth, lines = scatter(np.random.default_rng(0), 2, 3)
    stations, rows, everyone = [], [], {}
    for copy in range(count):
        own = {f"{name}/{copy}": np.add(point, (copy % 40 * 2e3, copy // 40 * 2e3, 0)) for name, point in truth.items()}
        stations += station_rows(own, list(own)[:2])
        rows += survey(own, [(f"{a}/{copy}", f"{b}/{copy}") for a, b in lines], ["direction", "distance"], random)
        rows[-1]["value"] += blunder
        everyone |= own
    return everyone, stations, rows


def test_ellipses_hold_the_truth_95_times_in_100():
    truth, stations, rows = replicas(1500, np.random.default_rng(1))
    result = adjusted(stations, rows, apriori=True)
    table = {name: column[5::6] for name, column in result.stations.items()}
    east, north = (np.column_stack([table["e"], table["n"]]) - np.array(list(truth.values()))[5::6, :2]).T
    turn = np.radians(table["ell_az"])
    along, across = east * np.sin(turn) + north * np.cos(turn), east * np.cos(turn) - north * np.sin(turn)
    inside = np.hypot(along / table["ell_a"], across / table["ell_b"]) < result.summary.ellipse_factor
    assert stats.binomtest(int(inside.sum()), 1500, 0.95).pvalue > 0.01
    assert result.summary.global_test == "pass"
    assert result.verdict.grade == "good"


def test_a_blunder_of_one_mdb_is_found_at_the_stated_power():
    _, stations, rows = replicas(1, None)
    mdb = adjusted(stations, rows).observations["mdb"][-1]
    _, stations, many = replicas(1500, np.random.default_rng(2), mdb)
    found = adjusted(stations, many).observations["status"][len(rows) - 1 :: len(rows)] == "suspect"
    assert stats.binomtest(int(found.sum()), 1500, 0.80).pvalue > 0.01


def misweighted(seed, size):
    _, stations, rows = sound(seed, size)
    return stations, [{**row, "sigma": 0.7 if row["type"] == "direction" else 0.01} for row in rows]


@pytest.mark.parametrize("weighting", ["components", "unit-variance"])
def test_the_true_sigmas_are_recovered(weighting):
    result = adjusted(*misweighted(1, 25), weighting=weighting)
    weights = result.table("weights")
    assert list(weights["group"]) == ["distance", "direction"]
    assert_allclose(weights["sigma_used"], [0.003, 2.0], rtol=0.06)
    assert result.summary.sigma0 == pytest.approx(1, abs=1e-3)


def test_unit_variance_scales_the_angles_by_their_own_sigma0():
    stations, rows = misweighted(2, 4)
    alone = adjusted(stations, [row for row in rows if row["type"] == "direction"])
    result = adjusted(stations, rows, weighting="unit-variance")
    assert result.observations["sigma"][0] == pytest.approx(0.7 * alone.summary.sigma0, rel=1e-5)


def test_variance_components_maximise_the_restricted_likelihood():
    random = np.random.default_rng(3)
    truth, lines = scatter(random, 5)
    groups = random.integers(0, 2, len(lines))
    rows = [
        observe(truth, "height_difference", *line, random=random, sigma=(0.001, 0.004)[g], group="ab"[g])
        for line, g in zip(lines, groups)
    ]
    result = adjusted(station_rows(truth, ["P0_0"]), [{**row, "sigma": 0.002} for row in rows], weighting="components")
    matrix = np.array([[(name == to) - (name == at) for name in list(truth)[1:]] for at, to in lines], float)
    values = np.array([row["value"] + truth["P0_0"][2] * (row["from"] == "P0_0") for row in rows])

    def deviance(logs):
        sigma = np.exp(logs)[groups]
        weighted = matrix / sigma[:, None]
        squares = np.linalg.lstsq(weighted, values / sigma, rcond=None)[1][0]
        return squares + 2 * np.log(sigma).sum() + np.linalg.slogdet(weighted.T @ weighted)[1]

    best = minimize(deviance, np.log([0.002, 0.002]), method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-9})
    assert_allclose(result.table("weights")["sigma_used"], np.exp(best.x), rtol=2e-3)


def test_a_plan_predicts_what_the_survey_gives():
    from simulated import network

    truth, _, rows = sound()
    stations = station_rows(truth, corners(truth))
    plan, real = (
        design(network(stations, [{**row, "value": None} for row in rows])),
        adjusted(stations, rows, apriori=True),
    )
    assert_allclose(plan.stations["ell_a"], real.stations["ell_a"], rtol=1e-4)
    assert_allclose(plan.observations["mdb"], real.observations["mdb"], rtol=1e-4)
    assert plan.summary.sigma0 is None
    assert np.isnan(plan.observations["w"]).all()
