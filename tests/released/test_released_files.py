"""What release 1.0.0 (commit 428ffcd) wrote from the examples. Never write these files anew.

`commands.txt` has the call behind each JSON file. The tables and the Gama file come from its `export`.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import netadjust
from netadjust.adjust.cli import main
from netadjust.adjust.examples import FOLDER

HERE = Path(__file__).parent
CALLS = dict(line.split(maxsplit=1) for line in (HERE / "commands.txt").read_text().splitlines()[1:])
WORDING = {"headline", "details", "findings"}
NOISE = 1e-6  # relative in large values, and absolute in small ones; coordinates get the absolute one alone
COORDINATES = {"e", "n", "h", "lat", "lon", "ecef_x", "ecef_y", "ecef_z"}
# Nearly coplanar distances give these heights to 0.4 and 1.9 m, and 1.0.0's own last digits change with numpy.
ROUNDING = {("method_comparison", *at) for at in ((15, "h"), (15, "direct_h"), (15, "refined_h"), (13, "direct_h"))}


def tables(example):
    return [str(FOLDER / example / name) for name in ("stations.csv", "observations.csv")]


def assert_holds(now, then, where):
    """All that was written then is still there, with the same value. Fields and sections may have joined."""
    if isinstance(then, dict):
        for key in then.keys() - WORDING:
            assert key in now, (*where, key)
            if (*where, key) not in ROUNDING:
                assert_holds(now[key], then[key], (*where, key))
    elif isinstance(then, list):
        if where == ("sections",):
            now = [section for section in now if section["title"] in {old["title"] for old in then}]
        assert len(now) == len(then), where
        for place, pair in enumerate(zip(now, then)):
            assert_holds(*pair, (*where, place))
    elif isinstance(then, float):
        assert now == pytest.approx(then, abs=NOISE, rel=0 if where[-1] in COORDINATES else NOISE), where
    else:
        assert (now, type(now)) == (then, type(then)), where


@pytest.mark.parametrize("name", CALLS)
def test_a_command_writes_what_it_wrote(name, tmp_path):
    command, example, *flags = CALLS[name].split()
    assert main([command, *tables(example), *flags, "--json", str(tmp_path / name)]) == 0
    assert_holds(*(json.loads((folder / name).read_text("utf-8")) for folder in (tmp_path, HERE)), ())


@pytest.mark.parametrize(
    ("files", "example", "crs"),
    [(["bridge-stations.csv", "bridge-observations.csv"], "bridge", "EPSG:5186"), (["pentagon.gkf"], "pentagon", None)],
)
def test_an_export_opens_whole(files, example, crs):
    stored = netadjust.solve(netadjust.read(*(HERE / name for name in files)))
    source = netadjust.solve(netadjust.read(*tables(example), crs=crs))
    assert (stored.summary.observations, stored.summary.dof) == (source.summary.observations, source.summary.dof)
    assert stored.summary.vtpv == pytest.approx(source.summary.vtpv, rel=1e-5)
    assert list(stored.stations["id"]) == list(source.stations["id"])
    for field in ("e", "n"):
        np.testing.assert_allclose(stored.stations[field], source.stations[field], rtol=0, atol=NOISE)


@pytest.mark.parametrize("heading", ["face", "cost", "required", "SS", "curvature", "epoch", "frame"])
def test_a_column_of_the_users_own_stays_so_under_a_name_that_now_has_a_meaning(heading, tmp_path):
    stations, observations = tables("pentagon")
    header, *rows = Path(observations).read_text().splitlines()
    (tmp_path / "own.csv").write_text("\n".join([f"{header},{heading}", *(f"{row},north wall" for row in rows)]))
    own, plain = (netadjust.solve(netadjust.read(stations, path)) for path in (tmp_path / "own.csv", observations))
    assert (own.summary, own.verdict.grade) == (plain.summary, plain.verdict.grade)


@pytest.mark.parametrize("heading", ["face", "cost", "required", "SS", "curvature"])
def test_one_that_partly_looks_like_ours_is_left_unread_with_a_warning(heading, tmp_path):
    stations, observations = tables("pentagon")
    header, *rows = Path(observations).read_text().splitlines()
    lines = [f"{row},{'ask' if place == 3 else 1}" for place, row in enumerate(rows)]
    (tmp_path / "own.csv").write_text("\n".join([f"{header},{heading}", *lines]))
    own, plain = (netadjust.solve(netadjust.read(stations, path)) for path in (tmp_path / "own.csv", observations))
    assert own.summary == plain.summary
    assert own.verdict.grade != "good"
    assert [one.source for one in own.findings if "'ask'" in one.message] == ["own.csv, line 5"]
    ignoring = netadjust.read(stations, tmp_path / "own.csv", ignored_columns=[heading])
    assert netadjust.solve(ignoring).verdict.grade == plain.verdict.grade


def test_a_curvature_column_of_both_yes_and_no_is_left_unread_with_a_warning(tmp_path):
    stations, observations = tables("pentagon")
    header, *rows = Path(observations).read_text().splitlines()
    lines = [f"{row},{'no' if place == 3 else 'yes'}" for place, row in enumerate(rows)]
    (tmp_path / "own.csv").write_text("\n".join([f"{header},curvature", *lines]))
    own, plain = (netadjust.solve(netadjust.read(stations, path)) for path in (tmp_path / "own.csv", observations))
    assert (own.summary, own.network.curvature) == (plain.summary, False)
    assert [one.source for one in own.findings if "'no' differs" in one.message] == ["own.csv, line 5"]
