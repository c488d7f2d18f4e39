import numpy as np
import pytest
from scipy import stats

HEIGHTS = np.round(stats.norm(170, 8).ppf((np.arange(60) + 0.5) / 60), 1)


def test_an_upload_is_split_and_a_wrong_sd_is_found(visit):
    visitor = visit("bootstrap_prior")
    visitor.upload("height\n" + "\n".join(map(str, HEIGHTS)))
    assert float(visitor.table()["Flat-prior posterior"][0]) == pytest.approx(HEIGHTS.mean(), abs=0.01)
    visitor.type("m", 12)
    assert visitor.traces("points")["In the prior"]["x"] == HEIGHTS[2::5].tolist()
    visitor.type("sd", 3)
    visitor.click("Is the likelihood right?", role="tab")
    assert "likelihood looks wrong" in visitor.text
