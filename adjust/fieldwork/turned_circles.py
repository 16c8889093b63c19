"""Starts a direction set wherever targets that were read before show that the circle has been turned."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, connected_pieces
from ..data.network import OMIT, RIGHT, Network, Observations
from ..data.units import ARC_SECOND, wrap
from ..findings import INFO, WARNING, Finding, listing
from .grouping import any_in, changes, first_of, numbered, previous_of, quantiles, spreads, sums

SAME_ANGLE = 300 * ARC_SECOND  # readings of a target that differ by more are no repeats
_LEAST_TURN = 15 * ARC_SECOND  # between two visits, where several targets agree on it closely
_DELIBERATE = 3600 * ARC_SECOND
_SAME_MARK = 0.05  # metres, between two distances to it
_LONE_VISITS = 0.3  # the share of visits with one target from which on a table seems to be sorted
_ROUNDS_AGREE = 8  # sigmas, between the turns that the targets of a round give
_LOOK_AHEAD = 12  # repeated readings, for the next target that can confirm a turn


@dataclass(frozen=True)
class _Directions:
    """In the order of their sets, and within a set in that of the book."""

    rows: Ints
    set: Ints
    to: Ints
    value: Floats  # in face left, where the face is known
    as_read: Floats


def on_own_circles(
    network: Network, rows: Ints, visit: Ints, as_read: Floats
) -> tuple[Network, dict[int, int], list[Finding]]:
    """With a set for each circle, and a set-up for each visit on another circle.

    `rows` are the directions, and `visit` is by row of the network. Also gives, for each set that is a later round
    of one visit, the set of its first round.
    """
    observations = network.observations
    number, setup = observations.set.copy(), observations.setup.copy()
    findings: list[Finding] = []

    def directions(within: Ints) -> _Directions:
        row_set = numbered(observations.at[rows], number[rows])
        order = np.lexsort((within[rows], row_set))
        own = rows[order]
        return _Directions(own, row_set[order], observations.to[own], observations.value[own], as_read[own])

    returns = []
    for occupation in (observations.setup, visit):
        found = directions(occupation)
        stay = np.cumsum(changes(found.set, occupation[found.rows])) - 1
        circle, begins = _circles_of_visits(found, stay, occupation is observations.setup)
        moved = found.rows[circle > 0]
        number[moved] = number.max() + circle[circle > 0]
        returns.append(found.rows[begins])
    if len(moved):
        renumbered = np.zeros(visit.max() + 2, setup.dtype)
        renumbered[visit[moved]] = setup.max() + circle[circle > 0]
        setup = np.where(renumbered[visit] > 0, renumbered[visit], setup)
    message = "The circle differs on a later visit to {}, as targets that were read before show, so a new set starts."
    findings += _told(network, INFO, np.concatenate(returns), message)

    found = directions(visit)
    stay = np.cumsum(changes(found.set, visit[found.rows])) - 1
    turns = _turns_within_visits(found, stay)
    lone = _turns_by_one_target(observations, found, stay) & ~any_in(stay, turns)
    turns |= lone
    count = np.cumsum(turns)
    later = count > count[first_of(stay)][stay]
    fresh = number.max() + count
    first_rounds = dict(zip(fresh[turns].tolist(), number[found.rows[turns]].tolist()))
    number[found.rows[later]] = fresh[later]
    unsure = turns & ~lone & _may_be_earlier(found, stay)
    message = "The circle was turned between rounds at {}."
    findings += _told(network, INFO, found.rows[turns & ~lone & ~unsure], message)
    message = (
        "A target is read again on another circle at {}, so a new set starts here. No second target bears that out: "
        "check this reading, and fill in `set` to settle it."
    )
    findings += _told(network, WARNING, found.rows[lone], message)
    message = (
        "The circle was turned at {}, but nothing shows whether before or after the sights just above this one. They "
        "were left on the old circle; fill in `set` to say which."
    )
    findings += _told(network, WARNING, found.rows[unsure], message)
    return network.with_observations(set=number, setup=setup), first_rounds, findings


def on_first_circles(network: Network, chosen: Bools, others: Bools, first_rounds: Mapping[int, int]) -> Network:
    """Later rounds turned back onto the first one's circle, where their targets agree on the turn."""
    if not first_rounds:
        return network
    observations = network.observations
    later, firsts = np.array(sorted(first_rounds.items())).T
    rows = np.flatnonzero((chosen | others) & observations.of_kind("direction"))
    number = observations.set[rows]
    place = np.searchsorted(later, number).clip(max=len(later) - 1)
    is_later = later[place] == number
    home = np.where(is_later, firsts[place], number)

    sight = numbered(observations.at[rows], number, observations.to[rows])
    first, size = first_of(sight), np.bincount(sight)
    value = observations.value[rows]
    level = value[first] + sums(sight, wrap(value - value[first][sight])) / size
    balance = sums(sight, observations.face[rows] == RIGHT) / size
    target = numbered(observations.at[rows[first]], home[first], observations.to[rows[first]])
    partner = first_of(target, ~is_later[first])[target]
    common = np.flatnonzero(is_later[first] & (partner >= 0))
    round_, count = place[first[common]], len(later)
    turn = level[common] - level[partner[common]]
    some = turn[first_of(round_, count=count)[round_]]
    turn = some + wrap(turn - some)

    targets = np.bincount(round_, minlength=count)
    sigma = quantiles(round_, observations.sigma[rows[first[common]]], count, 0.5)
    agree = (targets > 1) & (spreads(round_, turn, count) < _ROUNDS_AGREE * sigma)
    agree &= sums(round_, balance[common] != balance[partner[common]], count) == 0
    agree &= sums(place[is_later], others[rows[is_later]], count) == 0
    back = is_later & agree[place]
    values, numbers = observations.value.copy(), observations.set.copy()
    values[rows[back]] = (value[back] - (sums(round_, turn, count) / targets.clip(1))[place[back]]) % (2 * np.pi)
    numbers[rows[back]] = home[back]
    return network.with_observations(value=values, set=numbers)


def untied_setups(network: Network, rows: Ints) -> list[Finding]:
    """A warning where one set spans two instrument heights, and no target shows that the circle stayed."""
    observations = network.observations
    rows = rows[(observations.set[rows] == 0) & (observations.hi[rows] != 0)]
    at, setup = observations.at[rows], observations.setup[rows]
    other = setup != setup[first_of(at)[at]]
    if not other.any():
        return []
    sight = numbered(at, observations.to[rows])
    tied = any_in(setup, setup != setup[first_of(sight)[sight]])
    message = (
        "The instrument height changes at {}, with no target in common to show whether the circle did. The "
        "directions were taken as one set. If the instrument was set up again, give them different numbers in `set`."
    )
    return _told(network, WARNING, rows[other & ~tied], message)


def _half_turns(angle: Floats) -> Floats:
    """Between -90 and 90 degrees, so that the face does not matter."""
    return wrap(2 * angle) / 2


def _circles_of_visits(found: _Directions, stay: Ints, set_up_anew: bool) -> tuple[Ints, Ints]:
    """For each direction 0, or the number of its other circle; and the directions that begin such a circle."""
    count, opening = int(stay.max(initial=-1)) + 1, first_of(stay)
    returning = ~changes(found.set[opening])
    if not returning.any():
        return np.zeros(len(stay), int), opening[:0]
    firsts = first_of(numbered(stay, found.to))
    before = previous_of(numbered(found.set[firsts], found.to[firsts]))
    now, then = firsts[before >= 0], firsts[before[before >= 0]]
    own, jump = stay[now], _half_turns(found.value[now] - found.value[then])
    some = jump[first_of(own, count=count)[own]]
    jump = some + _half_turns(jump - some)
    common, middle = np.bincount(own, minlength=count), quantiles(own, jump, count, 0.5)
    agreeing = sums(own, np.abs(jump - middle[own]) < SAME_ANGLE, count)
    # One target is evidence enough only on a new set-up, or where the rows stand in the order of the work.
    targets, readings = np.bincount(stay[firsts], minlength=count), np.bincount(stay, minlength=count)
    fragmented = (np.bincount(found.set[opening], targets == 1) > 0)[found.set[opening]]
    in_order = np.mean(targets == 1) < _LONE_VISITS
    deliberate = (set_up_anew | (in_order & (readings > 1))) & (np.abs(_half_turns(middle)) > _DELIBERATE)
    shown = (2 * agreeing > common) & ((common > 1) | ((targets > 1) & ~fragmented) | deliberate)
    same_face = sums(own, np.abs(wrap(found.as_read[now] - found.as_read[then])) > SAME_ANGLE, count) == 0
    slight = (common > 2) & same_face & (np.abs(middle) > np.maximum(_LEAST_TURN, 3 * spreads(own, jump, count)))
    turned = (shown & (np.abs(_half_turns(middle)) > SAME_ANGLE)) | slight

    # A visit that is not turned is on the circle of one whose reading it repeats, or else of the one before it.
    repeat = first_of(own, np.abs(_half_turns(jump)) <= SAME_ANGLE, count)
    parent = np.where(repeat >= 0, np.append(stay[then], 0)[repeat], np.arange(count) - 1)
    linked = np.flatnonzero(returning & ~turned)
    root = connected_pieces(count, linked, parent[linked])
    return (np.cumsum(turned) * turned)[root][stay], opening[turned]


def _turns_within_visits(found: _Directions, stay: Ints) -> Bools:
    """The directions that begin a round on a turned circle: the next other target has moved alike."""
    before = previous_of(numbered(stay, found.to))
    repeats = np.flatnonzero(before >= 0)
    jump = _half_turns(found.value[repeats] - found.value[before[repeats]])
    moved = np.flatnonzero(np.abs(jump) > SAME_ANGLE)
    row = repeats[moved]
    confirmed, waiting = np.zeros(len(moved), bool), np.ones(len(moved), bool)
    for ahead in range(1, _LOOK_AHEAD):
        place = np.minimum(moved + ahead, len(repeats) - 1)
        other = repeats[place]
        witness = waiting & (stay[other] == stay[row]) & (found.to[other] != found.to[row]) & (before[other] < row)
        confirmed |= witness & (np.abs(_half_turns(jump[place] - jump[moved])) <= SAME_ANGLE)
        waiting &= ~witness

    turns, row = np.zeros(len(stay), bool), row[confirmed]
    while len(row):  # once for each round: the other targets of a round show the same turn
        first = changes(stay[row])
        turns[row[first]] = True
        row = row[before[row] >= row[first][np.cumsum(first) - 1]]
    return turns


def _turns_by_one_target(observations: Observations, found: _Directions, stay: Ints) -> Bools:
    """Where a visit's only repeated target is far round the circle, and the work goes on to new ones.

    Its distance must repeat, or else it may be another target under a wrong name.
    """
    before = previous_of(numbered(stay, found.to))
    lone = (before >= 0) & (np.bincount(stay, before >= 0)[stay] == 1) & ~np.roll(changes(stay), -1)
    lone &= np.abs(_half_turns(found.value - found.value[before])) > _DELIBERATE
    if lone.any():
        rows = np.flatnonzero(observations.of_kind("distance", "slope_distance") & (observations.use != OMIT))
        rows = np.append(rows, found.rows[lone])
        sight, measured = numbered(observations.at[rows], observations.to[rows]), len(rows) - lone.sum()
        count, lengths = int(sight.max()) + 1, observations.value[rows[:measured]]
        repeats = np.bincount(sight[:measured], minlength=count) > 1
        lone[lone] = (repeats & (spreads(sight[:measured], lengths, count) < _SAME_MARK))[sight[measured:]]
    return lone


def _may_be_earlier(found: _Directions, stay: Ints) -> Bools:
    """Where a turn that shows here may have come before the row above, as nothing repeats that one.

    A large turn that shows on the backsight is a fresh start, and no slip.
    """
    sight = numbered(stay, found.to)
    turn = np.abs(_half_turns(found.value - found.value[first_of(sight)[sight]]))
    fresh = (found.to == found.to[first_of(stay)[stay]]) & (turn > _DELIBERATE)
    return np.roll(np.bincount(sight)[sight] == 1, 1) & ~fresh


def _told(network: Network, level: str, rows: Ints, message: str) -> list[Finding]:
    if not len(rows):
        return []
    stations = network.stations.id[np.unique(network.observations.at[rows])]
    source = network.observations.source.label(rows.min())
    return [Finding(level, message.format(listing(stations)), tuple(stations), source)]
