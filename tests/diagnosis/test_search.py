"""Seeded jobs with planted mistakes, and the limits of what the search may claim."""

import field_jobs as jobs
import numpy as np
import pytest
import textbook
from simulated import adjusted, corners, errors, observe, scatter, station_rows, survey, warnings

import netadjust
from netadjust.adjust.diagnosis.causes.wrong_reading import _radians
from netadjust.adjust.diagnosis.digits import slip_words

# Every cause once, in a shape of job that suits it; benchmarks/mistakes.py tries all in all.
SAMPLE = [
    *(
        (jobs.traverse, [one])
        for one in (
            jobs.centring,
            jobs.circle_slip,
            jobs.wrong_station,
            jobs.azimuth_offset,
            jobs.refraction,
            jobs.target_height,
        )
    ),
    *((jobs.free_stations, [one]) for one in (jobs.shared_name, jobs.prism_constant, jobs.height_datum)),
    *((jobs.levelling, [one]) for one in (jobs.reading, jobs.wrong_target, jobs.moved_control, jobs.units)),
    *((jobs.gnss, [one]) for one in (jobs.instrument_height, jobs.swapped_control, jobs.distance_scale)),
    (jobs.traverse, [jobs.instrument_height, jobs.prism_constant]),
    (jobs.traverse, [jobs.wrong_target, jobs.moved_control]),
    (jobs.gnss, [jobs.reading, jobs.centring]),
]


def first_detectable(shape, mistakes):
    return next(filter(None, (jobs.planted(shape, mistakes, seed) for seed in range(40))))


@pytest.mark.parametrize(
    ("shape", "mistakes"),
    SAMPLE,
    ids=lambda one: getattr(one, "__name__", None) or "+".join(part.__name__ for part in one),
)
def test_a_planted_mistake_is_named_and_mended(shape, mistakes):
    job, network = first_detectable(shape, mistakes)
    result = netadjust.solve(network, netadjust.Options(mend=True))
    assert jobs.is_named(job, result)
    assert jobs.worst_error(job, result) < 5


@pytest.mark.parametrize("mistake", [jobs.instrument_height, jobs.centring, jobs.distance_scale, jobs.moved_control])
def test_snooping_never_ends_green_with_wrong_coordinates(mistake):
    job, network = first_detectable(jobs.traverse, [mistake])
    result = netadjust.solve(network, netadjust.Options(snoop=True))
    assert result.verdict.grade != "good" or jobs.worst_error(job, result) < 5


def test_sound_jobs_get_no_diagnosis():
    alarms = [
        netadjust.solve(jobs.planted(shape, [], seed)[1]).table("diagnoses")["likely"].any()
        for shape in jobs.MISTAKES
        for seed in range(10)
    ]
    assert sum(alarms) <= 1


def sound(seed=0, kinds=("direction", "distance")):
    random = np.random.default_rng(seed)
    truth, lines = scatter(random, 4)
    return truth, station_rows(truth, corners(truth)), survey(truth, lines, kinds, random)


def test_size_and_sigma_are_those_of_the_dense_formula():
    _, stations, rows = sound()
    column = np.array([row["type"] == "distance" for row in rows], float)
    rows = [{**row, "value": row["value"] + 0.02 * own} for row, own in zip(rows, column)]
    table, dense = adjusted(stations, rows).table("diagnoses"), textbook.adjust(stations, rows)
    normal = column @ dense.sensitivity @ column
    assert table["cause"][0] == "prism_constant"
    assert table["size"][0] == pytest.approx(-column @ dense.weight @ dense.residual / normal, abs=1e-6)
    assert table["sd"][0] == pytest.approx(normal**-0.5, rel=1e-3)


def levelling_loops(*lines):
    truth = {name: (0, 0, height) for name, height in zip("ABCDE", (0, 1, 2, 3, 4))}
    rows = [
        observe(truth, "height_difference", *line, random=np.random.default_rng(place))
        for place, line in enumerate(lines)
    ]
    rows[1]["value"] += 0.2
    return truth, [{"id": "A", "h": 0, "fix": "h"}, *({"id": name} for name in "BCD")], rows


def test_causes_that_the_data_cannot_tell_apart_are_both_named_with_what_would_decide():
    truth, stations, rows = levelling_loops("AB", "BC", "CD", "AC", "AD", "AD", "CD")
    result = adjusted(stations, rows, mend=True, apriori=True)
    table = result.table("diagnoses")
    readings = table["likely"] & (table["cause"] == "reading")
    assert sorted(table["observations"][readings]) == [[0], [1]]
    assert "to B would decide" in " ".join(result.verdict.details)
    assert result.verdict.grade != "good"
    assert abs(errors(result, {"B": truth["B"]}, "h")[0, 0]) < 4 * result.stations["sd_h"][1]
    assert result.stations["sd_h"][1] > 0.05 > 10 * result.stations["sd_h"][3]


def test_no_change_is_advised_that_nothing_would_check():
    _, stations, rows = levelling_loops("AB", "BC", "CD", "DA")
    result = adjusted(stations, rows, mend=True)
    assert (result.table("mends"), result.corrections, result.verdict.grade) == (None, (), "bad")
    assert "measure again" in result.verdict.details[0]


def test_sigmas_that_are_too_small_are_no_mistake():
    alarms = 0
    for seed in range(4):
        _, stations, rows = sound(seed)
        result = adjusted(stations, [{**row, "sigma": row["sigma"] / 3} for row in rows])
        alarms += result.table("diagnoses")["likely"].any()
        assert result.verdict.grade == "bad"
    assert not alarms


def test_data_that_fit_too_well_are_not_bad():
    truth, lines = scatter(np.random.default_rng(0), 3)
    result = adjusted(station_rows(truth, corners(truth)), survey(truth, lines, ("direction", "distance")))
    assert result.verdict.grade == "doubtful"


def test_rejections_that_crowd_on_a_station_are_not_green():
    _, stations, rows = sound()
    own = [row for row in rows if row["type"] == "distance" and "P1_1" in (row["from"], row["to"])]
    for row, error in zip(own, (0.5, -0.3, 0.9)):
        row["value"] += error
    result = adjusted(stations, rows, snoop=True)
    assert any("rejections crowd on station P1_1" in finding.message for finding in warnings(result))


def test_a_rejection_that_leaves_a_station_unchecked_is_not_green():
    truth, stations, rows = sound(kinds=("distance",))
    truth["X"] = (150, -200, 0)
    rows += [observe(truth, "distance", at, "X") for at in ("P0_0", "P1_0", "P2_1")]
    rows[-1]["value"] += 0.3
    result = adjusted([*stations, {"id": "X", "e": 150, "n": -200}], rows, snoop=True)
    assert any("nothing checks some of the observations that fix station X" in one.message for one in warnings(result))


@pytest.mark.parametrize(
    ("booked", "fitting", "sd", "words"),
    [
        ("1.562", 1.6524, 0.001, " Two digits seem to be transposed: 1.562 for 1.652."),
        ("148.325", 143.326, 0.002, " One digit seems to be wrong: 148.325 for 143.325."),
        ("1.562", 1.6524, 0.02, ""),
        ("1.562", 1.441, 0.001, ""),
    ],
)
def test_slips_of_the_pen(booked, fitting, sd, words):
    assert slip_words(booked, fitting, sd) == words


def test_no_slip_is_supposed_that_has_over_sixty_seconds():
    fitting = np.radians(224 + 58 / 60 + 31.2 / 3600)  # 224°57'91.2", if there were such an angle
    assert slip_words("224°57'19.2\"", fitting, 5e-6, _radians) == ""


def test_robust_weights_are_given_where_a_cause_withholds_rejection():
    _, network = jobs.planted(jobs.traverse, [jobs.distance_scale], 1)
    result = netadjust.solve(network, netadjust.Options(robust="huber"))
    assert result.table("diagnoses")["cause"][0] == "distance_scale"
    assert (result.observations["robust_weight"] == 1).all()
    assert [section.title for section in result.sections[:4]] == ["Blunders", "Precision", "Reliability", "Weights"]
