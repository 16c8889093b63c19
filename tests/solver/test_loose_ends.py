"""What cannot be adjusted is named and set aside, and changes nothing else."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from simulated import adjusted, corners, errors, observe, scatter, station_rows, survey, warnings

from netadjust import NetAdjustError

OUTSIDE = {"X": (-400, 130, 90), "Y": (-650, 420, 95), "Z": (-700, -60, 99)}
LOOSE = {
    "one distance": ("distance P0_1 X", "slide on a circle"),
    "one direction": ("direction P0_1 X", "slide along the bearing"),
    "a set of two directions": ("direction X P0_1, direction X P0_2", "slide"),
    "a set of one direction": ("direction X P0_1", "any direction"),
    "a hinged triangle": ("distance P0_1 X, distance P0_1 Y, distance X Y", "move together"),
    "a hinged traverse": ("distance P0_1 X, angle X Y P0_1, distance X Y, angle Y Z X, distance Y Z", "move together"),
    "a linkage": ("distance P0_1 X, distance X Y, distance Y P0_2", "move together"),
    "an island": ("distance X Y, distance Y Z, distance Z X", "not connected"),
}


@pytest.fixture
def sound():
    random = np.random.default_rng(3)
    truth, lines = scatter(random, 5)
    return truth, survey(truth, lines, ["direction", "distance"], random)


def extra(truth, text):
    return [observe(truth | OUTSIDE, *words.split()) for words in text.split(", ")]


@pytest.mark.parametrize("crs", [None, "EPSG:5186"])
@pytest.mark.parametrize("blank", [False, True])
@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("case", LOOSE)
def test_loose_stations_are_set_aside(sound, case, free, blank, crs):
    truth, rows = sound
    more = extra(truth, LOOSE[case][0])
    loose = {name: OUTSIDE[name] for name in OUTSIDE if name in LOOSE[case][0]}
    stations, added = station_rows(truth, corners(truth)), station_rows(loose, blank=blank)
    for row in stations + added * (not blank):
        row.update(e=row["e"] + 200_000, n=row["n"] + 500_000)
    clean, result = adjusted(stations, rows, crs, free=free), adjusted(stations + added, rows + more, crs, free=free)

    assert result.summary.vtpv == pytest.approx(clean.summary.vtpv)
    assert result.summary.dof == clean.summary.dof
    assert_allclose(errors(result, truth), errors(clean, truth), atol=1e-6, rtol=0)
    assert set(result.stations["status"][len(truth) :]) == {"undetermined"}
    assert np.isnan(result.stations["e"][len(truth) :]).all()
    assert set(result.observations["status"][len(rows) :]) == {"unused"}
    named = [finding for finding in warnings(result) if set(finding.stations) <= set(loose) and finding.stations]
    assert {name for finding in named for name in finding.stations} == set(loose)
    assert blank or LOOSE[case][1] in named[0].message


def test_the_way_a_station_can_move(sound):
    truth, rows = sound
    result = adjusted(station_rows(truth | {"X": OUTSIDE["X"]}, corners(truth)), rows + extra(truth, "distance P0_1 X"))
    east, north, _ = np.subtract(OUTSIDE["X"], truth["P0_1"])
    assert result.stations["freedom"][-1] == "line"
    assert result.stations["freedom_az"][-1] == pytest.approx(np.degrees(np.arctan2(north, -east)) % 180, abs=1e-3)


@pytest.mark.parametrize("offset", [(0, 250), (250, 0)])
def test_a_distance_along_an_axis_is_still_loose(sound, offset):
    truth, rows = sound
    truth = truth | {"X": np.add(truth["P4_4"], (*offset, 0))}
    result = adjusted(station_rows(truth, corners(sound[0])), [*rows, observe(truth, "distance", "P4_4", "X")])
    assert result.stations["status"][-1] == "undetermined"


def test_a_hinge_in_a_large_network_is_found():
    random = np.random.default_rng(4)
    truth, lines = scatter(random, 60, 30)
    lines = [(a, b) for a, b in lines if (truth[a][0] < 12150) == (truth[b][0] < 12150) or a == "P40_9"]
    rows = survey(truth, lines, ["distance"], random)
    result = adjusted(station_rows(truth, ["P0_0", "P0_29", "P20_3"]), rows)
    assert list(result.stations["status"] == "undetermined") == [point[0] > 12150 for point in truth.values()]


def test_an_island_with_its_own_control_is_adjusted(sound):
    truth, rows = sound
    stations = station_rows(truth | OUTSIDE, [*corners(truth), "X", "Y"])
    result = adjusted(stations, rows + extra(truth, "distance X Z, distance Y Z"))
    assert np.abs(errors(result, OUTSIDE)).max() < 1e-6


def test_a_height_that_only_one_slope_distance_reaches_is_held(sound):
    truth, rows = sound
    result = adjusted(
        station_rows(truth | {"X": OUTSIDE["X"]}, [*corners(truth)]),
        rows + extra(truth, "direction P0_0 X, slope_distance P0_0 X"),
    )
    assert np.abs(errors(result, {"X": OUTSIDE["X"]})).max() < 0.02
    assert "given height was held" in warnings(result)[0].message


def test_a_typing_slip_suggests_the_id(sound):
    truth, rows = sound
    result = adjusted(station_rows(truth, corners(truth)), [{**rows[0], "to": "p1_O"}, *rows[1:]])
    assert "Did you mean 'P1_0'" in warnings(result)[0].message
    assert warnings(result)[0].source == "observations, row 1"
    assert result.observations["status"][0] == "unused"


def test_a_missing_datum_element_is_named(sound):
    truth, rows = sound
    result = adjusted(station_rows(truth, ["P0_0"]), rows)
    assert result.summary.defect == 1
    assert "No control fixes the network's orientation," in warnings(result)[0].message
    stations = station_rows(truth)
    stations[3]["datum"] = "en"
    with pytest.raises(NetAdjustError, match="station P0_3, which cannot fix the network's position and orientation"):
        adjusted(stations, rows)


def test_nothing_to_adjust_names_the_stations():
    with pytest.raises(NetAdjustError, match="Station X has one distance"):
        adjusted(station_rows(OUTSIDE, "YZ"), extra({}, "distance X Y, distance Z Y"))


def test_all_stations_fixed_still_tests_the_observations(sound):
    truth, rows = sound
    rows = [row for row in rows if row["type"] == "distance"]
    result = adjusted(station_rows(truth, truth), rows)
    assert (result.summary.unknowns, result.summary.dof) == (0, len(rows))
    assert_allclose(result.observations["w"], result.observations["residual"] / 0.003)


def test_every_fault_is_reported_in_one_pass(sound):
    truth, rows = sound
    stations = station_rows(truth, corners(truth))
    stations[7].update(e=stations[6]["e"], n=stations[6]["n"])
    stations += [dict(stations[2]), {"id": "F", "fix": "en"}, {"id": "G", "e": 1.0}]
    rows[1]["sigma"], rows[2]["sigma"], rows[3]["value"], rows[-1]["value"], rows[-2]["value"] = 0, -1, None, 0, "NaN"
    rows[4]["to"] = rows[4]["from"]
    vector = dict(zip(("dx", "dy", "dz", "cxx", "cxy", "cxz", "cyy", "cyz", "czz"), (1, 1, 1, 1, 2, 0, 1, 0, 1)))
    with pytest.raises(NetAdjustError) as raised:
        adjusted(stations, [*rows, {"type": "gnss", "from": "P0_0", "to": "P0_1", **vector}])
    sources = {finding.source for finding in raised.value.findings}
    assert {f"observations, row {row}" for row in (2, 3, 4, 5, len(rows) - 1, len(rows), len(rows) + 1)} <= sources
    assert {f"stations, row {row}" for row in (26, 27, 28)} <= sources
    assert "same position" in str(raised.value)


def test_held_observations_that_repeat_count_once_and_must_agree(sound):
    truth, rows = sound
    stations, held = station_rows(truth, corners(truth)), observe(truth, "distance", "P1_1", "P2_2", use="hold")
    once, twice = adjusted(stations, [*rows, held]), adjusted(stations, [*rows, held, held])
    assert (twice.summary.dof, twice.summary.vtpv) == (once.summary.dof, pytest.approx(once.summary.vtpv))
    with pytest.raises(NetAdjustError, match="held distance from P1_1 to P2_2"):
        adjusted(stations, [*rows, held, {**held, "value": held["value"] + 0.01}])
    between_control = observe(truth, "distance", "P0_0", "P4_4", use="hold")
    with pytest.raises(NetAdjustError, match="held distance from P0_0 to P4_4"):
        adjusted(stations, [*rows, {**between_control, "value": between_control["value"] + 0.01}])


def test_a_held_vector_with_covariances_is_the_limit_of_a_very_precise_one():
    random = np.random.default_rng(5)
    truth, lines = scatter(random, 3)
    stations, rows = station_rows(truth, corners(truth), random=random), survey(truth, lines, ["gnss"], random)
    place = lines.index(("P1_0", "P1_1"))
    tiny = {name: value * 1e-8 for name, value in rows[place].items() if name.startswith("c")}
    held, precise = (
        adjusted(stations, [*rows[:place], {**rows[place], **change}, *rows[place + 1 :]])
        for change in ({"use": "hold"}, tiny)
    )
    assert (held.summary.dof, held.summary.vtpv) == (precise.summary.dof, pytest.approx(precise.summary.vtpv))
    for name in ("e", "n", "h", "sd_e", "sd_h"):
        assert held.stations[name] == pytest.approx(precise.stations[name], abs=1e-8)


def test_no_convergence_names_the_stations_and_the_observations():
    stations = station_rows(OUTSIDE, "YZ")
    rows = [{**row, "value": 100.0} for row in extra({}, "distance X Y, distance Z X")]
    with pytest.raises(NetAdjustError, match=r"(?s)kept moving.*X.*distance from X to Y"):
        adjusted(stations, rows)


def test_a_switched_off_observation_still_shows_its_misfit(sound):
    truth, rows = sound
    rows[-1].update(value=rows[-1]["value"] + 0.5, use="no")
    result = adjusted(station_rows(truth, corners(truth)), rows)
    assert result.observations["status"][-1] == "unused"
    assert result.observations["residual"][-1] == pytest.approx(-0.5, abs=0.02)


@pytest.mark.parametrize(("off_circle", "weak"), [(1.0, True), (300.0, False)])
def test_a_resection_near_the_danger_circle_is_called_weak(off_circle, weak):
    truth = {"A": (500, 0, 0), "B": (0, 500, 0), "C": (-500, 0, 0), "P": (0, -500 + off_circle, 0)}
    result = adjusted(station_rows(truth, "ABC"), [observe(truth, "direction", "P", to) for to in "ABC"])
    assert ["Station P is weakly determined" in finding.message for finding in warnings(result)] == [True] * weak


def test_a_long_open_traverse_is_not_called_weak():
    truth = {f"T{i}": (200.0 * i, 40.0 * (i % 2), 0) for i in range(150)}
    lines = list(zip(truth, list(truth)[1:]))
    assert not warnings(adjusted(station_rows(truth, ["T0", "T1"]), survey(truth, lines, ["direction", "distance"])))


def test_a_start_value_that_drags_the_datum_is_named(sound):
    truth, rows = sound
    stations = station_rows(truth)
    stations[7]["e"] += 80
    (warning,) = warnings(adjusted(stations, rows, free=True))
    assert warning.stations == ("P1_2",)
