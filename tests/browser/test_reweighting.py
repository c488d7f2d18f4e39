import numpy as np


def mean_of(curve):
    return np.average(curve["x"], weights=curve["y"])


def test_a_new_prior_moves_the_bayes_curve_and_leaves_the_bootstrap_curve(visit):
    visitor = visit("reweighting")
    before = visitor.traces("distributions")
    visitor.choose("prior", "Beta, on the correlation")
    after = visitor.traces("distributions")
    assert mean_of(after["Bayes"]) < mean_of(before["Bayes"]) - 0.05
    for name in ("Raw bootstrap", "BCa"):
        assert after[f"{name}: interval"] == before[f"{name}: interval"]
        # The axis may widen for the new posterior, which moves the points at which a curve is drawn.
        redrawn = np.interp(before[name]["x"], after[name]["x"], after[name]["y"])
        assert np.abs(redrawn - before[name]["y"]).max() < 0.02 * redrawn.max()


def test_uploaded_z_values_reach_the_model_choice_table(visit):
    rng = np.random.default_rng(1)
    z = np.r_[rng.normal(size=2700), rng.normal(0, 2, 300)]
    visitor = visit("counts?draws=500")
    visitor.upload("z\n" + "\n".join(f"{value:.3f}" for value in z))
    visitor.click("Model choice", role="tab")
    assert sum(visitor.traces("histogram")["Data"]["y"]) == np.sum(np.round(z, 3) < 2.9)
    assert sum(visitor.traces("choice")["Bayes"]["y"]) > 99.9
    assert len(visitor.table(1)) == 7


def test_nu0_moves_both_samplers(visit):
    visitor = visit("mcmc")
    before = visitor.traces("distributions")
    visitor.slide("nu0", 4)
    after = visitor.traces("distributions")
    for name in ("Reweighted bootstrap", "Gibbs sampler"):
        assert after[f"{name}: interval"]["x"][0] > 5 * before[f"{name}: interval"]["x"][0]
