"""One adjustment of a survey: settles the datum, sets aside what is not determined, and iterates."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Bools, distinct
from ..equations.unknowns import effects_of
from ..findings import ERROR, INFO, WARNING, Finding, NetAdjustError, counted, named_stations, sentence
from ..progress import Progress, portion
from .datum import Piece, find_pieces
from .iteration import STALE, Solution, Structure, iterate, weights_of
from .loose import ill_conditioned, set_aside_loose
from .model import Model
from .survey import Survey
from .system import Datum, Singular

_LARGE = 500_000  # numbers in a factor, from which on a new one costs as much as many steps with the old
_NEAR = 1e-5  # metres: after a step this small, a factor made there is as good as one made at the end
_HELD_WITHIN = 1e-3  # metres: the rounding of published coordinates


def adjust(survey: Survey, progress: Progress, once: bool = False, like: Solution | None = None) -> Solution:
    """The solution's survey tells what was set aside. Raises Diverged.

    `once` stops after the first, linear step. The solution of a `like` network may spare the ordering.
    """
    effects, notes = effects_of(survey.network, survey.options, survey.geometry)
    survey = survey.noting(*(note for note in notes if note not in survey.findings))
    while True:
        progress(0, "Ordering the stations")
        model = Model(survey.network.observations, survey.active, survey.fixed, effects)
        if not model.unknowns and (survey.loose.any() or not survey.active.any()):
            raise _nothing_left(survey)
        flat = survey.flat(survey.geometry)
        pieces = find_pieces(model, flat) if survey.active.any() else []
        if strays := _strays(survey, pieces):
            survey = _set_aside_pieces(survey, strays)
            continue
        floating = [piece for piece in pieces if piece.defect]
        datum = _datum(survey, model, floating)
        structure = Structure.of(
            model, flat, datum, portion(progress, 0.05, 0.2), like.structure.fronts if like else None
        )
        try:
            noted = survey.noting(*(_datum_finding(survey, piece) for piece in floating))
            solution = iterate(noted, structure, portion(progress, 0.2, 1), once)
            return solution if once else _with_held_met(solution)
        except Singular:
            survey = set_aside_loose(survey, structure, floating, progress)


def readjust(solution: Solution, survey: Survey, progress: Progress, stale: float = STALE) -> Solution:
    """Again from the solution's positions, for a survey that differs from its own in weights alone."""
    survey = replace(survey, geometry=solution.state.geometry)
    try:
        return iterate(survey, solution.structure, progress, stale=stale)
    except Singular:
        raise ill_conditioned(survey, solution.structure) from None


def is_worth_nudging(solution: Solution) -> bool:
    return solution.structure.fronts.doubles > _LARGE and not len(solution.state.extra)


def nudged(solution: Solution, survey: Survey, steps: int) -> Solution:
    """Towards `readjust`'s solution, by conjugate gradients with the factor at hand. The cofactors stay the old ones.

    Each step goes as far as lowers the misfit most, so they converge however much the weights have changed.
    """
    model, design = solution.structure.model, solution.system.design
    weights = weights_of(survey, model.steepness(design))
    system, residual, total = solution.system.reweighted(weights), solution.residual, np.zeros(model.unknowns + 1)
    before = None
    for _ in range(steps):
        step = system.step(design, -residual, np.zeros(len(total)), np.zeros(0))[0]
        gain = design.times(step)
        if before:
            share = float(before[2] @ gain) / max(float(before[2] @ before[1]), 1e-300)
            step, gain = step - share * before[0], gain - share * before[1]
        pull = weights.times(gain)
        length = -float(pull @ residual) / max(float(pull @ gain), 1e-300)
        residual, total, before = residual + length * gain, total + length * step, (step, gain, pull)
        if abs(length) * np.abs(step).max() < _NEAR:
            break
    return replace(
        solution, survey=survey, state=model.moved(solution.state, total), weights=weights, residual=residual
    )


def _with_held_met(solution: Solution) -> Solution:
    """Held observations that contradict one another or the control cannot all be exact."""
    network, held = solution.survey.network, solution.survey.held
    if held.any():
        miss = np.abs(solution.residual) / solution.structure.model.steepness(solution.system.design)
        if len(rows := np.flatnonzero(held & (miss > _HELD_WITHIN))):
            # A length misses by its residual; an angle, by the offset that both ends of its sight share.
            miss = np.where(network.observations.having("angular"), miss * 2**0.5, np.abs(solution.residual))
            words = (
                "contradicts the control or other held observations, by {:.1f} mm. Give it a sigma instead of "
                "holding it, or release the control."
            )
            raise NetAdjustError(
                network.finding(ERROR, f"The held {network.describe(row)} {words.format(miss[row] * 1000)}", row)
                for row in rows[:200]
            )
    return solution


def _marked(survey: Survey, piece: Piece) -> Bools:
    return survey.network.stations.datum[piece.station, piece.component]


def _strays(survey: Survey, pieces: list[Piece]) -> list[Piece]:
    """The floating pieces that the user cannot have meant as free networks.

    In plan and in height the main piece is the largest that has control or a datum, or else the largest.
    """
    main = []
    for in_height in (False, True):
        alike = [piece for piece in pieces if ((piece.component == 2) == in_height).any()]
        main += ([piece for piece in alike if piece.controlled or _marked(survey, piece).any()] or alike)[:1]
    return [
        piece
        for piece in pieces
        if piece.defect and not _marked(survey, piece).any() and not any(piece is other for other in main)
    ]


def _set_aside_pieces(survey: Survey, pieces: list[Piece]) -> Survey:
    loose, findings = np.zeros_like(survey.fixed), []
    for piece in pieces:
        loose[piece.component, piece.station] = True
        stations = distinct(piece.station)
        message = (
            f"{sentence(named_stations(survey.network.stations.id[stations]))} form a piece that is not connected "
            f"to the rest{' in height' if (piece.component == 2).all() else ''}, and nothing fixes its "
            f"{piece.elements}. It was left out with its observations; tie it to the network or give it control."
        )
        findings.append(survey.network.station_finding(WARNING, message, stations))
    return survey.setting_aside(loose & ~survey.fixed).noting(*findings)


def _datum(survey: Survey, model: Model, floating: list[Piece]) -> Datum:
    pins, defining = [np.zeros(0, int)], np.zeros(model.unknowns + 1, bool)
    for piece in floating:
        unknowns, marked = model.coordinate[piece.component, piece.station], _marked(survey, piece)
        chosen = piece.pins(unknowns < model.unknowns)
        if chosen is None or (marked.any() and piece.pins(marked) is None):
            stations = distinct(piece.station[marked] if marked.any() else piece.station)
            message = (
                f"The datum is on {named_stations(survey.network.stations.id[stations])}, which cannot fix the "
                f"network's {piece.elements}. Mark more stations or components as datum, or none to use them all."
            )
            raise NetAdjustError([survey.network.station_finding(ERROR, message, stations)])
        pins.append(unknowns[chosen])
        defining[unknowns[marked] if marked.any() else unknowns] = True
    defining[-1] = False
    return Datum(np.concatenate(pins), defining)


def _datum_finding(survey: Survey, piece: Piece) -> Finding:
    marked = _marked(survey, piece)
    stations = distinct(piece.station[marked] if marked.any() else piece.station)
    over = counted(len(stations), "datum station") if marked.any() else f"all {counted(len(stations), 'station')}"
    if survey.options.free or marked.any():
        message = (
            f"A free network with a defect of {piece.defect}: the start values of {over} give its {piece.elements}."
        )
        return Finding(INFO, message)
    message = (
        f"No control fixes the network's {piece.elements}, so it was adjusted as a free network with a defect of "
        f"{piece.defect}. Its datum rests on the start values of {over}, and is arbitrary where none were given. "
        f"Fix {'more' if piece.controlled else 'some'} stations, or mark those that define the datum."
    )
    return Finding(WARNING, message)


def _nothing_left(survey: Survey) -> NetAdjustError:
    reasons = [finding for finding in survey.findings if finding.level == WARNING]
    message = "Nothing is left to adjust: no observation in use determines a station."
    return NetAdjustError([Finding(ERROR, message + (" The causes:" if reasons else " Add observations.")), *reasons])
