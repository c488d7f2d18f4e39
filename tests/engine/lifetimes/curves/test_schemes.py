"""The hazard schemes against reference values, closed forms and plain simulations."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lifelines import KaplanMeierFitter, NelsonAalenFitter
from lifelines.utils import median_survival_times, restricted_mean_survival_time
from scipy import integrate, stats

import engine as bl
from engine.lifetimes import grid
from engine.lifetimes.curves import random_curves
from engine.lifetimes.curves.one_group import METHODS, SCHEMES
from engine.lifetimes.schemes import binomial_share, matching_trials

ARM = bl.load_example("leukemia").where("treatment", "6-MP")
TIME, EVENT = ARM["weeks"].to_numpy(float), ARM["relapse"].to_numpy() == 1
GUESS = stats.expon(scale=20)
PRIOR = bl.BetaProcessPrior(c=lambda t: 10 * np.exp(-0.05 * t), base=GUESS)
EVENT_TIMES, DEATHS = np.unique(TIME[EVENT], return_counts=True)
RISK = (EVENT_TIMES[:, None] <= TIME).sum(axis=1)
ALPHA = 1e-4  # of each test of equal distributions


def arm(method, prior=PRIOR, draws=20_000):
    return bl.survival(TIME, EVENT, method=method, prior=prior, draws=draws, rng=1)


def assert_moments(draws, mean, sd, rounding=0.0):
    assert abs(draws.mean - mean) < 4 * draws.mean_error + rounding
    assert abs(draws.sd - sd) < 4 * draws.sd_error + rounding


def assert_same_law(ours, plain):
    assert stats.ks_2samp(ours.values.round(9), np.round(plain, 9)).pvalue > ALPHA


def kaplan_meier_at(t, time, event, weights=1):
    """Row by row, for samples in the rows of `time` and `event`."""
    values = []
    for times, events in zip(time, event, strict=True):
        ends = np.unique(times[events & (times <= t)])[:, None]
        values.append(np.prod(1 - (((times == ends) & events) * weights).sum(1) / ((times >= ends) * weights).sum(1)))
    return values


@pytest.mark.parametrize(
    ("method", "t", "mean", "sd"),
    [
        ("lo", 10, 0.7529, 0.0940),
        ("lo", 23, 0.4482, 0.1289),
        ("beta_process", 10, 0.7053, 0.0817),
        ("beta_process", 23, 0.4069, 0.0982),
        ("beta_process", 40, 0.2468, 0.1147),
    ],
)
def test_reference_values_for_the_6mp_arm(method, t, mean, sd):
    result = arm(method, draws=40_000).at(t)
    assert_moments(result, mean, sd, rounding=5e-5)
    assert result.estimate == pytest.approx(mean, abs=1e-4)


def test_without_a_prior_the_curve_ends_at_a_censored_last_time():
    for method in METHODS:
        result = arm(method, prior=None, draws=100)
        assert result.end == 35
        with pytest.raises(bl.InputError, match="past the data"):
            result.at(40)


@pytest.mark.parametrize(
    ("bayesian", "limit"), [("beta_process", "lo"), ("weird_bayes", "weird"), ("resample", "efron")]
)
def test_no_prior_weight_gives_the_scheme_without_a_prior(bayesian, limit):
    flat = arm(bayesian, bl.BetaProcessPrior(0, GUESS), 500)
    np.testing.assert_array_equal(flat.at(20).values, arm(limit, draws=500).at(20).values)


class TestDirichletCrossCheck:
    x, a, base = np.array([1.0, 2, 3, 4, 10]), 3, stats.lognorm(0.6, scale=5)

    @pytest.fixture
    def posterior(self):
        prior = bl.BetaProcessPrior(bl.dirichlet_c(self.a, self.base), self.base)
        return bl.survival(self.x, prior=prior, draws=20_000, rng=1)

    def mass_up_to(self, t):
        return self.a * self.base.cdf(t) + np.sum(self.x <= t)

    @pytest.mark.parametrize("t", [1, 2.7, 3.5, 7.3, 10])
    def test_survival_has_the_beta_law(self, posterior, t):
        law = stats.beta(8 - self.mass_up_to(t), self.mass_up_to(t))
        assert stats.kstest(posterior.at(t).values, law.cdf).pvalue > ALPHA

    def test_past_the_data(self, posterior):
        law = stats.beta(8 - self.mass_up_to(14), self.mass_up_to(14))
        assert_moments(posterior.at(14), law.mean(), law.std())

    @pytest.mark.parametrize(("p", "t"), [(0.5, 2.5), (0.5, 4), (0.5, 6.1), (0.9, 8), (0.9, 13)])
    def test_quantiles_have_the_exact_law(self, posterior, p, t):
        exact = stats.beta(8 - self.mass_up_to(t), self.mass_up_to(t)).sf(1 - p)
        quantile = posterior.quantile(p)
        assert abs(quantile.prob_above(t) - exact) < 4 * quantile.prob_above_error(t)

    def test_restricted_mean_has_the_moments_of_a_dirichlet_mean(self, posterior):
        def moment(k):
            guess = integrate.quad(lambda t: k * t ** (k - 1) * self.base.sf(t), 0, 12)[0]
            return (self.a * guess + np.sum(self.x**k)) / 8

        assert_moments(posterior.restricted_mean(12), moment(1), np.sqrt((moment(2) - moment(1) ** 2) / 9))


def fine_partition(prior, until, cells=460):
    """The parameters of (8.8) and (8.10) on a fine partition, with each event in a cell of its own."""
    edges = np.linspace(0, until, cells + 1)
    middle, ends = (edges[1:] + edges[:-1]) / 2, EVENT_TIMES[until >= EVENT_TIMES]
    size = np.r_[prior.weight(middle) + (middle[:, None] <= TIME).sum(1), prior.weight(ends) + RISK[: ends.size]]
    return np.r_[prior.weight(middle) * np.diff(prior.hazard(edges)), DEATHS[: ends.size]], size


def test_beta_process_against_a_fine_partition():
    prior = bl.BetaProcessPrior(bl.step_c([0, 12], [30, 2]), GUESS)
    ended, size = fine_partition(prior, 20.0)
    jumps = np.random.default_rng(2).beta(ended, size - ended, (6000, size.size))
    ours = arm("beta_process", prior)
    assert_same_law(ours.at(20), np.prod(1 - jumps, axis=1))
    assert_same_law(ours.hazard_at(20), jumps.sum(axis=1))


def test_weird_bayes_has_the_moments_of_its_binomial_increments():
    ended, size = fine_partition(PRIOR, 23.0, 4600)
    p = ended / size
    variance = p * (1 - p) * (size // 1 + (size % 1) ** 2) / size**2
    mean = np.prod(1 - p)
    assert_moments(arm("weird_bayes", draws=40_000).at(23), mean, np.sqrt(np.prod((1 - p) ** 2 + variance) - mean**2))


def test_the_doubt_past_the_data_does_not_leak_back_before_a_mass_censoring():
    time, event = np.r_[7.0, np.full(400, 20.3)], np.arange(401) == 0
    result = bl.survival(time, event, prior=bl.BetaProcessPrior(2, GUESS), draws=40_000, rng=1).at(20.3)
    first, second = (0.1 * (7 / (403 + k) + 13.3 / (402 + k)) for k in (0, 1))
    mean, square = np.exp(-first) * 402 / 403, np.exp(-first - second) * 402 / 404
    assert result.sd == pytest.approx(np.sqrt(square - mean**2), rel=0.04)
    assert_moments(result, mean, np.sqrt(square - mean**2))


def test_weird_bootstrap_against_plain_binomials():
    jumps = np.random.default_rng(2).binomial(RISK, DEATHS / RISK, (20_000, RISK.size)) / RISK
    assert_same_law(arm("weird").at(23), np.prod(1 - jumps, axis=1))
    assert_same_law(arm("weird").hazard_at(23), jumps.sum(axis=1))


def test_poisson_form_has_gamma_jumps_and_an_exponential_curve():
    result = arm("poisson")
    assert_moments(result.hazard_at(23), np.sum(DEATHS / RISK), np.sqrt(np.sum(DEATHS / RISK**2)))
    np.testing.assert_allclose(result.at(23).values, np.exp(-result.hazard_at(23).values))


def test_efron_against_resampled_cases():
    rows = np.random.default_rng(2).integers(21, size=(5000, 21))
    assert_same_law(arm("efron").at(22), kaplan_meier_at(22, TIME[rows], EVENT[rows]))


def test_resampling_against_lifetimes_paired_with_censoring_times():
    prior, rng = bl.BetaProcessPrior(8.5, GUESS), np.random.default_rng(2)
    fine = np.arange(1, 3601) / 100
    risk, deaths = (fine[:, None] <= TIME).sum(1), ((fine[:, None] == TIME) & EVENT).sum(1)
    bayes = 1 - np.cumprod(np.exp(-8.5 * 0.0005 / (8.5 + risk)) * (1 - deaths / (8.5 + risk)))
    left = 1 - np.cumprod(1 - ((fine[:, None] == TIME) & ~EVENT).sum(1) / np.maximum(risk - deaths, 1))
    lives, stays = (np.r_[fine, 99][np.searchsorted(cdf, rng.random((5000, 30)))] for cdf in (bayes, left))
    plain = kaplan_meier_at(22, np.minimum(lives, stays), lives <= stays, np.r_[np.ones(29), 0.5])
    result = arm("resample", prior)
    assert_same_law(result.at(22), plain)
    assert "weaker" in result.notes[0]


@pytest.mark.parametrize("size", [1.0, 1.4, 2.5, 17.3])
def test_fractional_trials_can_match_any_variance(size):
    shares = binomial_share(np.random.default_rng(1), matching_trials(np.array([1 / size])), 0.3, (100_000,))
    assert_moments(bl.Draws(shares), 0.3, np.sqrt(0.21 / size))
    assert 0 <= shares.min() <= shares.max() <= 1


def test_kaplan_meier_and_nelson_aalen_are_those_of_lifelines():
    lung = bl.load_example("lung")
    time, event = lung["days"], lung["status"] == "dead"
    ours = bl.survival(time, event, method="kaplan_meier")
    km = KaplanMeierFitter(alpha=0.1).fit(time, event)
    na = NelsonAalenFitter(alpha=0.1, nelson_aalen_smoothing=False).fit(time, event)
    assert ours.at(365).estimate == pytest.approx(km.predict(365))
    assert ours.at(365).interval(0.9) == pytest.approx(tuple(km.confidence_interval_.loc[:365].iloc[-1]))
    assert ours.hazard_at(365).interval(0.9) == pytest.approx(tuple(na.confidence_interval_.loc[:365].iloc[-1]))
    assert ours.median().estimate == km.median_survival_time_
    assert ours.median().interval(0.9) == tuple(median_survival_times(km.confidence_interval_).iloc[0])
    assert ours.restricted_mean(500).mean == pytest.approx(restricted_mean_survival_time(km, 500))
    picture = ours.picture(level=0.9)
    assert picture.pointwise.low[-1] == pytest.approx(km.confidence_interval_.iloc[-1, 0])


def test_restricted_mean_of_kaplan_meier_has_the_error_that_r_reports():
    # print(survfit(Surv(weeks, relapse) ~ 1), rmean = 23)
    result = arm("kaplan_meier").restricted_mean(23)
    assert (result.mean, result.sd) == pytest.approx((17.909, 1.553), abs=1e-3)


@pytest.mark.parametrize("method", SCHEMES)
def test_merged_cells_agree_with_one_cell_for_each_event(method, monkeypatch):
    rng = np.random.default_rng(3)
    life, stay = rng.exponential(20, (2, 1800))

    def read(seed):
        result = bl.survival(np.minimum(life, stay), life <= stay, method=method, prior=PRIOR, draws=1500, rng=seed)
        return result.at(12), result.median(), result.restricted_mean(40), result.hazard_at(30)

    merged = read(1)
    monkeypatch.setattr(grid, "MOST_SINGLE_EVENTS", 10_000)
    for ours, plain in zip(merged, read(2), strict=True):
        assert_same_law(ours, plain.values)


def test_pictures_stay_small_on_large_data():
    time = np.random.default_rng(1).exponential(20, 50_000)
    for method in ("beta_process", "kaplan_meier"):
        assert bl.survival(time, method=method, prior=PRIOR, draws=200, rng=1).picture().times.size < 500


def test_paths_drawn_again_from_their_seeds_are_the_same_paths(monkeypatch):
    monkeypatch.setattr(random_curves, "_KEPT_CELLS", 20_000)
    result = arm("beta_process", draws=1500)
    assert result.at(17.3).values.size == np.unique(result.at(17.3).values).size == 1500
    np.testing.assert_array_equal(result.median().values <= 17.3, result.at(17.3).values <= 0.5)


def test_restricted_mean_is_the_area_under_each_path():
    result = arm("beta_process", draws=200)
    heights = [result.at(t).values for t in np.arange(0.01, 41.4, 0.02)]
    np.testing.assert_allclose(result.restricted_mean(41.4).values, 0.02 * np.sum(heights, axis=0), atol=0.02)


def test_the_numbers_do_not_depend_on_the_threads():
    with bl.threads(1):
        one = arm("beta_process", draws=6000).at(9).values
    with bl.threads(3):
        np.testing.assert_array_equal(arm("beta_process", draws=6000).at(9).values, one)


def test_groups_drawn_side_by_side_have_the_numbers_of_one_thread():
    def heights(count):
        with bl.threads(count):
            groups = bl.survival_groups(TIME, EVENT, np.arange(TIME.size) % 3, prior=PRIOR, draws=500, rng=1)
        return [groups[level].at(9).values for level in range(3)]

    np.testing.assert_array_equal(heights(3), heights(1))


@pytest.mark.parametrize("method", ["lo", "weird", "efron"])
def test_a_large_offset_in_time_moves_the_median_and_nothing_else(method):
    shifted = bl.survival(TIME + 1e9, EVENT, method=method, draws=500, rng=1)
    np.testing.assert_array_equal(shifted.median().values, arm(method, draws=500).median().values + 1e9)


@pytest.mark.parametrize("method", ["beta_process", "lo"])
def test_the_simultaneous_band_holds_fresh_paths(method):
    picture = arm(method, draws=10_000).picture(level=0.9)
    fresh = bl.survival(TIME, EVENT, method=method, prior=PRIOR, draws=10_000, rng=2).picture(paths=10_000).paths

    def held(band):
        return np.mean(((fresh >= band.low) & (fresh <= band.high)).all(axis=1))

    assert held(picture.simultaneous) == pytest.approx(0.9, abs=4 * np.sqrt(2 * 0.09 / 10_000))
    assert held(picture.pointwise) < 0.8


@pytest.mark.slow
@settings(max_examples=120, deadline=None, derandomize=True)
@given(
    rows=st.lists(st.tuples(st.sampled_from([0, 1e-3, 1, 2, 3, 7.5, 400]), st.booleans()), max_size=8),
    method=st.sampled_from(METHODS),
    c=st.sampled_from([0, 1e-9, 0.5, 1e8, bl.decaying_c(5, 30), bl.step_c([1, 2.5], [3, 0])]),
    base=st.sampled_from([GUESS, stats.weibull_min(8), stats.lognorm(3), stats.uniform(0, 2)]),
)
def test_curves_fall_within_nested_bands_whatever_the_input(rows, method, c, base):
    time, event = zip((2, True), *rows, strict=True)
    result = bl.survival(time, event, method=method, prior=bl.BetaProcessPrior(c, base), draws=200, rng=1)
    wide, narrow = result.picture(level=0.9), result.picture(level=0.5)
    for curve in (wide.mean, wide.paths, *wide.pointwise):
        assert np.all((curve >= 0) & (curve <= 1)) and np.all(np.diff(curve) <= 1e-12)
    assert np.all(np.diff(wide.times) >= 0) and np.all(wide.pointwise.low <= narrow.pointwise.low)
    assert np.all(np.diff(result.picture("hazard").paths) >= -1e-12)
    assert np.all(result.quantile(0.25).values <= result.median().values)
    assert 0 <= result.restricted_mean(2).mean <= 2 + 1e-12
