"""What a standard measures in an adjustment: one value for each station, line or observation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts, texts
from ..data.network import NONE
from ..data.result import Table
from ..data.units import ARC_SECOND
from ..findings import counted
from ..progress import Progress
from ..quality.precision import cofactor_blocks, observed_lines, radius_95
from ..quality.standards.limit import (
    ADJACENT,
    ELLIPSE_95,
    HEIGHT,
    HEIGHT_95,
    LEVELLED,
    LINE,
    MEASURES,
    NEARBY,
    NETWORK,
    PLAN,
    STATION,
    Standard,
)
from ..quality.standards.tested_pairs import FEW, NEIGHBOURS, each_once, free_levelling, levelled_routes, nearby_pairs
from .line_rows import Lines

_OF_LINES = ("ell_a", "ell_b", "sd_distance", "sd_dh")


class Values(NamedTuple):
    """Metres, or arc-seconds for an angular measure. NaN stands for what had to be tested and is not determined."""

    one: Ints
    other: Ints  # NONE for a station
    distance: Floats
    value: Floats
    type: Texts | None = None  # of each observation


class _Pairs(NamedTuple):
    one: Ints
    other: Ints
    distance: Floats
    table: Table  # like the table of lines, and scaled as the standard asks
    needed: Bools  # those that fail if they cannot be tested
    words: str  # which they are


@dataclass(frozen=True)
class Measured:
    standard: Standard
    relative: Lines
    stations: Table
    lines: Table
    planned: bool
    scaled: bool  # the tables are scaled by sigma0
    progress: Progress

    def values(self, measure: str, of: str) -> Values:
        if of == STATION:
            return self._of_stations(measure)
        if of == LINE:
            return self._of_lines(measure)
        return self._of_unit_weight() if of == NETWORK else self._of_residuals(measure)

    @cached_property
    def pairs(self) -> _Pairs:
        if self.standard.pairs == LEVELLED:
            return self._levelled_pairs()
        named, (more, words) = self.relative.named, self._further_pairs()
        one, other = np.concatenate([observed_lines(self.relative.solution), named], axis=1)
        needed = np.arange(len(one)) >= len(one) - named.shape[1]
        keys = np.minimum(one, other) << 32 | np.maximum(one, other)
        # A pair that is both observed and named stands once, as it was named.
        rows = np.sort(len(keys) - 1 - np.unique(keys[::-1], return_index=True)[1])
        rows = rows[needed[rows]] if self.standard.pairs == ADJACENT and needed.any() else rows
        rows = rows[one[rows] != other[rows]]
        first, second = more[:, ~np.isin(more[0] << 32 | more[1], keys)]
        further = self.relative.of(first, second, self.progress)
        table = {name: np.append(self.lines[name][rows], further[name]) for name in ("distance", *_OF_LINES)}
        one, other = np.append(one[rows], first), np.append(other[rows], second)
        distance = np.where(np.isnan(table["distance"]), self._apart(one, other), table["distance"])
        scaled = {name: table[name] * self._scale for name in _OF_LINES}
        return _Pairs(one, other, distance, scaled, np.pad(needed[rows], (0, len(first))), words)

    def _further_pairs(self) -> tuple[Ints, str]:
        """(2, k): those that the table of lines may lack. With them, words for all the pairs that are tested."""
        named, shot = len(self.relative.solution.survey.options.pairs), np.array(self.relative.shot, np.int64)
        words = "The observed lines were tested" + f", and {counted(named, 'named pair')}" * bool(named)
        if self.standard.pairs == ADJACENT and named:
            return shot[:, :0], "The pairs that were named as adjacent corners were tested."
        if self.standard.pairs == ADJACENT:
            words = "No adjacent corners were named, by a parcel layer or as pairs, so the observed lines were tested"
        if self.standard.pairs == NEARBY:
            reached = np.flatnonzero(self.relative.determined.any(axis=0))
            shot = np.concatenate([shot, nearby_pairs(reached, self._plane)], axis=1)
            words += ", and "
            words += "every other pair" if len(reached) <= FEW else f"each station's {NEIGHBOURS} nearest neighbours"
        return np.array(each_once(*shot)), f"{words}."

    @property
    def _scale(self) -> float:
        """From the tables' standard deviations to those that the standard tests."""
        return 1 / (np.sqrt(self.relative.variance) or np.nan) if self.standard.apriori else 1.0

    @cached_property
    def _plane(self) -> Floats:
        survey = self.relative.solution.survey
        return replace(survey, located=survey.located | self.relative.determined).flat(self.relative.geometry)[:2].T

    def _apart(self, one: Ints, other: Ints) -> Floats:
        return np.hypot(*(self._plane[one] - self._plane[other]).T)

    def _observed(self, measure: str) -> bool:
        """Whether the network bears on the measure's dimension at all."""
        observed = self.relative.determined
        return bool(observed[0 if MEASURES[measure].dimension == PLAN else 2].any())

    def _of_stations(self, measure: str) -> Values:
        table, loose = self.stations, self.relative.solution.survey.loose
        value = _sized(measure, table, "sd_h") * self._scale
        lost = (loose[2] if MEASURES[measure].dimension == HEIGHT else loose[:2].any(axis=0)) & self._observed(measure)
        rows = np.flatnonzero((value > 0) | lost)
        return Values(rows, np.full(len(rows), NONE), np.full(len(rows), np.nan), np.where(lost, np.nan, value)[rows])

    def _of_lines(self, measure: str) -> Values:
        pairs = self.pairs
        on_lines = [limit.measure for limit in self.standard.limits if limit.of == LINE]
        sizes = {
            name: _sized(name, pairs.table, "sd_dh") * (1 if self._observed(name) else np.nan) for name in on_lines
        }
        if self.standard.pairs == LEVELLED:
            sizes = {name: np.where(np.isnan(pairs.distance), np.nan, size) for name, size in sizes.items()}
        lost = pairs.needed & np.isnan(list(sizes.values())).all(axis=0) & (measure == on_lines[0])
        rows = np.flatnonzero(np.isfinite(sizes[measure]) | lost)
        return Values(pairs.one[rows], pairs.other[rows], pairs.distance[rows], sizes[measure][rows])

    def _levelled_pairs(self) -> _Pairs:
        levelling = free_levelling(self.relative.solution, self.progress)
        if levelling is None:
            none = np.zeros(0, int)
            return _Pairs(none, none, none * 1.0, {}, none > 0, "It tests levelled height differences alone.")
        one, other, route = levelled_routes(levelling, self._plane)
        cofactors, everyone = levelling.system.cofactors(self.progress), np.arange(len(self._plane))
        variance = levelling.sigma0**2 if self.scaled and levelling.sigma0 is not None else 1.0
        lines = Lines(levelling, cofactor_blocks(levelling, cofactors, everyone, everyone), variance, 1.0)
        sections = len(one) == len(observed_lines(levelling)[0])
        table = lines.observed(cofactors) if sections else lines.of(one, other, self.progress)
        words = "The levelling was adjusted alone, with no more than one height held. " + (
            "Its sections were tested, as the worst of all pairs is always one of them."
            if sections
            else "Every pair was tested, over its shortest levelled route."
        )
        return _Pairs(one, other, route, {"sd_dh": table["sd_dh"]}, np.ones(len(one), bool), words)

    def _rows(self, measure: str) -> Ints:
        survey = self.relative.solution.survey
        observations = survey.network.observations
        own = observations.of_kind("direction", "angle") if MEASURES[measure].angular else observations.having("length")
        return np.flatnonzero(survey.weighted & own & (not self.planned))

    def _of_residuals(self, measure: str) -> Values:
        solution, rows = self.relative.solution, self._rows(measure)
        observations, angular = solution.survey.network.observations, MEASURES[measure].angular
        at, to = observations.at[rows], observations.to[rows]
        value = np.abs(solution.residual[rows]) / (ARC_SECOND if angular else 1)
        return Values(at, to, self._apart(at, to), value, texts(["direction" if angular else "distance"] * len(rows)))

    def _of_unit_weight(self) -> Values:
        solution, rows = self.relative.solution, self._rows("unit_weight")
        observations, count = solution.survey.network.observations, int(bool(len(rows) and solution.sigma0))
        variances = (observations.sigma**2 / (1 + observations.of_kind("angle")))[rows]
        value = (solution.sigma0 or 0) * np.sqrt(variances.sum() / max(len(rows), 1)) / ARC_SECOND
        nowhere = np.full(count, NONE)
        return Values(nowhere, nowhere, np.full(count, np.nan), np.full(count, value), texts(["direction"] * count))


def _sized(measure: str, table: Table, height: str) -> Floats:
    """The measure, from a table of stations or lines whose column `height` is the standard deviation in height."""
    blank = np.full(len(next(iter(table.values()), ())), np.nan)
    major, minor, vertical = (table.get(name, blank) for name in ("ell_a", "ell_b", height))
    return {
        "ellipse_95": ELLIPSE_95 * major,
        "circle_95": radius_95(major, minor),
        "sd_plan": np.hypot(major, minor),
        "sd_distance": table.get("sd_distance", blank),
        "height_95": HEIGHT_95 * vertical,
        "sd_height": vertical,
    }[measure]
