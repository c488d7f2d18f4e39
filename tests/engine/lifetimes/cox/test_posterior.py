"""Cox regression against Kim and Lee's Table 2, lifelines, quadrature and the paper's own chain."""

import numpy as np
import pandas as pd
import pytest
from lifelines import CoxPHFitter
from lifelines.statistics import proportional_hazard_test
from scipy import integrate, special, stats

import engine as bl
from engine.lifetimes import grid
from engine.lifetimes.cox.jumps import Jumps

LEUKEMIA = bl.load_example("leukemia").frame.assign(rx=lambda frame: (frame["treatment"] == "placebo") * 1.0)
ROSSI = {"time": "week", "event": "arrest", "covariates": ["fin", "age", "race", "wexp", "mar", "paro", "prio"]}
LUNG = {"time": "days", "event": "status", "covariates": ["age", "sex", "ecog"]}
BAYESIAN = ["poisson", "binomial", "beta_process", "weird"]


def hazard_prior(k):
    return bl.BetaProcessPrior(bl.decaying_c(k, 0.05), stats.expon(scale=20))


def leukemia(method, k=10, frame=LEUKEMIA, covariates=("rx",), **options):
    options = {"method": method, "prior": hazard_prior(k), "rng": 1} | options
    return bl.cox(frame, time="weeks", event="relapse", covariates=covariates, **options)


@pytest.mark.parametrize(
    ("method", "k", "row"),
    [
        ("poisson", 0, (1.541, 0.872, 2.246)),
        ("binomial", 0, (1.710, 1.021, 2.444)),
        ("beta_process", 0.1, (1.709, 1.021, 2.443)),
        ("beta_process", 1, (1.707, 1.021, 2.436)),
        ("beta_process", 10, (1.682, 1.008, 2.385)),
        ("breslow", 0, (1.509, 0.836, 2.183)),
        ("efron", 0, (1.572, 0.894, 2.250)),
    ],
)
def test_table_2_to_the_last_digit(method, k, row):
    beta = leukemia(method, k).coefficients["rx"]
    assert (beta.mean, *beta.interval(0.9)) == pytest.approx(row, abs=6e-4)


@pytest.mark.parametrize(("shift", "mean"), [(0, 1.67), (-0.5, 1.71), (-1, 1.91)])
def test_as_entered_the_binomial_form_depends_on_the_zero(shift, mean):
    fit = leukemia("binomial", frame=LEUKEMIA.assign(rx=LEUKEMIA["rx"] + shift), coding="as_entered")
    assert fit.coefficients["rx"].mean == pytest.approx(mean, abs=0.006)


def test_breslow_and_efron_with_ties():
    frame = {"t": [1, 1, 1, 2, 2, 3, 3, 4], "e": [1, 1, 1, 1, 1, 1, 0, 1], "x": [1, 1, 0, 1, 0, 1, 0, 0]}
    for method, estimate in (("breslow", 0.95538), ("efron", 1.02391)):
        fit = bl.cox(frame, time="t", event="e", covariates=["x"], method=method)
        assert (fit.method, fit.coefficients["x"].estimate) == (method, pytest.approx(estimate, abs=1e-5))


def test_efron_and_the_check_of_proportional_hazards_are_those_of_lifelines():
    frame = bl.load_example("rossi").frame
    ours, theirs = bl.cox(frame, **ROSSI, method="efron"), CoxPHFitter().fit(frame, "week", "arrest")
    test = proportional_hazard_test(theirs, frame, time_transform=lambda t, e, _: t.where(e == 1).rank()).summary
    check = ours.proportional_hazards()
    for name, beta in ours.coefficients.items():
        assert (beta.mean, beta.sd) == pytest.approx((theirs.params_[name], theirs.standard_errors_[name]), abs=1e-4)
        assert ours.hazard_ratios[name].interval() == pytest.approx(
            np.exp(theirs.confidence_intervals_.loc[name]), 1e-3
        )
        assert check.table.loc[name, "p"] == pytest.approx(test.loc[name, "p"], rel=0.001)
    assert "“age” and “wexp”" in check.verdict


JUMPS = [
    (400, [1.3]),
    (12, [2.0]),
    (300, [0.5, 1, 2, 4]),
    (0.02, [0.01]),
    (3, [0.4, 2.5]),
    (1e-3, [50, 80, 3]),
    (40, [0.3, 2.2] * 60),
    (0.7, [1.5] * 100),
]


@pytest.mark.parametrize(("spared", "risks"), JUMPS)
def test_a_jump_against_its_density_on_a_fine_grid(spared, risks):
    u = np.linspace(-30, 12, 40_001)
    y = np.exp(u)
    logs = u - spared * y - np.log(-np.expm1(-y)) + np.log(-np.expm1(-np.outer(y, risks))).sum(axis=1)
    shares, size = special.softmax(logs), 4000
    jumps = Jumps(np.full((size, 1), float(spared)), np.tile(np.log(risks), (size, 1)), np.array([len(risks)]))
    assert jumps.log_integrals()[0, 0] == pytest.approx(special.logsumexp(logs) + np.log(u[1] - u[0]), abs=2e-4)
    shape, scale, draws = jumps.gamma_fit(np.random.default_rng(1))
    assert np.mean(shape * scale) == pytest.approx(shares @ y, rel=1e-3)
    assert np.mean(shape * scale**2) == pytest.approx(shares @ (y - shares @ y) ** 2, rel=5e-3)
    assert stats.kstest(draws[:, 0], lambda value: np.interp(value, y, np.cumsum(shares))).pvalue > 1e-4


def test_without_ties_a_factor_is_a_difference_of_digammas():
    spared, risks = np.meshgrid(np.geomspace(1e-3, 1e4, 30), np.geomspace(1e-3, 1e4, 30))
    ours = Jumps(spared, np.log(risks), np.ones(30, int)).log_integrals()
    np.testing.assert_allclose(ours, np.log(special.psi(spared + risks) - special.psi(spared)), atol=2e-4)


def plain_log_posterior(beta, z, poisson):
    time, event, risks = LEUKEMIA["weeks"].to_numpy(), LEUKEMIA["relapse"].to_numpy() == 1, np.exp(beta @ z.T)
    total, y = 0, np.exp(np.linspace(-14, 4, 90))[:, None]
    for t in np.unique(time[event]):
        failing = (time == t) & event
        if poisson:
            total += np.log(risks[:, failing]).sum(1) - failing.sum() * np.log(risks[:, time >= t].sum(1))
        else:
            heights = np.exp(-y * risks[:, (time >= t) & ~failing].sum(1)) * y / -np.expm1(-y)
            total += np.log((heights * np.prod(-np.expm1(-y[..., None] * risks[:, failing]), axis=2)).sum(0))
    return total


@pytest.mark.parametrize(("method", "sd"), [("poisson", None), ("binomial", None), ("binomial", 0.5)])
def test_importance_draws_against_a_grid_in_two_coefficients(method, sd):
    z = LEUKEMIA[["rx", "log_wbc"]].to_numpy()
    beta = np.stack(np.meshgrid(*[np.linspace(-1, 4.5, 45)] * 2), axis=-1).reshape(-1, 2)
    prior = stats.norm(0.2, sd).logpdf(beta).sum(1) if sd else 0
    shares = special.softmax(plain_log_posterior(beta, z - z.mean(0), method == "poisson") + prior)
    fit = leukemia(method, covariates=["rx", "log_wbc"], prior_sd=sd, prior_mean=0.2, draws=8000)
    for column, ours in zip(beta.T, fit.coefficients.values(), strict=True):
        assert abs(ours.mean - shares @ column) < 4 * ours.mean_error
        assert abs(ours.sd - np.sqrt(shares @ (column - shares @ column) ** 2)) < 4 * ours.sd_error


@pytest.mark.parametrize("method", BAYESIAN)
@pytest.mark.parametrize(("example", "roles", "median"), [("rossi", ROSSI, 100), ("lung", LUNG, 300)])
def test_effective_size_at_the_default_settings(example, roles, median, method):
    prior = bl.BetaProcessPrior(10, bl.lifetime_guess("exponential", median))
    fit = bl.cox(bl.load_example(example), **roles, method=method, prior=prior, rng=1)
    assert fit.health.good and not fit.improper and fit.verdict.startswith("The weights are good")
    assert min(beta.effective_size for beta in fit.coefficients.values()) > 1000


@pytest.mark.parametrize("method", [*BAYESIAN, "breslow", "efron"])
def test_rescaling_or_shifting_a_covariate_only_rescales_its_coefficient(method):
    moved = LEUKEMIA.assign(log_wbc=1e9 + 1000 * LEUKEMIA["log_wbc"])
    plain, other = (
        leukemia(method, frame=frame, covariates=["rx", "log_wbc"], draws=500) for frame in (LEUKEMIA, moved)
    )
    np.testing.assert_allclose(other.coefficients["rx"].values, plain.coefficients["rx"].values, atol=1e-5)
    assert 1000 * other.coefficients["log_wbc"].mean == pytest.approx(plain.coefficients["log_wbc"].mean, abs=1e-5)
    if method in BAYESIAN:
        one = plain.curves({"log_wbc": 3}, draws=200, rng=1).at(10).values
        np.testing.assert_allclose(
            other.curves({"log_wbc": 1e9 + 3000}, draws=200, rng=1).at(10).values, one, atol=1e-4
        )


@pytest.mark.parametrize("method", [*BAYESIAN, "breslow", "efron"])
def test_changing_the_reference_mirrors_the_coefficient(method):
    plain = leukemia(method).coefficients["rx"]
    other = leukemia(method, covariates=["treatment"], reference={"treatment": "placebo"})
    assert other.coefficients["treatment: 6-MP vs placebo"].interval() == pytest.approx(-np.flip(plain.interval()))


def test_the_weights_do_not_depend_on_the_threads():
    def weights(count):
        with bl.threads(count):
            return bl.cox(bl.load_example("rossi"), **ROSSI, draws=600, rng=1).coefficients["age"].weights

    np.testing.assert_array_equal(weights(1), weights(3))


def plain_curve_moment(method, power, t=15.0, k=10):
    """E S(t)^power for the placebo arm, by quadrature over β and, given β, over each jump."""
    time, event, z = LEUKEMIA["weeks"].to_numpy(), LEUKEMIA["relapse"].to_numpy() == 1, LEUKEMIA["rx"].to_numpy() - 0.5
    posterior, prior = leukemia(method, k).coefficients["rx"].law, hazard_prior(k if method == "beta_process" else 0)
    betas = np.linspace(-0.5, 4, 46)
    risks, own = np.exp(np.outer(betas, z)), power * np.exp(betas / 2)
    y, given = np.exp(np.linspace(-14, 4, 90))[:, None], 1.0
    for end in np.unique(time[event & (time <= t)]):
        failing = (time == end) & event
        if method == "poisson":
            given *= (1 + own / risks[:, time >= end].sum(1)) ** -failing.sum()
            continue
        heights = np.exp(-y * (risks[:, (time >= end) & ~failing].sum(1) + prior.weight(end))) * y / -np.expm1(-y)
        heights *= np.prod(-np.expm1(-y[..., None] * risks[:, failing]), axis=2)
        given *= (heights * np.exp(-y * own)).sum(0) / heights.sum(0)
    for s in np.arange(0.05, t, 0.1):
        size = prior.weight(s) + risks[:, time >= s].sum(1)
        given *= np.exp(-prior.weight(s) * (special.psi(size + own) - special.psi(size)) * 0.005)
    return integrate.trapezoid(given * posterior.pdf(betas), betas)


@pytest.mark.parametrize("method", ["poisson", "binomial", "beta_process"])
def test_profile_curves_against_quadrature(method):
    ours = leukemia(method).curves({"rx": 1}, draws=12_000, rng=1).at(15)
    mean = plain_curve_moment(method, 1)
    assert abs(ours.mean - mean) < 4 * ours.mean_error
    assert abs(ours.sd - np.sqrt(plain_curve_moment(method, 2) - mean**2)) < 4 * ours.sd_error


@pytest.mark.parametrize("k", [0, 10])
def test_weird_jumps_match_the_first_two_moments_at_the_baseline(k):
    exact, weird = (leukemia(m, k).curves(draws=10_000, rng=1).at(15) for m in ("beta_process", "weird"))
    assert abs(weird.mean - exact.mean) < 4 * np.hypot(weird.mean_error, exact.mean_error)
    assert abs(weird.sd - exact.sd) < 4 * np.hypot(weird.sd_error, exact.sd_error)


@pytest.mark.parametrize(("method", "scheme"), [("binomial", "lo"), ("poisson", "poisson"), ("beta_process",) * 2])
def test_with_no_effect_the_curves_are_those_without_covariates(method, scheme):
    ours = leukemia(method, prior_sd=1e-6).curves({"rx": 1}, draws=4000, rng=1)
    plain = bl.survival(LEUKEMIA["weeks"], LEUKEMIA["relapse"], method=scheme, prior=hazard_prior(10), rng=2)
    for t in (8, 23, 40)[: 3 if method == "beta_process" else 2]:
        assert stats.ks_2samp(ours.at(t).values, plain.at(t).values).pvalue > 1e-4


@pytest.mark.slow
def test_merged_cells_agree_with_one_cell_for_each_event(monkeypatch):
    rng = np.random.default_rng(1)
    x = rng.normal(size=900)
    fit = bl.cox(pd.DataFrame({"x": x, "t": rng.exponential(np.exp(-x))}), time="t", covariates=["x"])
    merged = fit.curves({"x": 1}, draws=1500, rng=1).at(0.3).values
    monkeypatch.setattr(grid, "MOST_SINGLE_EVENTS", 10_000)
    assert stats.ks_2samp(merged, fit.curves({"x": 1}, draws=1500, rng=2).at(0.3).values).pvalue > 1e-4


def test_ties_are_heavy_where_the_forms_part():
    assert leukemia("poisson").ties.heavy and "Trust the binomial form" in leukemia("poisson").ties.verdict
    assert not bl.cox(bl.load_example("rossi"), **ROSSI, method="breslow").ties.heavy
