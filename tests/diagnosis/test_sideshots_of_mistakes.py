"""A marked sideshot takes no part in the adjustment, but shares the mistakes of its set-up."""

import numpy as np
import pytest
from simulated import adjusted, corners, errors, observe, scatter, station_rows, warnings


def book(seed=2):
    """In the order of the work, with two sideshots from each set-up."""
    random = np.random.default_rng(seed)
    truth, lines = scatter(random, 4)
    stations, rows = station_rows(truth, corners(truth), "en", blank=True), []
    for number, at in enumerate(list(truth)):
        targets = [other if one == at else one for one, other in lines if at in (one, other)]
        for shot in (f"{at}/a", f"{at}/b"):
            truth[shot] = tuple(truth[at] + random.uniform(20, 60, 3) * random.choice([-1, 1], 3))
            stations.append({"id": shot})
        for to in (*targets, f"{at}/a", f"{at}/b"):
            more = {"setup": number, "sideshot": "yes" if "/" in to else None}
            rows += [observe(truth, kind, at, to, random=random, **more) for kind in ("direction", "distance")]
    return truth, stations, rows


@pytest.mark.parametrize("numbered", [True, False])
def test_they_follow_a_set_up_to_its_true_station(numbered):
    truth, stations, rows = book()
    for row in rows:
        row["from"] = "P3_1" if row["from"] == "P1_2" else row["from"]
        row["setup"] = row["setup"] if numbered else None
    result = adjusted(stations, rows, mend=True)
    assert result.table("mends")["cause"].tolist() == ["wrong_station"]
    assert np.abs(errors(result, truth)).max() < 0.015


@pytest.mark.parametrize(("constant", "scale", "cause"), [(0.034, 0, "prism_constant"), (0, 9e-4, "distance_scale")])
def test_they_get_the_correction_of_all_distances(constant, scale, cause):
    truth, stations, rows = book()
    for row in rows:
        row["value"] += (constant + scale * row["value"]) * (row["type"] == "distance")
    result = adjusted(stations, rows, mend=True)
    assert result.table("mends")["cause"].tolist() == [cause]
    assert np.abs(errors(result, truth)).max() < 0.015
    assert not warnings(result)


@pytest.mark.parametrize("options", [{}, {"mend": True}, {"snoop": True}], ids=str)
def test_those_of_an_instrument_beside_its_mark_are_named(options):
    truth, stations, rows = book()
    beside = {**truth, "P1_2": tuple(np.add(truth["P1_2"], [0.06, -0.05, 0]))}
    for row in (row for row in rows if row["from"] == "P1_2"):
        row["value"] = observe(beside, row["type"], row["from"], row["to"])["value"]
    result = adjusted(stations, rows, **options)
    assert result.table("diagnoses")["cause"][0] == "centring"
    assert [one.stations for one in warnings(result) if "sideshots" in one.message] == [("P1_2/a", "P1_2/b")]
    assert result.verdict.grade != "good"


@pytest.mark.parametrize("heights", [True, False])
def test_a_station_with_one_backsight_may_be_set_up_again(heights):
    truth, stations, rows = book()
    truth |= {"END": (-150.0, -90.0, 100.0), "SHOT": (-170.0, -60.0, 100.0)}
    stations += [{"id": "END"}, {"id": "SHOT"}]
    rows = [{**row, "setup": None} for row in rows]
    rows[:0] = [observe(truth, kind, "P0_0", "END") for kind in ("direction", "distance")]

    def visit(turn, hi, targets):
        sights = [observe(truth, kind, "END", to) for to in targets for kind in ("direction", "distance")]
        turned = [{**row, "value": (row["value"] + turn * (row["type"] == "direction")) % 360} for row in sights]
        return [{**row, "hi": hi if heights else None} for row in turned]

    rows = [*visit(0, 1.5, ["P0_0"]), *rows, *visit(122, 1.6, ["P0_0", "SHOT"])]
    result = adjusted(stations, rows)
    assert result.summary.global_test == "pass"
    assert np.abs(errors(result, truth)).max() < 0.015
