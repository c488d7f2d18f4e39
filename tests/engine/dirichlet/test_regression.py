import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

import engine as bl
from engine.dirichlet.linear import pairs

CARS = bl.load_example("cars").frame
AT = {"speed": 20}
METHODS = ("exact", "hjort", "vague", "least_squares", "rubin", "efron")


def cars(**options):
    return bl.regression(CARS, "dist", ["speed"], **{"rng": 1, **options})


def textbook(frame=CARS):
    x, y = np.column_stack([np.ones(len(frame)), frame["speed"]]), frame["dist"].to_numpy(dtype=float)
    inverse = np.linalg.inv(x.T @ x)
    beta = inverse @ x.T @ y
    return x, y, beta, np.sqrt(np.sum((y - x @ beta) ** 2) / (len(y) - 2)), inverse


def assert_interval(draws, expected, level=0.9):
    found = draws.interval(level)
    assert found.low == pytest.approx(expected[0], abs=4 * found.low_error + 1e-6)
    assert found.high == pytest.approx(expected[1], abs=4 * found.high_error + 1e-6)


def assert_same_law(draws, reference):
    assert stats.ks_2samp(draws.values.round(9), np.round(reference, 9)).pvalue > 0.001


@pytest.mark.parametrize("method", METHODS[:4])
def test_the_vague_prior_gives_the_t_and_chi_square_intervals(method):
    fit, line = cars(method=method, a=7, draws=40_000), stats.linregress(CARS["speed"], CARS["dist"])
    slope = stats.t(48, line.slope, line.stderr).interval(0.9)
    assert slope == pytest.approx((3.236, 4.629), abs=5e-4)
    assert_interval(fit.coefficients["speed"], slope)
    assert_interval(fit.coefficients["intercept"], stats.t(48, line.intercept, line.intercept_stderr).interval(0.9))
    assert_interval(fit.sigma, textbook()[3] * np.sqrt(48 / stats.chi2(48).ppf([0.95, 0.05])))


@pytest.mark.parametrize("method", ["exact", "hjort", "least_squares"])
def test_a_large_a_gives_the_normal_model(method):
    fit, (_, _, beta, s, inverse) = cars(method=method, a=1e6, draws=20_000), textbook()
    row = np.array([1, 20])
    h = np.sqrt(row @ inverse @ row)
    for p, decile in fit.deciles(AT).items():
        assert_interval(decile, row @ beta + s * h * stats.nct(48, special.ndtri(p) / h).ppf([0.05, 0.95]))
    # P(Y ≤ y) is above p exactly when the p-quantile is below y.
    chance = fit.probability(70, AT)
    for p in (0.6, 0.7, 0.8):
        expected = stats.nct(48, special.ndtri(p) / h).cdf((70 - row @ beta) / (s * h))
        assert chance.prob_above(p) == pytest.approx(expected, abs=4 * chance.prob_above_error(p))


@pytest.mark.slow
def test_a_large_a_gives_the_normal_absolute_deviation():
    ends = textbook()[3] * np.sqrt(2 / np.pi * 48 / stats.chi2(48).ppf([0.95, 0.05]))
    assert_interval(cars(a=1e6, draws=4000).absolute_deviation(), ends)
    assert_interval(cars(method="least_squares").absolute_deviation(), ends)


def plain_draws(frame, method, a, count):
    """Section 7 as written, one draw at a time."""
    rng, (x, y, beta_hat, s, inverse), n = np.random.default_rng(7), textbook(frame), len(frame)
    root = np.linalg.cholesky(inverse)
    for _ in range(count):
        sigma = s * np.sqrt((n - 2) / rng.chisquare(n - 2))
        beta = beta_hat + sigma * root @ rng.standard_normal(2)
        own = (y - x @ beta) / sigma
        if method == "exact":
            cuts = rng.beta(1, n + a, 400)
            weights = cuts * np.cumprod(np.r_[1, 1 - cuts[:-1]])
        else:
            weights = np.r_[np.ones(n + int(a)), a % 1]
        new = rng.random(weights.size) < a / (a + n)
        points = np.sort(np.where(new, rng.standard_normal(weights.size), rng.choice(own, weights.size)))
        points, weights, line = sigma * points, rng.permutation(weights) / weights.sum(), beta @ [1, 20]
        running = np.cumsum(weights)
        quantiles = [points[np.searchsorted(running, [p - 1e-12, p + 1e-12])].mean() + line for p in (0.1, 0.5, 0.8)]
        yield line + weights @ points, weights @ abs(points), weights[line + points <= 45].sum(), *quantiles


@pytest.mark.parametrize(("method", "a"), [("exact", 0), ("exact", 6), ("hjort", 0), ("hjort", 10), ("hjort", 2.5)])
@pytest.mark.parametrize("offset", [0, 1e9])
def test_quick_paths_have_the_law_of_the_plain_scheme(method, a, offset):
    frame = CARS.iloc[2::5]
    fit = bl.regression(frame + offset, "dist", ["speed"], method=method, a=a, rng=1)
    at = {"speed": 20 + offset}
    mean, deviation, chance, *quantiles = np.array(list(plain_draws(frame, method, a, 3000))).T
    assert_same_law(fit.mean_response(at), mean + offset)
    assert_same_law(fit.absolute_deviation(), deviation)
    assert_same_law(fit.probability(45 + offset, at), chance)
    for p, reference in zip((0.1, 0.5, 0.8), quantiles, strict=True):
        assert_same_law(fit.deciles(at)[p], reference + offset)


def test_the_vague_scheme_is_hjorts_bootstrap_without_a_prior():
    vague = cars(method="vague", a=50, prior=bl.NormalInverseGamma(1, 9), draws=100).quantile(0.9, AT)
    assert np.array_equal(vague.values, cars(method="hjort", draws=100).quantile(0.9, AT).values)


@pytest.mark.parametrize("guesses", [{}, {"speed": (2, 0.5)}, {"intercept": (0, 3), "speed": (2, 0.5)}])
def test_normal_inverse_gamma_matches_the_conjugate_formulas(guesses):
    (x, y, *_), sigma, df = textbook(), 10, 6
    mean, sd = np.array([guesses.get(name, (0, np.inf)) for name in ("intercept", "speed")]).T
    precision = np.diag((sigma / sd) ** 2)
    inverse = np.linalg.inv(precision + x.T @ x)
    beta = inverse @ (precision @ mean + x.T @ y)
    total = df + 48 + len(guesses)
    squares = df * sigma**2 + np.sum((y - x @ beta) ** 2) + (beta - mean) @ precision @ (beta - mean)
    fit = cars(prior=bl.NormalInverseGamma(sigma, df, guesses), draws=100_000)
    for j, draws in enumerate(fit.coefficients.values()):
        assert_interval(draws, stats.t(total, beta[j], np.sqrt(squares / total * inverse[j, j])).interval(0.9))
    assert_interval(fit.sigma, np.sqrt(stats.invgamma(total / 2, scale=squares / 2).interval(0.9)))


@pytest.mark.parametrize("method", ["rubin", "efron"])
@pytest.mark.parametrize("offset", [0, 1e9])
def test_pairs_bootstraps_match_a_loop_of_weighted_fits(method, offset):
    rng, (x, y, *_) = np.random.default_rng(5), textbook()
    weights = 50 * rng.dirichlet(np.ones(50), 3000) if method == "rubin" else rng.multinomial(50, [0.02] * 50, 3000)
    fits = [np.linalg.lstsq(x * root[:, None], y * root) for root in np.sqrt(weights)]
    fit = bl.regression(CARS + offset, "dist", ["speed"], method=method, rng=1)
    assert_same_law(fit.coefficients["speed"], [beta[1] for beta, *_ in fits])
    assert_same_law(fit.sigma, [np.sqrt(squares[0] / 48) for _, squares, *_ in fits])
    assert_same_law(fit.mean_response({"speed": 20 + offset}), [beta @ [1, 20] + offset for beta, *_ in fits])


def test_the_path_for_large_data_gives_the_same_fits(monkeypatch):
    small = cars(method="rubin", draws=50).sigma.values
    monkeypatch.setattr(pairs, "_MOST_PRODUCTS", 0)
    monkeypatch.setattr(pairs, "CHUNK_CELLS", 40)
    assert cars(method="rubin", draws=50).sigma.values == pytest.approx(small)


def test_acceleration_matches_refitting_without_each_row():
    slopes = np.array([textbook(CARS.drop(i))[2][1] for i in CARS.index])
    gaps = slopes.mean() - slopes
    expected = np.sum(gaps**3) / (6 * np.sum(gaps**2) ** 1.5)
    assert cars(method="efron", draws=10).coefficients["speed"].acceleration == pytest.approx(expected)


def test_only_the_pairs_bootstraps_see_unequal_variance():
    rng = np.random.default_rng(0)
    speed = rng.normal(size=500)
    frame = pd.DataFrame({"speed": speed, "dist": speed + speed * rng.normal(size=500)})
    x, y, beta, _, inverse = textbook(frame)
    sandwich = np.sqrt((inverse @ (x.T * (y - x @ beta) ** 2) @ x @ inverse)[1, 1])
    sd = {m: bl.regression(frame, "dist", ["speed"], method=m, rng=1).coefficients["speed"].sd for m in METHODS}
    assert (sd["rubin"], sd["efron"]) == pytest.approx((sandwich, sandwich), rel=0.05)
    assert sd["exact"] < 0.75 * sandwich


def test_a_dummy_with_a_single_one_loses_efrons_resamples_and_none_of_rubins():
    frame = pd.DataFrame({"y": [3, 1, 4, 1, 5, 9, 2, 6, 5, 8], "dummy": [0] * 9 + [1]})
    efron, rubin = (bl.regression(frame, "y", ["dummy"], method=m, rng=1) for m in ("efron", "rubin"))
    lost = efron.coefficients["dummy"].undefined_share
    assert lost == pytest.approx(0.9**10, abs=4 * np.sqrt(0.35 * 0.65 / 10_000))
    assert f"{100 * lost:.3g}% of Efron's resamples can't be fitted" in efron.notes[0]
    assert np.isfinite(efron.coefficients["dummy"].interval(0.9, "bca")).all()
    assert rubin.coefficients["dummy"].undefined_share == 0
    assert "too narrow" in rubin.notes[0]


def test_categories_and_blanks():
    frame = pd.DataFrame({"y": [1, 2, 4, 6, 9, 11, 5], "g": [*"AABBCC", None], "code": [1, 1, 2, 2, 3, 3, 3]})
    fit = bl.regression(frame, "y", ["g"], reference={"g": "B"}, draws=10)
    estimates = {name: draws.estimate for name, draws in fit.coefficients.items()}
    assert estimates == pytest.approx({"intercept": 5, "g: A vs B": -3.5, "g: C vs B": 5})
    assert fit.notes == ("1 of 7 rows left out: g is missing.",)
    assert fit.mean_response({"g": "C"}).estimate == pytest.approx(10)
    coded = bl.regression(frame, "y", ["code"], categorical=["code"], draws=10)
    assert list(coded.coefficients) == ["intercept", "code: 2 vs 1", "code: 3 vs 1"]


@pytest.mark.parametrize("copies", [1, 50])
def test_residual_density_is_equation_7_4(copies):
    frame = pd.concat([CARS] * copies) + np.random.default_rng(0).normal(size=(50 * copies, 2))
    x, y, beta, s, inverse = textbook(frame)
    found = bl.regression(frame, "dist", ["speed"], a=10, draws=2).residual_density()
    kernels = stats.norm((y - x @ beta) / s, np.sqrt(np.einsum("ij,jk,ik->i", x, inverse, x)))
    expected = (10 * stats.norm.pdf(found.grid) + kernels.pdf(found.grid[:, None]).sum(axis=1)) / (10 + len(y))
    assert found.density == pytest.approx(expected, abs=1e-9 if copies == 1 else 0.01)
    assert integrate.trapezoid(found.density, found.grid) == pytest.approx(1, abs=1e-3)


def test_curves_agree_with_the_quantities():
    fit = bl.regression(bl.load_example("teeth"), "length", ["dose", "supplement"], a=5, draws=1000, rng=1)
    along = fit.curves("dose", {"supplement": "ascorbic acid"})
    deciles = fit.deciles({"dose": 2, "supplement": "ascorbic acid"})
    assert along.deciles[:, 1] == pytest.approx([draws.median for draws in deciles.values()])
    assert np.polyval(np.polyfit(along.x, along.y, 1), along.grid) == pytest.approx(along.least_squares)
    groups = fit.curves("supplement")
    assert groups.grid == ["ascorbic acid", "orange juice"]
    assert [groups.y[groups.x == i].mean() for i in (0, 1)] == pytest.approx(groups.least_squares)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.sampled_from(["exact", "hjort"]), st.sampled_from([0, 1e-4, 0.5, 3, 80.5]), st.integers(-500, 500))
def test_deciles_ascend_and_probabilities_are_shares(method, a, y):
    fit = cars(method=method, a=a, draws=300)
    deciles = np.array([draws.values for draws in fit.deciles(AT).values()])
    assert np.all(np.diff(deciles, axis=0) >= 0)
    chance = fit.probability(y, AT).values
    assert np.all((chance >= 0) & (chance <= 1))


@pytest.mark.parametrize("method", ["exact", "hjort", "efron"])
def test_threads_do_not_change_the_numbers(method):
    def run(count):
        with bl.threads(count):
            return cars(method=method, a=3).mean_response(AT).values

    assert np.array_equal(run(1), run(3))


@pytest.mark.parametrize("method", METHODS)
def test_three_rows_give_finite_summaries_and_a_note(method):
    fit = bl.regression({"x": [1, 2, 4], "y": [1, 3, 4]}, "y", ["x"], method=method, draws=500, rng=1)
    assert np.isfinite([(d.mean, d.sd, *d.interval()) for d in (fit.sigma, *fit.coefficients.values())]).all()
    assert any("3 rows for 2 coefficients" in note for note in fit.notes)


def test_extrapolation_is_noted():
    assert "outside the data" in cars(draws=10).quantile(0.5, {"speed": 90}).notes[0]


@pytest.mark.parametrize(
    ("frame", "covariates", "message"),
    [
        (CARS.assign(kmh=CARS["speed"] * 1.609), ["speed", "kmh"], "“kmh” is redundant: it is collinear with “speed”"),
        (CARS.assign(one=1), ["speed", "one"], "“one” is constant"),
        ({"dist": [1, 5], "a": [1, 2], "b": [3, 1], "c": [0, 7]}, ["a", "b", "c"], "more coefficients than 2 rows"),
        ({"dist": [1, 5], "a": [1, 2]}, ["a"], "2 coefficients, with the intercept, and only 2 rows"),
        (CARS.assign(dist=0.1 * CARS["speed"] + 3), ["speed"], "The fit is perfect"),
        (CARS.assign(dist=0.1 * CARS["speed"] + 1e9), ["speed"], "The fit is perfect"),
        (CARS.assign(dist=4), ["speed"], "“dist” is constant"),
    ],
)
def test_bad_data_name_the_cause(frame, covariates, message):
    with pytest.raises(bl.InputError, match=message):
        bl.regression(frame, "dist", covariates)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cars(a=-1), "0 or more"),
        (lambda: cars(prior=bl.NormalInverseGamma(1, 1, {"sped": (0, 1)})), "no coefficient “sped”"),
        (lambda: bl.NormalInverseGamma(1, 1, {"speed": (0, 0)}), "prior sd of “speed” must be above 0"),
        (lambda: cars(method="rubin", draws=10).deciles(), "this method doesn't assume"),
        (lambda: cars(draws=10).probability(3, {"sped": 1}), "not one of the covariates"),
    ],
)
def test_bad_settings_name_the_cause(call, message):
    with pytest.raises(bl.InputError, match=message):
        call()
