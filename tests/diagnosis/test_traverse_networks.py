"""Long traverses between junctions, where a mistake strains rows far from it and rows only check one another."""

import numpy as np
import pytest
from simulated import adjusted, errors, network, observe, scatter, station_rows

from netadjust import Options
from netadjust.adjust.diagnosis.restart import _unconfirmed
from netadjust.adjust.preparation.prepare import prepare


def traverses(seed, across=6, legs=6, control_every=2):
    """Junctions 1.2 km apart, with directions and distances read from both ends of each leg."""
    random = np.random.default_rng(seed)
    truth, lines = scatter(random, across, spacing=1200.0)
    control = [name for name in truth if all(int(part) % control_every == 0 for part in name[1:].split("_"))]
    rows = []
    for number, (start, end) in enumerate(line for line in lines if _is_side(*line)):
        names = [start, *(f"T{number}_{leg}" for leg in range(1, legs)), end]
        for leg, name in enumerate(names[1:-1], 1):
            along = np.add(truth[start], np.subtract(truth[end], truth[start]) * leg / legs)
            truth[name] = tuple(along + random.uniform(-40, 40, 3) * [1, 1, 0])
        for one, other in zip(names, names[1:]):
            for ends in ((one, other), (other, one)):
                rows += [observe(truth, kind, *ends, random=random) for kind in ("direction", "distance")]
    return truth, station_rows(truth, control, "en", blank=True), rows


def _is_side(start, end):
    return sum(one == other for one, other in zip(start.split("_"), end.split("_"))) == 1


def likely(result):
    table = result.table("diagnoses")
    return [
        (cause, list(names)) for cause, names, own in zip(table["cause"], table["stations"], table["likely"]) if own
    ]


def named(stations, name):
    return next(station for station in stations if station["id"] == name)


@pytest.mark.parametrize("tested", [5, 30])
@pytest.mark.parametrize("mark", ["P0_4", "P4_4", "P8_2"])
def test_a_moved_mark_is_named_though_its_own_rows_are_not_the_worst(mark, tested, monkeypatch):
    monkeypatch.setattr("netadjust.adjust.diagnosis.causes.moved_control._TESTED", tested)
    _, stations, rows = traverses(1, 9, 9)
    named(stations, mark)["e"] += 0.12
    assert likely(adjusted(stations, rows))[0] == ("moved_control", [mark])


@pytest.mark.parametrize(("seed", "pair"), [(1, ("P0_2", "P2_2")), (2, ("P2_4", "P6_0")), (3, ("P4_4", "P4_6"))])
def test_swapped_control_is_found_by_its_figure_whatever_rows_misfit(seed, pair, monkeypatch):
    monkeypatch.setattr("netadjust.adjust.diagnosis.causes.swapped_control.islice", lambda *_: ())  # no guesses
    truth, stations, rows = traverses(seed, 7)
    one, other = (named(stations, name) for name in pair)
    one["id"], other["id"] = other["id"], one["id"]
    result = adjusted(stations, rows)
    assert [(cause, sorted(names)) for cause, names in likely(result)] == [("swapped_control", list(pair))]
    assert np.abs(errors(result, truth)).max() < 0.04


def test_start_values_are_tried_without_the_lines_that_were_not_read_back_alike():
    _, stations, rows = traverses(6, 3)
    wrong = [place for place, row in enumerate(rows) if row["from"] == "T3_2"]
    for place in wrong:
        rows[place]["from"] = "T8_4"
    survey = prepare(network(stations, rows), Options())
    assert np.flatnonzero(_unconfirmed(survey, survey.weighted)).tolist() == wrong
    assert likely(adjusted(stations, rows))[0] == ("wrong_station", ["T8_4", "T3_2"])


def test_a_constant_is_not_supposed_twice_to_explain_one_distance():
    _, stations, rows = traverses(4, 4, control_every=3)
    distances = [row for row in rows if row["type"] == "distance"]
    for row in distances:
        row["value"] += 0.004
    distances[50]["value"] -= 0.19
    result = adjusted(stations, rows, mend=True)
    causes = [cause for cause, _ in likely(result)]
    assert causes.count("prism_constant") <= 1
    assert "reading" in causes


@pytest.mark.parametrize("robust", ["huber", "danish"])
@pytest.mark.parametrize("place", [14, 75, 131, 200])
def test_robust_estimation_does_not_let_a_wrong_direction_back_in(place, robust):
    _, stations, rows = traverses(5, 4, control_every=3)
    [row for row in rows if row["type"] == "direction"][place]["value"] += 70 / 3600
    result = adjusted(stations, rows, robust=robust)
    kept = result.observations["status"] != "rejected"
    assert np.nanmax(np.abs(result.observations["w"][kept])) < 4.2


def test_robust_estimation_keeps_the_sound_one_of_a_line_that_was_levelled_both_ways(monkeypatch):
    monkeypatch.setattr("netadjust.adjust.diagnosis.search._MOST", 0)
    random = np.random.default_rng(0)
    truth, lines = scatter(random, 4)
    rows = [observe(truth, "height_difference", *ends, random=random) for line in lines for ends in (line, line[::-1])]
    rows[10]["value"] += 0.15
    # As if reweighting had settled on the reverse reading.
    settled = np.ones(len(rows)), np.array([11])
    monkeypatch.setattr("netadjust.adjust.solve.robust_weights", lambda *_: settled)
    result = adjusted(station_rows(truth, ["P0_0"], "h"), rows, robust="danish")
    assert np.flatnonzero(result.observations["status"] == "rejected").tolist() == [10]
