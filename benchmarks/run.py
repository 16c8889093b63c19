"""Times the whole job as a process, and the solver against SuperLU. Prints the tables of docs/performance.md."""

from __future__ import annotations

import argparse
import tempfile
import time
from pathlib import Path
from typing import Callable, TypeVar

import numpy as np
from networks import SHAPES, write_network
from whole_jobs import adjustment

import netadjust
from netadjust.adjust.preparation.prepare import prepare
from netadjust.adjust.solver.cholesky import Factor
from netadjust.adjust.solver.fronts import Fronts
from netadjust.adjust.solver.model import Model
from netadjust.adjust.solver.normals import Normals
from netadjust.adjust.solver.weights import Weights

RAILWAY = Path(__file__).resolve().parents[2] / "shared/reference/gama/railway-survey.gkf"
RUNS = 3  # the best of these counts
T = TypeVar("T")


def network_apart(folder: Path, count: int, shape: str = "grid") -> list[str]:
    """Written by another process: a child's peak memory counts its parent's at the start."""
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor(1) as pool:
        return pool.submit(write_network, folder, count, shape).result()


def timed(work: Callable[[], T]) -> tuple[float, T]:
    began = time.perf_counter()
    outcome = work()
    return time.perf_counter() - began, outcome


def sizes(folder: Path) -> None:
    print("| Stations | Seconds | Peak GB |\n|---|---|---|")
    for count in (2500, 10_000, 40_000, 100_000):
        print(
            "| {:,} | {:.2f} | {:.2f} |".format(
                count, *adjustment(folder, network_apart(folder, count), 9 if count <= 10_000 else RUNS)
            )
        )
    if RAILWAY.exists():
        print("| railway survey | {:.2f} | {:.2f} |".format(*adjustment(folder, [str(RAILWAY)])))


def million(folder: Path) -> None:
    print("1,000,000 stations: {:.0f} s, {:.1f} GB".format(*adjustment(folder, network_apart(folder, 10**6), 1)))


def shapes(folder: Path) -> None:
    print("| Network | 4,000 | 40,000 | Ratio |\n|---|---|---|---|")
    for shape in SHAPES:
        small, large = (adjustment(folder, network_apart(folder, count, shape))[0] for count in (4000, 40_000))
        print(f"| {shape} | {small:.2f} | {large:.2f} | {large / small:.1f} |")


def solver(folder: Path) -> None:
    from scipy.sparse import coo_matrix
    from scipy.sparse.linalg import splu

    network = netadjust.read(*write_network(folder, 100_000))
    survey = prepare(network, netadjust.Options())
    model = Model(network.observations, survey.active, survey.fixed)
    normals = Normals(model)
    weights = Weights.of(network.observations.sigma, (), survey.active, survey.held)
    values, pattern = normals.matrix(model.start(survey.geometry)[2], weights), normals.pattern
    # The blocks keep their zeros, as without them SuperLU finds a poorer order and takes twice as long.
    below = np.flatnonzero(pattern.rows != pattern.columns)
    places = np.append(pattern.rows, pattern.columns[below]), np.append(pattern.columns, pattern.rows[below])
    matrix = coo_matrix((np.append(values[:-1], values[below]), places)).tocsc()
    settings = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}

    def both() -> tuple[float, ...]:
        theirs = timed(lambda: splu(matrix, **settings))[0]
        ordering, fronts = timed(lambda: Fronts(pattern, survey.geometry.coordinates[:2]))
        factorising, factor = timed(lambda: Factor(fronts, values))
        return theirs, ordering, factorising, timed(factor.selected_inverse)[0]

    theirs, *ours = np.min([both() for _ in range(RUNS)], axis=0)
    print(
        "100,000 stations: SuperLU factorises in {:.2f} s. Ordering {:.2f} s, factorisation {:.2f} s and selected "
        "inversion {:.2f} s make {:.2f} s.".format(theirs, *ours, sum(ours))
    )


def responsiveness(folder: Path) -> None:
    from netadjust.adjust.report import write_json, write_report

    paths = write_network(folder, 100_000)
    calls = [(time.perf_counter(), "Start")]

    def note(_: float, stage: str) -> None:
        calls.append((time.perf_counter(), stage))

    result = netadjust.solve(netadjust.read(*paths, progress=note), progress=note)
    write_json(result, folder / "result.json", note)
    gap, stage = max((end - start, stage) for (start, stage), (end, _) in zip(calls, calls[1:]))
    seconds = timed(lambda: write_report(result, folder / "report.html"))[0]
    print(
        f"100,000 stations: progress is silent for {gap:.2f} s at most, after '{stage}'. "
        f"The report takes {seconds:.1f} s and {(folder / 'report.html').stat().st_size / 1e6:.1f} MB."
    )


PARTS = {part.__name__: part for part in (sizes, shapes, million, solver, responsiveness)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all but million, which needs 10 GB"
    )
    for name in parser.parse_args().parts or [name for name in PARTS if name != "million"]:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](Path(scratch))
        print(flush=True)
