"""The table of observations."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts, texts
from ..data.kinds import KINDS
from ..data.network import Network
from ..data.result import Drawing, Table
from ..data.units import from_radians, small_angle
from ..equations import computed_values
from ..quality.acquittal import outside_w
from ..quality.significance import noncentrality
from ..quality.statistics import Statistics
from ..solver.iteration import Solution
from ..solver.survey import Survey

K_LIMIT, K_UTMOST = 0.8, 0.9  # Ashkenazi's criteria
EXTERNAL_LIMIT = 10.0  # Kok's


def naming_columns(network: Network, rows: Ints | slice) -> Table:
    """The columns that say which observation a row is."""
    observations, ids = network.observations, np.append(network.stations.id, texts([None]))
    kind = observations.kind[rows]
    table = {
        "type": texts([kind.name for kind in KINDS])[kind],
        "from": ids[observations.at[rows]],
        "back": ids[observations.back[rows]],
        "to": ids[observations.to[rows]],
    }
    components = texts([tuple(kind.components) or (None,) * 3 for kind in KINDS])
    table["component"] = components[kind, observations.component[rows]]
    return table


def small_units(network: Network) -> Floats:
    """For each row, the metres or radians in the unit of its sigma and residual."""
    return np.where(network.observations.having("angular"), small_angle(network.angle_unit), 1.0)


def outcomes(passed: Bools, tested: Bools) -> np.ndarray:
    return texts([None, "fail", "pass"])[tested * (1 + passed)]


def observation_table(
    solution: Solution, stats: Statistics, suspect: Bools, variance: float, drawing: Drawing, planned: bool
) -> Table:
    survey, network = solution.survey, solution.survey.network
    observations, weighted, unit = network.observations, survey.weighted, small_units(network)
    residual = np.where(survey.active, solution.residual * ~survey.held, _unused_residuals(solution))
    residual = residual * (np.nan if planned else 1.0)
    value, sigma = observations.value.copy(), np.where(survey.held, 0.0, observations.sigma)
    status = np.select([~survey.active, survey.rejected, suspect], [3, 2, 1])
    sd = np.where(survey.active, np.sqrt(stats.adjusted * variance) * ~survey.held, np.nan)
    status[survey.book.sideshots] = 0
    if (means := survey.book.means) is not None:
        value[means.rows], residual[means.rows] = means.value, residual[means.carrier] + means.offset
        status[means.rows], sd[means.rows] = status[means.carrier], sd[means.carrier]
        status[means.rows[means.outvoted]] = 2
        sigma[means.rows] = np.where(means.rows == means.carrier, sigma[means.rows], means.sigma)
    adjusted = value + (0.0 if planned else residual)
    angular = observations.having("angular")
    circular = angular & ~observations.of_kind("zenith", "vertical_angle") & ((value >= 0) | planned)
    adjusted[circular & np.isfinite(adjusted)] %= 2 * np.pi
    for column in (value, adjusted):
        column[angular] = from_radians(column[angular], network.angle_unit)
    control = np.flatnonzero(observations.of_kind("control"))
    coordinate = observations.at[control], observations.component[control]
    value[control], adjusted[control] = network.stations.position[coordinate], drawing.position[coordinate]

    delta = noncentrality(survey.options)
    share = np.where(weighted, stats.sensitivity / np.where(weighted, stats.weight, 1), np.nan).clip(0, 1)
    checked_share = np.where(stats.checked, share, np.nan)
    mdb = delta / np.sqrt(np.where(stats.checked, stats.sensitivity, np.nan))
    k, external = np.sqrt(1 - share), delta * np.sqrt(1 / checked_share - 1)
    table = {
        **naming_columns(network, slice(None)),
        "label": np.where(observations.label == "", texts(None), observations.label),
        "value": value * (np.nan if planned else 1.0),
        "adjusted": adjusted,
        "residual": residual / unit,
        "sigma": sigma / unit,
        "sd": sd / unit,
        "redundancy": np.where(weighted | survey.held, stats.redundancy, np.nan),
        "w": np.where(survey.rejected, outside_w(solution, stats), stats.w) * (np.nan if planned else 1.0),
        "mdb": mdb / unit,
        "status": texts(["ok", "suspect", "rejected", "unused"])[status],
        "k": k,
        "tau": 1 / np.sqrt(checked_share),
        "external": external,
        "mdb_shift": mdb * stats.leverage,
        "k_test": outcomes(k <= K_LIMIT, weighted),
        "external_test": outcomes(external <= EXTERNAL_LIMIT, weighted),
        "source_id": observations.source.number,
    }
    return {**table, **_book_columns(survey, table["label"])}


def _book_columns(survey: Survey, label: Texts) -> Table:
    """The columns that only a book with sideshots or means has."""
    observations, means = survey.network.observations, survey.book.means
    table: Table = {"sideshot": observations.sideshot} if len(survey.book.sideshots) else {}
    if means is None:
        return table
    size = np.bincount(means.carrier)[means.carrier]
    rows, carrier, size = means.rows[size > 1], means.carrier[size > 1], size[size > 1]
    if not len(rows):
        return table
    readings, mean_row, label = np.ones(len(label), int), np.arange(len(label)), label.copy()
    readings[rows], mean_row[rows] = size, carrier
    words = texts([f"in a mean of {count}" for count in range(size.max() + 1)])
    label[rows] = np.where(observations.label[rows] == "", words[size], label[rows])
    face = texts([None, "left", "right"])[observations.face]
    return {**table, "label": label, "face": face, "readings": readings, "mean_row": mean_row}


def _unused_residuals(solution: Solution) -> Floats:
    """An observation that is switched off still shows how it fits, wherever its stations were determined."""
    survey, model = solution.survey, solution.structure.model
    observations = survey.network.observations
    if survey.active.all():
        return np.zeros(len(observations))
    rows = ~survey.active & ~survey.rows_needing(~(model.observed | survey.fixed))
    rows &= (observations.at >= 0) & ((observations.to >= 0) | observations.of_kind("control"))
    rows &= ~observations.having("grid") & ~(observations.having("oriented") & (model.row_set < 0))
    rows &= (np.abs(observations.value) < 1e9) & (~observations.of_kind("angle") | (observations.back >= 0))
    computed = computed_values(observations, solution.state.geometry, rows)
    with np.errstate(invalid="ignore"):
        return -model.misclosure(computed, solution.state)
