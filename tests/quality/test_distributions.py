import pytest
from scipy import stats

from netadjust import Options
from netadjust.adjust.quality import distributions
from netadjust.adjust.quality.significance import critical_value, noncentrality

PROBABILITIES = (1e-6, 0.025, 0.3, 0.8, 0.95, 0.999, 1 - 1e-7)


@pytest.mark.parametrize("probability", PROBABILITIES)
def test_normal(probability):
    assert distributions.normal_quantile(probability) == pytest.approx(stats.norm.ppf(probability), rel=1e-9)


@pytest.mark.parametrize("dof", [1, 2, 3, 17, 742, 600_000, 6_000_000])
@pytest.mark.parametrize("probability", PROBABILITIES[1:-1])
def test_chi_square_and_f(probability, dof):
    assert distributions.chi_square_quantile(probability, dof) == pytest.approx(
        stats.chi2.ppf(probability, dof), rel=1e-8
    )
    for dimensions in (1, 2, 3):
        theirs = dimensions * stats.f.ppf(probability, dimensions, dof)
        assert distributions.region_limit(probability, dimensions, dof) == pytest.approx(theirs, rel=1e-5)


@pytest.mark.parametrize("dof", [2, 5, 40, 2001, 2003, 100_000])
def test_popes_tau_follows_from_students_t(dof):
    t = stats.t.isf(0.0005, dof - 1)
    assert critical_value(Options(outlier_test="tau"), 1, dof) == pytest.approx(t * (dof / (dof - 1 + t**2)) ** 0.5)


def test_baardas_noncentrality():
    assert noncentrality(Options()) == pytest.approx(4.13, abs=0.005)
    assert noncentrality(Options(alpha=0.05, power=0.9)) == pytest.approx(3.24, abs=0.005)


@pytest.mark.parametrize("dof", [1500, 2004, 18_000, 6_000_000])
@pytest.mark.parametrize("alpha", [0.05, 0.001, 1e-6])
def test_tau_for_a_vector_follows_from_the_beta_distribution(alpha, dof):
    theirs = (dof * stats.beta.isf(alpha, 1.5, (dof - 3) / 2)) ** 0.5
    assert critical_value(Options(outlier_test="tau", alpha=alpha), 3, dof) == pytest.approx(theirs, rel=1e-9)
