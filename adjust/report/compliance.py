"""The section that holds a result against an accuracy standard."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, texts
from ..data.network import Network
from ..data.result import BAD, DOUBTFUL, GOOD, Section, Summary, Table, Verdict
from ..data.units import ARC_SECOND, small_angle
from ..findings import counted, listing
from ..progress import Progress
from ..quality.standards import standard_of, wanted_rank
from ..quality.standards.limit import HEIGHT, LEVELLED, LINE, MEASURES, NETWORK, PLAN, STATION, Limit, Standard
from .compliance_rows import Measured, Values
from .fields import shown
from .line_rows import Lines
from .observation_rows import outcomes

_ROUNDING = 1 + 1e-9  # so that a value on its limit passes


class _Test(NamedTuple):
    """One measure of the stations, lines or observations, and each class's limit on it."""

    measure: str
    of: str
    values: Values
    limits: dict[str, Limit]

    def allowed(self, rank: str) -> Floats:
        """A line of unknown length gets the constant part alone."""
        return self.limits[rank].at(np.nan_to_num(self.values.distance))

    def passed(self, rank: str) -> Bools:
        allowed = self.allowed(rank) if rank in self.limits else np.inf
        return self.values.value <= allowed * _ROUNDING


def standard_sections(
    relative: Lines, stations: Table, lines: Table, summary: Summary, progress: Progress
) -> list[Section]:
    """One section, or none where the options name no standard."""
    survey = relative.solution.survey
    if (standard := standard_of(survey.options)) is None:
        return []
    wanted = wanted_rank(standard, survey.options)
    planned, scaled = summary.vtpv is None, summary.scaling == "aposteriori" and not standard.apriori
    measured = Measured(standard, relative, stations, lines, planned, scaled, progress)
    tests = _tests(measured)
    best = {
        dimension: _best_rank(standard, own)
        for dimension in (PLAN, HEIGHT)
        if (own := [test for test in tests if MEASURES[test.measure].dimension == dimension])
    }
    # Without a class to meet, each dimension is held against the best that it reaches, or else the lowest.
    held = {name: wanted if wanted is not None else rank or standard.ranks[-1] for name, rank in best.items()}
    applied = [(test, rank) for test in tests if (rank := held[MEASURES[test.measure].dimension]) in test.limits]
    table = _table(survey.network, standard, applied)
    grade, headline = _headline(standard, wanted, best, table, planned)
    details = [*_worst(table, survey.network), *(_limit_words(test, rank) for test, rank in applied)]
    if any(limit.of == LINE for limit in standard.limits):
        details.append(measured.pairs.words)
    if standard.pairs == LEVELLED and np.isnan(measured.pairs.distance).any():
        headline += " A section of unknown length fails: give it a `length`."
    details.append(_basis(measured, summary, any(test.of == STATION for test in tests)))
    if grade == GOOD and (summary.sigma0 or 0) > (summary.sigma0_upper or np.inf):
        grade, headline = DOUBTFUL, f"{headline} That holds only once the misfit is cleared."
    details += [standard.note] * bool(standard.note) + [f"Source: {standard.source}."]
    return [Section("Standard", Verdict(grade, headline, tuple(details)), {"compliance": table})]


def _tests(measured: Measured) -> list[_Test]:
    """Those that this network has anything for."""
    limits: dict[tuple[str, str], dict[str, Limit]] = {}
    for limit in measured.standard.limits:
        limits.setdefault((limit.measure, limit.of), {})[limit.rank] = limit
    tests = [_Test(measure, of, measured.values(measure, of), own) for (measure, of), own in limits.items()]
    return [test for test in tests if len(test.values.value)]


def _best_rank(standard: Standard, tests: list[_Test]) -> str | None:
    limited = [rank for rank in standard.ranks if any(rank in test.limits for test in tests)]
    return next((rank for rank in limited if all(test.passed(rank).all() for test in tests)), None)


def _table(network: Network, standard: Standard, applied: list[tuple[_Test, str]]) -> Table:
    ids = np.append(network.stations.id, texts([None]))
    blank, nothing = texts([]), np.zeros(0)
    table = dict.fromkeys(("from", "to", "measure", "type"), blank)
    table.update(distance=nothing, value=nothing, limit=nothing, test=blank, best_class=blank)
    for test, rank in applied:
        values, count = test.values, len(test.values.value)
        unit = ARC_SECOND / small_angle(network.angle_unit) if MEASURES[test.measure].angular else 1.0
        passing = np.array([*(test.passed(one) for one in standard.ranks), np.ones(count, bool)])
        part = {
            "from": ids[values.one],
            "to": ids[values.other],
            "measure": texts([test.measure] * count),
            "type": texts([None] * count) if values.type is None else values.type,
            "distance": values.distance,
            "value": values.value * unit,
            "limit": test.allowed(rank) * unit,
            "test": outcomes(test.passed(rank), np.ones(count, bool)),
            "best_class": texts([*(one or None for one in standard.ranks), None])[passing.argmax(axis=0)],
        }
        table = {name: np.append(column, part[name]) for name, column in table.items()}
    return table


def _headline(
    standard: Standard, wanted: str | None, best: dict[str, str | None], table: Table, planned: bool
) -> tuple[str, str]:
    subject = "The plan" if planned else "The network"
    count, failed = len(table["test"]), int((table["test"] == "fail").sum())
    if not count:
        return DOUBTFUL, f"{subject} has nothing to test under {standard.title}."
    reached = listing([f"{f'class {rank}' if rank else 'no class'} in {name}" for name, rank in best.items()])
    grade, tally = BAD if failed else GOOD, f"{failed or count:,} of {counted(count, 'test')}"
    tally += f" {'fail' if failed else 'pass'}{('s' if failed else 'es') * ((failed or count) == 1)}"
    if wanted is None:
        return grade, f"Under {standard.title}, {subject.lower()} reaches {reached}."
    headline = f"{subject} {'fails' if failed else 'meets'} {f'class {wanted} of ' * bool(wanted)}{standard.title}"
    return grade, f"{headline}: {tally}." + f" It reaches {reached}." * bool(wanted and set(best.values()) != {wanted})


def _worst(table: Table, network: Network) -> list[str]:
    def named(row: int) -> str:
        one, other = table["from"][row], table["to"][row]
        return "the network" if one is None else one if other is None else f"{one} to {other}"

    def size(name: str, row: int) -> str:
        return shown(name, float(table[name][row]), network, table["type"][row], table="compliance")

    words, lost = [], np.isnan(table["value"])
    if lost.any():
        names = list(dict.fromkeys(map(named, np.flatnonzero(lost))))
        words.append(f"What is not determined fails: {listing(names)}.")
    if not lost.all():
        row = int(np.nanargmax(table["value"] / np.maximum(table["limit"], 1e-12)))
        words.append(
            f"{'The worst' if table['test'][row] == 'fail' else 'Nearest its limit'} is {named(row)}: the "
            f"{MEASURES[table['measure'][row]].words} is {size('value', row)}, where {size('limit', row)} is allowed."
        )
    return words


def _limit_words(test: _Test, rank: str) -> str:
    whose = {STATION: " of a station", LINE: " between two stations", NETWORK: " of the network"}.get(test.of, "")
    limit = f"The limit{f' of class {rank}' * bool(rank)} on the {MEASURES[test.measure].words}{whose}"
    return f"{limit} is {test.limits[rank].words}."


def _basis(measured: Measured, summary: Summary, stations: bool) -> str:
    words = f"The standard deviations are {'scaled by sigma0' if measured.scaled else 'a priori'}."
    if measured.scaled and (summary.sigma0 or 0) < (summary.sigma0_lower or 0):
        words += " As the fit is better than the sigmas allow, they may flatter the network."
    if stations and summary.defect:
        return f"{words} Those of the stations rest on a free datum, and say nothing of the tie to control."
    if stations and measured.relative.solution.survey.fixed.any():
        return f"{words} Fixed control counts as free of error: give it sigmas to include its own uncertainty."
    return words
