"""Times the panel in the real QGIS desktop: live mode, and how long the window freezes or a cancel waits.

python benchmarks/live.py [STATIONS...]     # by default 500, and 11,400, which gives over 100,000 observations

Live mode is set against the plain job: the command line on the same network, from CSV files to JSON. A network of
over 50,000 stations is only adjusted and cancelled.
"""

import json
import math
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LARGEST_LIVE = 50_000
EDITS = 5  # their median counts


def plain(user, python, folder):
    from qgis.core import QgsVectorFileWriter
    from whole_jobs import once

    tables = [str(folder / name) for name in ("stations.csv", "observations.csv")]
    for layer, path, geometry in zip((user.stations, user.observations), tables, (["GEOMETRY=AS_XY"], [])):
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerOptions = "CSV", geometry
        QgsVectorFileWriter.writeAsVectorFormatV3(layer, path, layer.transformContext(), options)
    Path(tables[0]).write_text(Path(tables[0]).read_text().replace("X,Y", "e,n", 1))
    return once(folder, [*tables, "--crs", "EPSG:5186"], python=python)


def update(user, edit):
    """The seconds from the edit until the panel shows its result, and until the map has drawn it."""
    session, drawn, start = user.session, [], time.perf_counter()
    edit()
    user.wait(lambda: session.current and not session.busy, 300)
    computed = time.perf_counter() - start
    user.wait(lambda: not session.painter.behind, 300)
    watching = user.canvas.mapCanvasRefreshed.connect(lambda: drawn.append(time.perf_counter() - start))
    user.wait(lambda: drawn, 300)
    user.canvas.mapCanvasRefreshed.disconnect(watching)
    user.wait(lambda: not (session.painter.busy or user.canvas.isDrawing()), 300)
    user.pause(min(drawn[0] / 2, 2))  # QGIS goes on to draw the map's surroundings
    return computed, drawn[0]


def live_edits(user, columns, plain_job):
    """Each edit is set against a plain job that is run just before it."""
    from qgis.core import QgsPointXY
    from window_pulse import Pulse

    from netadjust.ui.workbench.station_edits import move_station

    session, link = user.session, user.bench.link

    def switch(turn):
        link.switch(link.map_index().network, [20 + 7 * turn], False)

    def move(turn):
        index, row = link.map_index(), columns + 2 + turn
        move_station(session, index.network, row, QgsPointXY(index.point(row).x() + 20, index.point(row).y()), link.crs)

    def timed(edit):
        unit = plain_job()
        with Pulse() as pulse:
            computed, drawn = update(user, edit)
        frozen.append(pulse.longest)
        return (computed, computed / unit), (drawn, drawn / unit)

    frozen = []
    plain_job()  # compiles
    session.change(live=True)
    for name, method, edit in (
        ("switch off an observation", "solve", switch),
        ("move a planned station", "design", move),
    ):
        update(user, lambda method=method: session.start(method))
        runs = [timed(partial(edit, turn)) for turn in range(EDITS)]
        for words, own in zip(("the panel shows it", "the map is drawn"), zip(*runs)):
            yield f"{name}, until {words}", *map(statistics.median, zip(*own))
    yield "the longest that the window froze", max(frozen)


def adjust_and_cancel(user):
    """The window takes a cancel at once; the wait is until the work has stopped, which the next run needs."""
    session, waits = user.session, []
    computed, drawn = update(user, lambda: session.start("solve"))
    yield "adjust, until the panel shows it", computed
    yield "adjust, until the map is drawn", drawn
    for share in (0.15, 0.4, 0.7):
        session.start("solve")
        user.pause(share * computed)
        start, stopped = time.perf_counter(), []
        session.cancel()
        session.worker.tidy(lambda stopped=stopped: stopped.append(time.perf_counter()))
        user.wait(lambda stopped=stopped: stopped, 300)
        waits.append(stopped[0] - start)
    yield "the longest that a cancel waited", max(waits)


def tables(user):
    view = user.panel.tabs.views["observations"]
    user.panel.tabs.turn_to("observations")
    user.pause(0.2)
    for name, action in (
        ("sort the observations by a number", lambda: view.horizontalHeader().sectionClicked.emit(2)),
        ("sort them by station", lambda: view.horizontalHeader().sectionClicked.emit(1)),
        ("select a row and show it", lambda: view.selectRow(view.rows.rowCount() // 2)),
        ("search them", lambda: user.panel.tabs.search.setText("P12")),
    ):
        start = time.perf_counter()
        action()
        view.viewport().repaint()
        yield name, time.perf_counter() - start
    user.panel.tabs.search.clear()


def measure(user, count, python, folder):
    from desktop_networks import grid_network, open_layers
    from window_pulse import Pulse

    columns = round(math.sqrt(count * 1.25))
    open_layers(user, *grid_network(columns, count // columns))
    user.session.guess_layers()
    user.wait(lambda: not user.canvas.isDrawing())
    if count <= LARGEST_LIVE:
        figures = list(live_edits(user, columns, plain(user, python, folder)))
    else:
        with Pulse() as pulse:
            figures = list(adjust_and_cancel(user))
        figures.append(("the longest that the window froze", pulse.longest))
    lines = [f"{user.stations.featureCount():,} stations, {user.observations.featureCount():,} observations"]
    for name, seconds, *ratio in (*figures, *tables(user)):
        lines.append(f"  {name:55}{seconds:7.2f} s{f'{ratio[0]:7.2f} times plain' if ratio else ''}")
    user.close_project()
    return lines


def main(user, record, counts, python):
    """Runs inside QGIS."""
    sys.path.append(str(ROOT / "benchmarks"))
    Path(record).write_text(json.dumps([measure(user, count, python, Path(record).parent) for count in counts]))


if __name__ == "__main__":
    sys.path += [str(ROOT / "tests"), str(ROOT / "tests" / "desktop")]
    from desktop_launch import run_in_desktop

    with tempfile.TemporaryDirectory() as scratch:
        record, counts = Path(scratch, "figures.json"), [int(word) for word in sys.argv[1:]] or [500, 11_400]
        status, output = run_in_desktop(
            Path(__file__).resolve(), Path(scratch, "home"), str(record), counts, sys.executable, seconds=900
        )
        if status:
            sys.exit(output)
        print(*(line for lines in json.loads(record.read_text()) for line in lines), sep="\n")
