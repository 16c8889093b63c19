"""The search for the points that moved, against simulated truth and a dense computation."""

import numpy as np
import pytest
import textbook
from numpy.testing import assert_allclose
from repeated_surveys import LEVELLING, PLAN, SPACE, figure, monitored, moved_in, rows_of, shifted, shifts_of, trial
from scipy import stats
from simulated import station_rows

import netadjust
from netadjust.adjust.methods.monitoring import stable_sets

APRIORI = {"apriori": True}


def two_epochs(seed, count, shifts, kinds=PLAN):
    """`shifts` are given, or else made for these names."""
    random = np.random.default_rng(seed)
    truth, lines = figure(random, count)
    shifts = (
        shifts
        if isinstance(shifts, dict)
        else shifts_of(random, shifts, {LEVELLING: [2], PLAN: [0, 1]}.get(kinds, [0, 1, 2]))
    )
    return truth, shifts, [rows_of(one, lines, kinds, random) for one in (truth, shifted(truth, shifts))]


def test_four_of_seven_points_moved():
    outcomes = [trial(seed, 7, 4) for seed in range(20)]
    assert sum(true == found for true, found in outcomes) >= 18


def test_forty_of_sixty_points_moved():
    for true, found in (trial(seed, 60, 40) for seed in range(3)):
        assert true <= found and len(found - true) <= 3


def test_no_alarm_where_nothing_moved():
    assert sum(found != set() for _, found in (trial(seed, 7, 0) for seed in range(20))) <= 3


@pytest.mark.parametrize("kinds", [SPACE, LEVELLING, ("gnss",), ("distance",), ("direction",)], ids="+".join)
def test_every_kind_of_network(kinds):
    true, found = trial(1, 12, 7, kinds)
    assert found == true


@pytest.mark.parametrize("kinds", [PLAN, SPACE, LEVELLING], ids="+".join)
def test_displacements_ellipses_and_tests_match_a_dense_computation(kinds):
    truth, shifts, epochs = two_epochs(4, 7, ["P1", "P4", "P5"], kinds)
    stations = station_rows(truth)
    table = monitored(stations, epochs, options=APRIORI).table("displacements")
    assert set(table["id"][table["moved"]]) == set(shifts)

    axes = {PLAN: [0, 1], SPACE: [0, 1, 2], LEVELLING: [2]}[kinds]
    marked = [{**row, "datum": "enh" * (row["id"] not in shifts)} for row in stations]
    before, after = (textbook.adjust(marked, rows) for rows in epochs)
    shift, covariance = (
        (after.position - before.position)[:, axes],
        (before.cofactors + after.cofactors)[:, axes][..., axes],
    )
    assert_allclose(np.column_stack([table[f"d{'enh'[axis]}"] for axis in axes]), shift, atol=1e-6)
    own = np.einsum("iaib->iab", covariance)
    assert_allclose(
        np.column_stack([table[f"sd_{'enh'[axis]}"] for axis in axes]) ** 2, np.einsum("iaa->ia", own), rtol=1e-3
    )
    if kinds != LEVELLING:
        assert_allclose(
            np.column_stack([table["ell_b"], table["ell_a"]]) ** 2, np.linalg.eigvalsh(own[:, :2, :2]), rtol=1e-3
        )

    def misfit(points, shift=shift):
        """Of a joint adjustment in which these points are the same in both epochs."""
        both = [*stations, *({**row, "id": row["id"] + "'"} for row in stations if row["id"] not in points)]
        later = [
            {**row, **{end: row[end] + "'" * (row[end] not in points) for end in ("from", "to")}, "set": 2}
            for row in epochs[1]
        ]
        return textbook.adjust(both, epochs[0] + later).vtpv

    stable = set(truth) - set(shifts)
    alone = misfit(stable)
    assert table["statistic"][1] ** 2 == pytest.approx(misfit(stable | {"P1"}) - alone, rel=2e-3)
    assert table["statistic"][0] ** 2 == pytest.approx(alone - misfit(stable - {"P0"}), rel=2e-3, abs=2e-3)


def test_the_smallest_detectable_movement_is_found_with_the_stated_power():
    truth, lines = figure(np.random.default_rng(0), 6)
    exact = rows_of(truth, lines)
    table = monitored(station_rows(truth), [exact, exact], options=APRIORI).table("displacements")
    sizes = []
    for turn in np.arange(6) * np.pi / 6:
        shift = {"P2": table["detectable"][2] * np.array([np.sin(turn), np.cos(turn), 0])}
        again = monitored(station_rows(truth), [exact, rows_of(shifted(truth, shift), lines)], options=APRIORI)
        sizes.append(again.table("displacements")["statistic"][2] ** 2)
    assert stats.ncx2.sf(table["limit"][2] ** 2, 2, min(sizes)) == pytest.approx(0.8, abs=0.02)


@pytest.mark.parametrize(("kinds", "estimate"), [(PLAN, ()), (SPACE, ()), (PLAN, ("constant",))])
def test_the_sparse_test_of_large_networks_equals_the_dense_one(kinds, estimate, monkeypatch):
    truth, shifts, epochs = two_epochs(5, 30, [f"P{place}" for place in range(16)], kinds)
    del epochs[1][::9]
    dense = monitored(station_rows(truth), epochs, options={"estimate": estimate}).table("displacements")
    monkeypatch.setattr(stable_sets, "WHOLE", 20)
    monkeypatch.setattr(stable_sets, "_SAMPLE", 18)
    sparse = monitored(station_rows(truth), epochs, options={"estimate": estimate}).table("displacements")
    assert set(sparse["id"][sparse["moved"]]) == set(shifts)
    assert_allclose(sparse["statistic"], dense["statistic"], rtol=2e-3, atol=2e-3)
    assert_allclose(sparse["detectable"], dense["detectable"], rtol=2e-3)


def test_a_block_that_slid_as_one_is_shown_both_ways_until_reference_points_decide():
    block = {f"P{place}": np.array([0.03, -0.02, 0]) for place in range(6)}
    truth, _, epochs = two_epochs(2, 10, block)
    outcome = monitored(station_rows(truth), epochs)
    sets, other = outcome.table("stable_sets"), outcome.table("alternative_displacements")
    assert list(zip(sets["status"], sets["points"])) == [("taken", 6), ("alike", 4)]
    assert set(other["id"][other["moved"]]) == set(block)
    assert_allclose(other["de"][:6], 0.03, atol=0.004)
    assert "Two sets of points kept their shape" in " ".join(outcome.verdict.details)
    assert moved_in(monitored(station_rows(truth), epochs, reference=["P7", "P8", "P9"])) == set(block)


def test_a_reference_point_that_moved_is_found_out():
    truth, shifts, epochs = two_epochs(4, 9, ["P0", "P5"])
    outcome = monitored(station_rows(truth), epochs, reference=["P0,P1", "P2", "P3"])
    table = outcome.table("displacements")
    assert moved_in(outcome) == set(shifts)
    assert list(table["id"][table["in_datum"]]) == ["P1", "P2", "P3"]
    assert any("Reference station P0 moved" in finding.message for finding in outcome.findings)


@pytest.mark.parametrize("control", [["P0", "P1"], ["P0", "P1", "P2"], ["P0", "P1", "P2", "P3"], ["P0"]])
def test_control_that_moved_is_a_movement(control):
    truth, shifts, epochs = two_epochs(6, 10, ["P0", "P6", "P7"])
    outcome = monitored(station_rows(truth, control, "en"), epochs)
    table = outcome.table("displacements")
    assert moved_in(outcome) == set(shifts)
    assert_allclose([table["de"][0], table["dn"][0]], shifts["P0"][:2], atol=0.005)


def test_control_that_stayed_gives_the_differences_of_plain_adjustments():
    from simulated import adjusted

    truth, shifts, epochs = two_epochs(7, 9, [f"P{place}" for place in range(2, 9)])
    stations = station_rows(truth, ["P0", "P1"], "en")
    outcome, (before, after) = monitored(stations, epochs), (adjusted(stations, rows).stations for rows in epochs)
    assert moved_in(outcome) == set(shifts)
    assert_allclose(outcome.table("displacements")["de"], after["e"] - before["e"], atol=1e-7)
    assert any("too little to check itself" in finding.message for finding in outcome.findings)


def test_two_marks_that_settled_alike_do_not_outvote_the_bench_mark():
    sinking = {
        f"P{place}": np.array([0, 0, -size]) for place, size in enumerate((0.02, 0.035, 0.035, 0.05, 0.07), start=1)
    }
    truth, _, epochs = two_epochs(8, 6, sinking, LEVELLING)
    table = monitored(station_rows(truth, ["P0"], "h"), epochs).table("displacements")
    assert_allclose(table["dh"], [0, *(shift[2] for shift in sinking.values())], atol=0.004)


def test_plan_and_levelling_have_stable_points_of_their_own():
    shifts = {
        **{f"P{place}": np.array([0, 0, -0.02 - 0.01 * place]) for place in range(4)},
        "P7": np.array([0.03, 0, 0]),
    }
    truth, _, epochs = two_epochs(9, 8, shifts, (*PLAN, *LEVELLING))
    outcome = monitored(station_rows(truth), epochs)
    assert moved_in(outcome) == set(shifts)
    assert dict(zip(outcome.table("stable_sets")["dimension"], outcome.table("stable_sets")["points"])) == {
        "plan": 7,
        "height": 4,
    }


def test_prisms_from_one_pillar_with_a_backsight_rest_on_the_control():
    random = np.random.default_rng(1)
    truth, _ = figure(random, 6)
    shifts, prisms = shifts_of(random, ["P2", "P3", "P4"]), [("P0", f"P{place}") for place in range(2, 6)]
    epochs = [
        [
            row
            for row in rows_of(one, [("P0", "P1"), *prisms], PLAN, random)
            if row["from"] == "P0" and (row["to"], row["type"]) != ("P1", "distance")
        ]
        for one in (truth, shifted(truth, shifts))
    ]
    outcome = monitored(station_rows(truth, ["P0", "P1"], "en"), epochs)
    table = outcome.table("displacements")
    assert moved_in(outcome) == set(shifts)
    assert_allclose(table["de"][2:5], [shift[0] for shift in shifts.values()], atol=0.008)
    words = " ".join(finding.message for finding in outcome.findings)
    assert "cannot test the control" in words and "has no check" in words


def test_no_stable_set_and_too_few_points_get_a_message():
    truth, _, epochs = two_epochs(0, 7, [f"P{place}" for place in range(7)])
    with pytest.raises(netadjust.NetAdjustError, match="No stable set of points was found in plan between 1 and 2"):
        monitored(station_rows(truth), epochs)
    renamed = {name: name if name in ("P0",) else f"Q{name}" for name in truth}
    later = [{**row, "from": renamed[row["from"]], "to": renamed[row["to"]]} for row in epochs[1]]
    stations = station_rows({**truth, **{renamed[name]: place for name, place in truth.items()}})
    with pytest.raises(netadjust.NetAdjustError, match="too few common points in plan between 1 and 2: P0"):
        monitored(stations, [epochs[0], later])


def test_an_area_that_sank_gently_is_never_called_stable_without_a_word():
    """No line shows enough of it, but the far end is well beyond its noise."""
    random = np.random.default_rng(1)
    truth = {f"B{place}": (200.0 * place, 0.0, 100.0) for place in range(60)}
    lines = [(f"B{place}", f"B{place + 1}") for place in range(59)] * 2
    sunk = shifted(truth, {f"B{place}": (0, 0, -0.0018 * place) for place in range(60)})
    epochs = [rows_of(one, lines, LEVELLING, random) for one in (truth, sunk)]
    outcome = monitored(station_rows(truth), epochs, options=APRIORI, reference=["B0"])
    told = {name for one in outcome.findings if "Though not marked" in one.message for name in one.stations}
    assert "B59" in told | moved_in(outcome)
    assert told
    assert outcome.verdict.grade != "good"
