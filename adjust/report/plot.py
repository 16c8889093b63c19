"""The network as an SVG picture."""

from __future__ import annotations

from html import escape

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..result import Result
from .scales import round_below

_WIDTH, _TALLEST, _MARGIN = 1000, 640, 56
_MOST_LINES, _MOST_STATIONS, _MOST_LABELS = 12_000, 3000, 150
# Drawn in this order, so the worst lies on top: the class, and its words in the legend.
_LINES = (
    ("unused", "not used"),
    ("fits", "checked"),
    ("unchecked", "unchecked"),
    ("high", "|w| over 2"),
    ("rejected", "rejected"),
    ("suspect", "suspect"),
)


def network_plot(result: Result) -> str:
    plane = result.drawing.plane
    placed = np.isfinite(plane).all(axis=1)
    if placed.sum() < 2 or not np.ptp(plane[placed], axis=0).max() > 1e-6:
        return ""
    low, span = plane[placed].min(axis=0), np.ptp(plane[placed], axis=0)
    pixels = 1 / max(span[0] / (_WIDTH - 2 * _MARGIN), span[1] / (_TALLEST - 2 * _MARGIN))  # for a metre
    height = span[1] * pixels + 2 * _MARGIN
    points = (plane - low - span / 2) * [pixels, -pixels] + [_WIDTH / 2, height / 2]

    one, other, grade = _sights(result, placed)
    parts, legend = [], []
    for index, (name, words) in enumerate(_LINES):
        if len(own := np.flatnonzero(grade == index)):
            own = own[:: len(own) // _MOST_LINES + 1]
            ends = np.column_stack([points[one[own]], points[other[own]]]).tolist()
            parts.append(
                f'<path class="{name}" d="{"".join("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*end) for end in ends)}"/>'
            )
            legend.append(f'<span><svg viewBox="0 0 26 12"><path class="{name}" d="M0 6H26"/></svg>{words}</span>')

    stations = np.flatnonzero(placed)
    stations = stations[:: len(stations) // _MOST_STATIONS + 1]
    typical = float(np.median(np.hypot(*(points[one] - points[other]).T))) if len(one) else 200.0
    ellipses, words = _ellipses(result, stations, points, pixels, float(np.clip(typical / 4, 6, _MARGIN - 8)))
    marks, keys = _marks(result, stations, points)
    bar = round_below(160 / pixels)
    return (
        f'<figure><svg viewBox="0 0 {_WIDTH} {height + 24:.0f}" role="img" aria-label="The network">'
        f"{''.join(parts)}{ellipses}{marks}"
        f'<path class="bar" d="M16 {height + 6:.0f}v6h{bar * pixels:.1f}v-6"/>'
        f'<text x="{24 + bar * pixels:.0f}" y="{height + 13:.0f}">{bar:,g} m</text>'
        f'<path class="bar" d="M{_WIDTH - 22} 56v-30m-5 9l5-9l5 9"/><text x="{_WIDTH - 27}" y="19">N</text>'
        f"</svg><figcaption>{keys}{''.join(legend)}{words}</figcaption></figure>"
    )


def _sights(result: Result, placed: Bools) -> tuple[Ints, Ints, Ints]:
    """Each line once, with the index in _LINES of its worst observation."""
    observations, table = result.network.observations, result.observations
    status = table["status"]
    conditions = [status == "suspect", status == "rejected", status == "unused", np.abs(table["w"]) > 2]
    grade = np.select([*conditions, np.isnan(table["mdb"]) & (table["sigma"] > 0)], [5, 4, 0, 3, 2], 1)
    drawn = np.append(placed, False)
    keys = []
    for ends in (observations.to, observations.back):
        rows = drawn[observations.at] & drawn[ends]
        low, high = np.minimum(observations.at, ends)[rows], np.maximum(observations.at, ends)[rows]
        keys.append((low.astype(np.int64) * len(placed) + high) * 8 + grade[rows])
    line, grade = np.divmod(np.sort(np.concatenate(keys)), 8)
    last = np.diff(line, append=-1) != 0
    return line[last] // len(placed), line[last] % len(placed), grade[last]


def _ellipses(result: Result, stations: Ints, points: Floats, pixels: float, size: float) -> tuple[str, str]:
    table, summary = result.stations, result.summary
    stations = stations[table["ell_a"][stations] > 1e-7]
    if not len(stations):
        return "", ""
    largest = float(np.percentile(table["ell_a"][stations], 95)) * summary.ellipse_factor
    scale = round_below(size / pixels / largest)
    factor = summary.ellipse_factor * scale * pixels
    shapes = "".join(
        f'<ellipse rx="{table["ell_a"][s] * factor:.1f}" ry="{max(table["ell_b"][s] * factor, 0.3):.1f}" '
        f'transform="translate({points[s, 0]:.1f} {points[s, 1]:.1f})rotate({table["ell_az"][s] - 90:.1f})"/>'
        for s in stations
    )
    key = '<svg viewBox="0 0 26 12"><ellipse cx="13" cy="6" rx="11" ry="5"/></svg>'
    times = f"{scale:,.0f}" if scale >= 1 else f"{scale:g}"
    return shapes, f"<span>{key}{summary.confidence * 100:g}% ellipse, drawn {times} times its size</span>"


def _marks(result: Result, stations: Ints, points: Floats) -> tuple[str, str]:
    size = 1.0 if len(stations) < 300 else 0.5
    shapes = {
        "control": f"m0 {-8 * size}l{7 * size} {12 * size}h{-14 * size}z",
        "station": f"m{-3 * size} 0a{3 * size} {3 * size} 0 1 0 {6 * size} 0a{3 * size} {3 * size} 0 1 0 {-6 * size} 0",
        "undetermined": "m-5-5l10 10m0-10l-10 10",
    }
    status = result.stations["status"][stations]
    control, loose = np.isin(status, ["fixed", "weighted", "datum"]), status == "undetermined"
    marks, keys = [], []
    for name, own in (("station", ~control & ~loose), ("control", control), ("undetermined", loose)):
        if own.any():
            path = "".join(f"M{x:.1f} {y:.1f}{shapes[name]}" for x, y in points[stations[own]].tolist())
            marks.append(f'<path class="{name}" d="{path}"/>')
            keys.append(
                f'<span><svg viewBox="0 -3 26 15"><path class="{name}" d="M13 6{shapes[name]}"/></svg>{name}</span>'
            )
    taken = set()
    for station in stations[np.argsort(~(control | loose), kind="stable")] if len(stations) <= _MOST_LABELS else ():
        x, y = points[station]
        if (cell := (x // 30, y // 14)) not in taken:  # crowded labels give way to the control's
            taken.add(cell)
            marks.append(f'<text x="{x + 8:.0f}" y="{y - 7:.0f}">{escape(result.stations["id"][station][:24])}</text>')
    return "".join(marks), "".join(keys)
