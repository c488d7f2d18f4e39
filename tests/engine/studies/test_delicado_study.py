"""Delicado's study, against his Table 1 and figures, an independent simulation and closed forms."""

import numpy as np
import pytest

import engine as bl

# The pivotal half of Table 1, random then quantile-matched: as published, and from an independent simulation.
PUBLISHED = {
    40: [0.141, 0.125, 0.119, 0.116, 0.062, 0.079, 0.099, 0.112],
    100: [0.094, 0.087, 0.083, 0.081, 0.078, 0.037, 0.050, 0.060, 0.073, 0.080],
}
INDEPENDENT = {
    40: [0.156, 0.131, 0.133, 0.128, 0.056, 0.080, 0.102, 0.120],
    100: [0.109, 0.086, 0.080, 0.084, 0.081, 0.035, 0.046, 0.057, 0.070, 0.083],
}


@pytest.mark.slow
@pytest.mark.parametrize("n", [40, 100])
def test_table_1(n):
    table = bl.run_study(bl.DelicadoStudy(n=n, truths=[1]), repeats=300, rng=1).table
    assert table.query("m == 0")["to_true"].max() < 1e-9
    table = table.query("m > 0")
    # 0.02 allows for the paper's own simulation error and bandwidth; ours comes on top.
    for expected in (PUBLISHED[n], INDEPENDENT[n]):
        assert np.all(np.abs(table["to_true"] - expected) < 0.02 + 2 * table["to_true_error"])


@pytest.mark.slow
def test_the_bootstrap_repairs_a_wrong_sd_and_reveals_it():
    study = bl.DelicadoStudy(truths=[0.8, 1, 1.2], subsamples="quantile", draws=400)
    table = bl.run_study(study, repeats=25, rng=1).table.set_index(["m", "truth"])
    assert table.loc[0, "to_true"].tolist() == pytest.approx([0.215, 0, 0.176], abs=0.001)
    repaired, revealed = table.loc[100, "to_true"], table.loc[100, "to_assumed"]
    assert np.ptp(repaired) < 0.001  # the pure bootstrap takes no notice of the assumed sd
    assert min(revealed[0.8], revealed[1.2]) > 1.5 * revealed[1]


def test_figure_4_starts_where_the_closed_form_does():
    study = bl.DelicadoStudy("exponential", truths=[0.96], subsamples="quantile")
    start = bl.run_study(study, repeats=2, rng=1).table.query("m == 0")["to_true"].item()
    # The true posterior ends 1/0.96 - 1 above the assumed one, and lies below it wherever both are positive.
    assert start == pytest.approx(2 * (1 - np.exp(-96 * (1 / 0.96 - 1))), abs=1e-3)


def test_the_direct_method_is_refused_for_the_exponential():
    with pytest.raises(bl.InputError, match="needs the pivotal method"):
        bl.DelicadoStudy("exponential", methods="direct")
