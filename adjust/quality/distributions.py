"""Quantiles of the test distributions, since a minimal QGIS has no scipy."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from typing import Callable


@lru_cache(maxsize=256)
def normal_quantile(probability: float) -> float:
    tail = min(probability, 1 - probability)
    return math.copysign(_root(lambda z: tail - math.erfc(z / math.sqrt(2)) / 2, 0, 40), probability - 0.5)


@lru_cache(maxsize=256)
def chi_square_quantile(probability: float, dof: float) -> float:
    reach = 10 * math.sqrt(2 * dof) + 80
    return 2 * _root(lambda x: _gamma(dof / 2, x) - probability, max(dof - reach, 0) / 2, (dof + reach) / 2)


@lru_cache(maxsize=256)
def beta_quantile(probability: float, a: float, b: float) -> float:
    if b > 1000 and a <= 1.5:  # Bol'shev's expansion is then good to eleven digits, and snooping asks at every step
        gamma, spread = chi_square_quantile(probability, 2 * a) / 2, b + (a - 1) / 2
        return -math.expm1(-gamma / spread * (1 + (a - 1) * (a + 1 + gamma) / (24 * spread**2)))
    return _root(lambda x: _beta(a, b, x) - probability, 0, 1.0)


def region_limit(probability: float, dimensions: int, dof: int | None) -> float:
    """The squared radius of a confidence region, in standard deviations.

    It is chi-square for a priori ones (`dof` None), and `dimensions` times F where sigma0 was estimated.
    """
    if dof is None:
        return chi_square_quantile(probability, dimensions)
    rest = beta_quantile(1 - probability, dof / 2, dimensions / 2)
    return dof * (1 - rest) / rest


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """By halving until the bracket is narrow, and then by false position (the Illinois rule)."""
    below, above, side = 0.0, 0.0, 0
    while high - low > 1e-14 * high and high > 1e-200:
        middle = (low + high) / 2
        if below and above and high - low < 0.02 * high:
            chord = (low * above - high * below) / (above - below)
            if not low < chord < high:
                return min(max(chord, low), high)
            middle = chord
        value = rising(middle)
        if value < 0:
            low, below, above, side = middle, value, above / (1 + (side < 0)), -1
        elif value > 0:
            high, above, below, side = middle, value, below / (1 + (side > 0)), 1
        else:
            return middle
    return (low + high) / 2


def _gamma(a: float, x: float) -> float:
    """The regularised lower incomplete gamma function (DLMF 8.7.1 and 8.9.2)."""
    front = math.exp(a * math.log(x) - x - math.lgamma(a))
    if x > a + 1:
        return 1 - front / _fraction(x + 1 - a, ((n * (a - n), x + 2 * n + 1 - a) for n in count(1)))
    total = term = 1 / a
    while term > 1e-17 * total:
        a += 1
        term *= x / a
        total += term
    return front * total


def _beta(a: float, b: float, x: float) -> float:
    """The regularised incomplete beta function (DLMF 8.17.22)."""
    if x > (a + 1) / (a + b + 2):
        return 1 - _beta(b, a, 1 - x) if x < 1 else 1.0

    def terms() -> Iterator[tuple[float, float]]:
        for m in count():
            yield -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)), 1.0
            yield (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2)), 1.0

    logarithm = a * math.log(x) + b * math.log1p(-x) + math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b)
    return math.exp(logarithm) / a / _fraction(1.0, terms())


def _fraction(start: float, terms: Iterator[tuple[float, float]]) -> float:
    """start + a1 / (b1 + a2 / (b2 + ...)) by Lentz's method."""
    value, upper, lower = start, start, 0.0
    for numerator, denominator in terms:
        upper = (denominator + numerator / upper) or 1e-300
        lower = 1 / ((denominator + numerator * lower) or 1e-300)
        value *= upper * lower
        if abs(upper * lower - 1) < 1e-15:
            break
    return value
