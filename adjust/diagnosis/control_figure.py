"""The figure that the observations give the control, against which a list can be held without an adjustment.

Along traverses a mark that is far off spoils the start values of stations far away, and those take the blame.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..solver.survey import Survey
from .fit import Fit, started_near

_FEWEST, _MOST = 5, 60  # marks from which each is measured: enough to outvote a pair


class ControlFigure(NamedTuple):
    """Places are east + i north in the local plane, by station."""

    survey: Survey
    marks: Ints
    given: Floats
    found: Floats  # in any position and orientation

    @classmethod
    def of(cls, fit: Fit, marks: Ints) -> ControlFigure | None:
        """From the adjustment; or, where that has gross misfits, from start values that rest on one mark alone."""
        survey: Survey | None = fit.survey
        if len(marks := marks[np.isfinite(fit.survey.geometry.given[0, marks])]) < _FEWEST:
            return None
        if not fit.is_whole:
            alone = np.zeros_like(fit.survey.fixed)
            alone[:, marks[0]] = True
            survey = started_near(fit.network, fit, True, alone)
        if survey is None:
            return None
        given, found = (_places(survey, own) for own in (survey.geometry.given, survey.geometry.coordinates))
        return cls(survey, marks, given, found)

    def misfit(self, station: int, position: Floats | None = None) -> float:
        """The usual share by which its distances to the others misfit: as listed, or if it were at this position."""
        others = self.marks[self.marks != station][:: len(self.marks) // _MOST + 1]
        place = self.given[station]
        if position is not None:
            place = _places(self.survey, self.survey.frame.to_internal(position[None]))[0]
        listed, observed = np.abs(self.given[others] - place), np.abs(self.found[others] - self.found[station])
        return float(np.median(np.nan_to_num(np.abs(listed - observed) / np.maximum(observed, 1e-3), nan=np.inf)))


def _places(survey: Survey, coordinates: Floats) -> Floats:
    east, north = survey.plane.project(coordinates)
    return east + 1j * north
