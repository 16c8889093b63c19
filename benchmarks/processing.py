"""Times netadjust:adjust in real QGIS, from two layers to all five output layers.

python processing.py [STATIONS [LARGE]]     # by default 10,000 and 100,000; a LARGE of 0 leaves that part out

The first is set against the plain job: the command line, from CSV files to JSON. The large one runs in the background
as the toolbox runs it, to see how long the window freezes and a cancel waits.
"""

from __future__ import annotations

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from networks import CRS, write_network
from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingFeedback
from qgis.PyQt.QtCore import QEventLoop, QTimer
from whole_jobs import in_turns, once
from window_pulse import Pulse

sys.path.append(str(Path(__file__).resolve().parent.parent / "scripts"))
import headless

LAYERS = ("STATIONS", "OBSERVATIONS", "ELLIPSES", "RELATIVE_ELLIPSES", "SHIFTS")


def timed(name: str, parameters: dict[str, object]) -> tuple[float, dict[str, object]]:
    algorithm = QgsApplication.processingRegistry().algorithmById(f"netadjust:{name}")
    context, began = QgsProcessingContext(), time.perf_counter()
    results, _ = algorithm.run(parameters, context, QgsProcessingFeedback(), {}, False)
    return time.perf_counter() - began, results


def imported(count: int, folder: Path) -> tuple[list[str], dict[str, str]]:
    """A network as CSV files, and as the algorithm's inputs."""
    first, second, *_ = write_network(folder, count, "projected")
    inputs = {name: str(folder / f"given_{name}_{count}.gpkg") for name in LAYERS[:2]}
    targets = {f"OUTPUT_{name}": path for name, path in inputs.items()}
    timed("import", {"INPUT": first, "MORE_INPUTS": [second], "CRS": CRS, **targets})
    return [first, second], inputs


def in_background(parameters: dict[str, str], cancel_after: float | None = None) -> tuple[float, float]:
    """The seconds until the task has ended, counted from the cancel if there is one, and the longest freeze."""
    algorithm = QgsApplication.processingRegistry().algorithmById("netadjust:adjust")
    context, feedback, loop, timer = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop(), QTimer()
    began, ended = [time.perf_counter()], []
    timer.setSingleShot(True)
    timer.timeout.connect(lambda: (began.append(time.perf_counter()), feedback.cancel()))
    with Pulse() as pulse:
        task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
        task.executed.connect(lambda _, results: (ended.append(results), loop.quit()))
        QgsApplication.taskManager().addTask(task)
        if cancel_after is not None:
            timer.start(round(1000 * cancel_after))
        loop.exec()
    if cancel_after is None and not 0.9 < ended[0]["SIGMA0"] < 1.1:
        raise SystemExit(f"A wrong result: {ended[0]['VERDICT']}")
    return time.perf_counter() - began[-1] if cancel_after is None or began[1:] else 0.0, pulse.longest


def responsiveness(count: int, folder: Path) -> None:
    outputs = {f"OUTPUT_{name}": str(folder / f"large_{name}.gpkg") for name in LAYERS}
    parameters = {**imported(count, folder)[1], **outputs}
    whole, frozen = in_background(parameters)
    waits, freezes = zip(*(in_background(parameters, share * whole) for share in (0.1, 0.35, 0.75)))
    print(f"\n| {count:,} stations in the background, to five GeoPackages | Seconds |\n|---|---|")
    print(f"| the whole job | {whole:.1f} |")
    print(f"| the longest that the window froze | {max(frozen, *freezes):.2f} |")
    print(f"| the longest that a cancel waited, of three | {max(waits):.2f} |")


def speed(count: int, folder: Path) -> None:
    tables, inputs = imported(count, folder)
    plain = once(folder, [*tables, "--crs", CRS])

    def job(sink: str) -> float:
        seconds, results = timed("adjust", {**inputs, **{f"OUTPUT_{name}": sink.format(name) for name in LAYERS}})
        if not 0.9 < results["SIGMA0"] < 1.1:
            raise SystemExit(f"A wrong result: {results['VERDICT']}")
        return seconds

    print(f"| {count:,} stations through Processing, from GeoPackages to | Seconds | Times plain |\n|---|---|---|")
    for words, sink in (("five temporary layers", "memory:"), ("five GeoPackages", str(folder / "{}.gpkg"))):
        seconds, ratio = in_turns(partial(job, sink), plain)
        print(f"| {words} | {seconds:.1f} | {ratio:.1f} |", flush=True)


if __name__ == "__main__":
    given = [int(word) for word in sys.argv[1:]]
    count, large = given + [10_000, 100_000][len(given) :]
    headless.start()
    with tempfile.TemporaryDirectory() as scratch:
        speed(count, Path(scratch))
        if large:
            responsiveness(large, Path(scratch))
