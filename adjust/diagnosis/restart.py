"""Start values that a gross mistake has not spoilt, found by leaving out one part of the field work at a time.

The search for start values already tries without each single sight. Here it is a station, a set-up or control.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Bools, Ints
from ..data.network import OMIT, Network
from ..data.rows import rows_of, stations_of
from ..fieldwork.grouping import any_in, first_of, numbered
from ..quality.control_shifts import control_of
from ..solver.survey import Survey
from .fit import Fit, at_positions, fit_from, started_near
from .outcasts import gross_at

_ROWS = 10_000  # that all trials of one round may hold together
_ROUNDS = 3
_UNLIKE = 0.1  # of a length: more than a slope explains


def restarted(fit: Fit) -> Fit | None:
    """The same network with fewer outcasts, if other start values give that."""
    survey, control = fit.survey, control_of(fit.survey)
    left_out, released = np.zeros_like(survey.active), np.zeros(control.shape[1], bool)
    best, outcasts = survey, fit.outcasts
    for _ in range(_ROUNDS):
        found = None
        for _, (rows, stations) in zip(range(max(_ROWS // len(left_out), 2)), _parts(survey, control, outcasts)):
            trial = _started(fit, left_out | rows, control & ~(released | stations))
            if trial is not None and (own := gross_at(trial, trial.geometry)).sum() < outcasts.sum():
                best, outcasts, found = trial, own, (rows, stations)
                if outcasts.sum() <= 1:
                    break
            if fit.effort.is_spent:
                break
        if found is None or outcasts.sum() <= 1:
            break
        left_out, released = left_out | found[0], released | found[1]
    if best is survey:
        return None
    better = fit_from(fit.network, best, None, fit.effort)
    return better if better.misfit < fit.misfit else None


def _started(fit: Fit, left_out: Bools, control: Bools) -> Survey | None:
    network: Network = fit.network
    use = np.where(
        fit.survey.book.with_readings(left_out)[: len(network.observations)], OMIT, network.observations.use
    ).astype(np.int8)
    fresh = started_near(network.with_observations(use=use), fit, True, control if control.any() else None)
    return fresh and at_positions(fit.survey, fresh)


def _parts(survey: Survey, control: Bools, outcasts: Bools) -> Iterator[tuple[Bools, Bools]]:
    """Rows to leave out and control to release: nothing, what is unconfirmed, then ever farther from the outcasts."""
    observations, count = survey.network.observations, control.shape[1]
    no_rows, no_stations = np.zeros_like(outcasts), np.zeros(count, bool)
    yield no_rows, no_stations
    sighted = survey.weighted & (observations.having("angular") | observations.having("length"))
    if (unconfirmed := _unconfirmed(survey, sighted)).any():
        yield unconfirmed, no_stations
    seen, near = no_stations.copy(), stations_of(observations, outcasts, count)
    while (fresh := near & ~seen).any():
        rows = sighted & rows_of(observations, fresh) & ~rows_of(observations, seen)
        for station in np.flatnonzero(fresh & control.any(axis=0)):
            yield no_rows, np.arange(count) == station
        for station in np.flatnonzero(fresh & ~control.any(axis=0)):
            yield survey.weighted & rows_of(observations, np.arange(count) == station), no_stations
        for own in _each(observations.setup, sighted & (observations.setup >= 0) & fresh[observations.at]):
            yield own, no_stations
        seen, near = near, near | stations_of(observations, rows, count)


def _unconfirmed(survey: Survey, sighted: Bools) -> Bools:
    """The lines between set-ups that were not read back alike, where most were: a wrong name makes such lines."""
    observations, unconfirmed = survey.network.observations, np.zeros_like(sighted)
    rows = np.flatnonzero(sighted & np.isin(observations.to, observations.at[sighted]))
    if not len(rows):
        return unconfirmed
    at, to, value = observations.at[rows], observations.to[rows], observations.value[rows]
    line, measured = numbered(np.minimum(at, to), np.maximum(at, to)), observations.having("length")[rows]
    first = value[first_of(line, measured)[line]]
    confirmed = any_in(line, at < to) & any_in(line, at > to)
    confirmed &= ~any_in(line, measured & (np.abs(value - first) > _UNLIKE * first))
    unconfirmed[rows] = ~confirmed & (confirmed.mean() > 0.7)
    return unconfirmed


def _each(group: Ints, rows: Bools) -> Iterator[Bools]:
    return (rows & (group == number) for number in np.unique(group[rows]))
