"""The sections on blunders, reliability, precision and weights, each with its verdict in plain words."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, texts
from ..data.network import Network
from ..data.phrases import amount, name_of
from ..data.result import BAD, DOUBTFUL, GOOD, Section, Summary, Table, Verdict
from ..findings import counted, listing, metres
from ..quality.blunders import Blunder
from ..quality.significance import beyond_chance
from ..quality.statistics import Statistics
from ..quality.variance import LEAST_REDUNDANCY, group_sums, groups_of
from ..solver.iteration import Solution
from .observation_rows import EXTERNAL_LIMIT, K_LIMIT, K_UTMOST, naming_columns, small_units

_TOLD = 5  # blunders that the verdict names


def tell(network: Network, blunder: Blunder, later: bool = False) -> str:
    """A blunder in words, without a capital. A `later` one was tested with the worse ones out, unlike the tables' w."""
    row, vector = blunder.rows[0], len(blunder.rows) > 1
    size = amount(network, row, float(np.linalg.norm(blunder.size)))
    sense = "off" if vector else "too large" if blunder.size[0] > 0 else "too small"
    words = (
        f"the {name_of(network, row, vector)} is about {size} {sense} (|w| = "
        f"{blunder.w:.1f}{' without the worse ones' * later})."
    )
    if len(blunder.twins):
        twins = [
            f"its repeat at {network.observations.source.label(twin)}"
            if network.describe(twin) == network.describe(row)
            else f"the {name_of(network, twin, vector)}"
            for twin in blunder.twins[:3]
        ] + [f"{len(blunder.twins) - 3} more"] * (len(blunder.twins) > 3)
        words += f" It cannot be told apart from {listing(twins)}: the error may be in any of them."
    return words


def blunder_section(
    solution: Solution,
    stats: Statistics,
    observations: Table,
    rejected: list[Blunder],
    likely: list[Blunder],
    explained: bool,
) -> Section:
    """`likely` are the suspects that explain the others; a misfit is `explained` by a cause other than blunders."""
    network, options = solution.survey.network, solution.survey.options
    suspects = np.flatnonzero((observations["status"] == "suspect") & solution.survey.active)  # a mean counts once
    details = [f"Then {tell(network, blunder, later=True)}" for blunder in likely[1:_TOLD]]
    details += [f"Rejected: {tell(network, blunder)}" for blunder in rejected[:_TOLD]]
    are_suspect = f"{counted(len(suspects), 'observation')} {'is' if len(suspects) == 1 else 'are'} suspect"
    if not stats.checked.any():
        grade, headline = DOUBTFUL, "No observation is checked by another, so a blunder would go unseen."
    elif likely:
        grade = BAD if likely[0].w > beyond_chance(solution) else DOUBTFUL
        headline = f"{are_suspect}{':' if len(suspects) == 1 else '. Most likely'} {tell(network, likely[0])}"
    elif len(suspects) and explained:
        grade, headline = BAD, f"{are_suspect}, but the cause named above explains the misfit better than a blunder."
    elif len(suspects):
        grade, expected = GOOD, options.alpha * stats.checked.sum()
        many = f"{counted(len(suspects), 'observation')} {'is' if len(suspects) == 1 else 'are'}"
        headline = f"{many} just past the limit, where chance alone gives about {expected:,.0f}."
    else:
        grade, headline = GOOD, f"No {'other ' * bool(rejected)}observation is suspect."
    if rejected:
        headline = f"{counted(len(rejected), 'blunder')} {'was' if len(rejected) == 1 else 'were'} rejected. {headline}"
        grade = DOUBTFUL if grade == GOOD and any(len(blunder.twins) for blunder in rejected) else grade
    return Section(
        "Blunders",
        Verdict(grade, headline, tuple(details)),
        {"suspects": _suspect_table(network, stats, observations, rejected + likely, suspects)},
    )


def _suspect_table(
    network: Network, stats: Statistics, observations: Table, blunders: list[Blunder], suspects: Ints
) -> Table:
    named = np.concatenate([np.zeros(0, int), *(blunder.rows for blunder in blunders)])
    rest = np.setdiff1d(suspects, named)
    rest = rest[np.argsort(-np.nan_to_num(np.abs(observations["w"][rest])), kind="stable")]
    rows = np.append(named, rest)
    own = -stats.pull[rest] / np.where(stats.checked[rest], stats.sensitivity[rest], np.nan)
    twins = [
        listing([network.describe(twin) for twin in blunder.twins[:50]], 5) or None
        for blunder in blunders
        for _ in blunder.rows
    ]
    return {
        "rank": np.arange(len(rows)) + 1,
        "observation": rows,
        **naming_columns(network, rows),
        "w": observations["w"][rows],
        "size": np.concatenate([*(blunder.size for blunder in blunders), own]) / small_units(network)[rows],
        "status": observations["status"][rows],
        "likely": np.arange(len(rows)) < len(named),
        "inseparable": texts(twins + [None] * len(rest)),
        "source_id": observations["source_id"][rows],
    }


def reliability_section(network: Network, observations: Table) -> Section:
    k, external, reach = observations["k"], observations["external"], observations["mdb_shift"]
    tested = np.isfinite(k)
    unchecked = np.flatnonzero(tested & np.isnan(external))
    weak = int((external > EXTERNAL_LIMIT).sum())
    details = [
        f"Of {counted(int(tested.sum()), 'observation')}, {(k <= K_LIMIT).sum():,} meet k ≤ {K_LIMIT}, "
        f"{(k <= K_UTMOST).sum():,} meet k ≤ {K_UTMOST}, and {(external <= EXTERNAL_LIMIT).sum():,} have an external "
        f"reliability within {EXTERNAL_LIMIT:g}."
    ]
    if np.isfinite(reach).any():
        worst = int(np.nanargmax(reach))
        details.append(
            f"An undetected blunder could move a station by up to {metres(reach[worst])}: one in the "
            f"{network.describe(worst)}."
        )
    if len(unchecked):
        grade = DOUBTFUL
        headline = (
            f"Nothing checks {counted(len(unchecked), 'observation')}, so a blunder of any size could hide there."
        )
        named = [f"the {network.describe(row)}" for row in unchecked[:4]] + ["others"] * (len(unchecked) > 4)
        details.append(f"Unchecked are {listing(named)}.")
    elif weak:
        grade, headline = DOUBTFUL, f"The network is weak at {counted(weak, 'observation')}, which others barely check."
    elif not tested.any():
        grade, headline = DOUBTFUL, "Every observation is held, so none is checked."
    else:
        grade, headline = GOOD, "Every observation is checked by others."
    return Section("Reliability", Verdict(grade, headline, tuple(details)))


def precision_section(stations: Table, lines: Table, summary: Summary) -> Section:
    level, details, grade = f"{summary.confidence * 100:g}%", [], GOOD
    for name, factor, where, words in (
        ("ell_a", summary.ellipse_factor, "plan", level),
        ("sd_h", 1.0, "height", "one sigma"),
    ):
        if (stations[name] > 0).any():
            worst = int(np.nanargmax(stations[name]))
            details.append(
                f"The weakest station in {where} is {stations['id'][worst]}, with "
                f"{metres(stations[name][worst] * factor)} at {words}."
            )
    details = [" ".join(details)] * bool(details)
    if np.isfinite(lines["precision"]).any():
        worst = int(np.nanargmin(lines["precision"]))
        details.append(
            f"The weakest line is {lines['from'][worst]} to {lines['to'][worst]}, with "
            f"1 : {lines['precision'][worst]:,.0f} at one sigma."
        )
    if tested := int(np.isfinite(lines["tolerance"]).sum()):
        failed = int((lines["test"] == "fail").sum())
        grade = BAD if failed else GOOD
        details.insert(0, f"The tolerance at {level} is met by {tested - failed:,} of {counted(tested, 'line')}.")
    headline, *rest = details or ["No station has a standard deviation above zero."]
    return Section("Precision", Verdict(grade, headline, tuple(rest)))


def weight_section(solution: Solution, stats: Statistics, given: Floats) -> Section:
    """`given` are the sigmas before any were rescaled."""
    survey, network = solution.survey, solution.survey.network
    names, group = groups_of(survey)
    squares, redundancy = group_sums(solution, stats, group, len(names))
    count = np.bincount(group, survey.weighted, len(names))
    shown = np.flatnonzero(count)

    def rms(values: Floats) -> Floats:
        return np.sqrt(np.bincount(group, np.where(survey.weighted, values, 0) ** 2, len(names))[shown] / count[shown])

    unit = small_units(network)
    before, used = rms(given / unit), rms(network.observations.sigma / unit)
    spare = np.where(redundancy[shown] >= LEAST_REDUNDANCY, redundancy[shown], np.nan)
    sigma0, uncertainty = np.sqrt(squares[shown].clip(0) / spare), 1 / np.sqrt(2 * spare)
    angular = rms(network.observations.having("angular"))
    factor = sigma0 * used / before
    table = {
        "group": names[shown],
        "observations": count[shown].astype(int),
        "redundancy": redundancy[shown],
        "sigma0": sigma0,
        "sigma_given": before,
        "sigma_used": used,
        "sigma_suggested": before * factor,
        "unit": texts(["m", "cc" if network.angle_unit == "gon" else "arc-seconds", None])[
            np.select([angular == 0, angular == 1], [0, 1], 2)
        ],
        "factor": factor,
        "sd_factor": factor * uncertainty,
    }
    if survey.options.weighting != "given":
        method = "Variance components" if survey.options.weighting == "components" else "The unit variance method"
        changes = [f"{name} by {ratio:.2f}" for name, ratio in zip(names[shown], used / before)]
        verdict = Verdict(
            GOOD,
            f"{method} rescaled the sigmas: {listing(changes)}.",
            ("Sigmas taken from the data make the global test pass by design.",),
        )
    elif (off := np.abs(np.log(np.maximum(sigma0, 1e-9))) > np.maximum(3 * uncertainty, 0.1)).any():
        changes = [
            f"{ratio:.2g} times as large for the group '{name}'" for name, ratio in zip(names[shown][off], factor[off])
        ]
        verdict = Verdict(
            DOUBTFUL,
            f"The residuals suggest sigmas {listing(changes)}.",
            ("Clear any blunders first; variance components then estimate each group's sigmas.",),
        )
    else:
        verdict = Verdict(GOOD, "The residuals do not contradict the sigmas of any group.")
    return Section("Weights", verdict, {"weights": table})
