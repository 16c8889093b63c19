"""Times each instrument's reader on 100,000 observations, and the whole job against the same job from CSV.

python benchmarks/readers.py [--observations N] [--formats NAME ...] [--read-only]
"""

from __future__ import annotations

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from whole_jobs import in_turns, once, reading_seconds

import netadjust

# The tests hold the code that writes each format.
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from formats.instruments import instrument_samples as samples

SPACING = 100.0


def grid_survey(observations: int) -> Any:
    """Each station of a grid sights its eight neighbours."""
    chance, side = random.Random(1), round((observations / 24) ** 0.5) + 1
    cells = [(row, column) for row in range(side) for column in range(side)]
    points = {
        f"{row * side + column + 1}": tuple(
            round(mean + chance.uniform(-10, 10), 3) for mean in (1000 + column * SPACING, 5000 + row * SPACING, 100)
        )
        for row, column in cells
    }
    survey = samples.Survey(points, ["1", str(side), str(side * side)], [])
    for row, column in cells:
        near = [(row + down, column + across) for down in (-1, 0, 1) for across in (-1, 0, 1) if down or across]
        at, circle = str(row * side + column + 1), chance.uniform(0, 360)
        targets = [str(one * side + other + 1) for one, other in near if 0 <= one < side and 0 <= other < side]
        survey.setups.append((at, [survey.shot(at, to, circle, 0) for to in targets]))
    return survey


def level_line(observations: int) -> list[tuple[int, str, float]]:
    """A staff reading counts as an observation."""
    return [(count % 2, f"P{(count + 1) // 2}", 1.5) for count in range(observations)]


def jobs(observations: int, names: list[str]) -> Iterator[tuple[str, str]]:
    survey = grid_survey(observations)
    for name in names:
        if name in samples.WRITERS:
            yield name, samples.WRITERS[name](survey)
        else:
            yield name, {"GSI level": samples.gsi_level, "DiNi": samples.dini}[name](level_line(observations))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--observations", type=int, default=100_000)
    parser.add_argument("--formats", nargs="+", default=[*samples.WRITERS, "GSI level", "DiNi"])
    parser.add_argument("--read-only", action="store_true")
    arguments = parser.parse_args()
    print(f"{'format':10} {'MB':>5} {'read s':>7} {'job s':>7} {'times CSV':>9}")
    with tempfile.TemporaryDirectory() as folder:
        path, *tables = (Path(folder, name) for name in ("job.txt", "stations.csv", "observations.csv"))
        for name, text in jobs(arguments.observations, arguments.formats):
            path.write_bytes(text.encode())
            reading = reading_seconds(path)
            line = f"{name:10} {len(text) / 1e6:5.1f} {reading:7.2f}"
            # A level's file holds staff readings and its CSV only their differences, so the two are no like jobs.
            if not arguments.read_only and name in samples.WRITERS:
                netadjust.export(netadjust.read(path), *tables)
                own, ratio = in_turns(*(once(path.parent, list(map(str, given))) for given in ([path], tables)))
                line += f" {own:7.2f} {ratio:9.2f}"
            print(line, flush=True)


if __name__ == "__main__":
    main()
