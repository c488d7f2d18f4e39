"""Interactions, residual plots, joint draws and a known σ."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from surveys import kinds

import engine as bl

CARS, TEETH, PAIR = bl.load_example("cars").frame, bl.load_example("teeth").frame, ("dose", "supplement")
AT = {"speed": 20}


def cars(draws=8000, **options):
    return bl.regression(CARS, "dist", ["speed"], draws=draws, rng=1, **options)


def teeth(method="least_squares", **options):
    coding = {"interactions": [PAIR], "reference": {"supplement": "orange juice"}}
    return bl.regression(TEETH, "length", PAIR, method=method, draws=500, rng=1, **coding, **options)


def test_the_tooth_interaction_against_r():
    found = teeth().coefficients
    assert [each.estimate for each in found.values()] == pytest.approx([11.55, 7.811429, -8.255, 3.904286])
    assert found["dose × supplement: ascorbic acid"].law.args[2] == pytest.approx(1.690582)
    assert ["extrapolation" in kinds(each) for each in found.values()] == [False, False, True, False]


def test_each_groups_line_is_that_of_its_own_rows():
    fit = teeth("robust")
    lines = fit.group_lines(*PAIR)
    np.testing.assert_allclose(lines.y, TEETH.length)
    for index, group in enumerate(lines.groups):
        alone = bl.regression(TEETH[TEETH.supplement == group], "length", ["dose"], method="robust", draws=2)
        at = {"supplement": group}
        assert fit.slope("dose", at).interval() == pytest.approx(tuple(alone.coefficient("dose").interval()))
        assert fit.difference(at | {"dose": 2}, at | {"dose": 1}).estimate == pytest.approx(
            alone.slope("dose").estimate
        )
        limits = alone.mean_response({"dose": 2}).interval()
        assert limits == pytest.approx((lines.low[index, -1], lines.high[index, -1]))


def test_lines_along_categories_or_by_a_number_leave_the_data_where_they_are():
    np.testing.assert_allclose(teeth().group_lines("supplement", "dose").y, TEETH.length)
    cells = teeth(categorical=["dose"]).group_lines(*PAIR)
    means = TEETH.pivot_table("length", "supplement", "dose").loc[cells.groups]
    np.testing.assert_allclose(cells.fitted, means)


def test_residual_plots_against_r():
    plots = cars(2).residual_plots()
    found = [each[[0, 48]] for each in (plots.standardised, plots.cook, plots.leverage)]
    expected = [[0.266041549, 2.919060383], [0.004592312, 0.340395934], [0.114861314, 0.073985401]]
    np.testing.assert_allclose(found, expected, rtol=1e-6)
    np.testing.assert_allclose(plots.fitted, CARS.dist - cars(2).residuals)


def test_residual_plots_of_many_rows_keep_the_wild_one():
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(20_000, 2)), columns=["x", "y"])
    data.loc[12_345, "y"] = -9
    plots = bl.regression(data, "y", ["x"], draws=2).residual_plots()
    assert len(plots.rows) <= 1000 and plots.rows[plots.normal_scores.argmin()] == 12_345
    np.testing.assert_allclose(plots.trend[1:].mean(axis=1), [0, 1], atol=0.01)


@pytest.mark.parametrize("method", ["exact", "hjort"])
def test_joint_draws_agree_with_each_other_and_with_the_exact_laws(method):
    joint, apart = (cars(method=method, a=7.5, joint=flag) for flag in (True, False))
    low, high, chance = joint.quantile(0.1, AT), joint.quantile(0.9, AT), joint.probability(80, AT)
    assert np.array_equal(high.values <= 80, chance.values >= 0.9)
    np.testing.assert_allclose(high.values - low.values, apart.quantile_range().values)
    for own, other in ((high, apart.quantile(0.9, AT)), (chance, apart.probability(80, AT))):
        assert own.mean == pytest.approx(other.mean, abs=4 * np.hypot(own.mean_error, other.mean_error))
        assert own.sd == pytest.approx(other.sd, abs=4 * np.hypot(own.sd_error, other.sd_error))


def test_two_joint_probabilities_have_the_dirichlet_covariance():
    pinned = bl.NormalInverseGamma(15, np.inf, {"intercept": (-17, 1e-6), "speed": (4, 1e-6)})
    fit = cars(a=10, prior=pinned, joint=True)
    first, second = (fit.probability(y, AT).values for y in (55.5, 70.5))
    p, q = first.mean(), second.mean()
    assert np.cov(first, second)[0, 1] == pytest.approx(p * (1 - q) / 61, rel=0.08)


def test_a_known_sigma_gives_the_normal_posterior():
    slope, error = 3.932409, 12 / np.sqrt(np.square(CARS.speed - CARS.speed.mean()).sum())
    formula, drawn = cars(method="least_squares", sigma=12), cars(sigma=12, a=5)
    assert formula.coefficient("speed").interval() == pytest.approx(stats.norm(slope, error).interval(0.95))
    assert drawn.coefficient("speed").sd == pytest.approx(error, abs=4 * drawn.coefficient("speed").sd_error)
    assert set(drawn.sigma.values) == set(formula.sigma.values) == {12}
    informed = cars(sigma=12, prior=bl.NormalInverseGamma(99, 1, {"speed": (3, error)})).coefficient("speed")
    assert informed.mean == pytest.approx((slope + 3) / 2, abs=4 * informed.mean_error)


def test_the_mean_of_f_under_a_known_sigma_is_the_integral_of_7_4():
    fit = cars(sigma=15, a=5)
    density, own = fit.residual_density(), cars(sigma=15, a=5, joint=True).absolute_deviation()
    expected = 15 * np.trapezoid(np.abs(density.grid) * density.density, density.grid)
    assert own.mean == pytest.approx(expected, abs=4 * own.mean_error)


def test_what_cannot_be_honoured_is_said():
    assert "prior_conflict" in kinds(cars(2, sigma=5)) - kinds(cars(2, sigma=15))
    assert "unused_argument" in kinds(cars(2, sigma=5, method="robust")) & kinds(cars(2, sigma=5, method="rubin"))
    for options in ({"sigma": 0}, {"joint": True, "method": "robust"}):
        with pytest.raises(bl.InputError):
            cars(2, **options)
