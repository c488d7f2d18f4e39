import numpy as np
import pytest

X, Y = [1, 2, 3, 4, 5, 6, 7, 8], [2.1, 3.9, 6.5, 7.7, 10.4, 11.6, 14.9, 15.5]


def test_an_uploaded_file_gives_lines_bands_and_deciles(visit):
    visitor = visit("regression")
    visitor.upload("yield,rain\n" + "".join(f"{y},{x}\n" for x, y in zip(X, Y, strict=True)))
    line, traces = np.polyfit(X, Y, 1), visitor.traces("fit")
    assert float(visitor.table()["Least squares"][0]) == pytest.approx(line[0], abs=0.001)
    assert traces["Least squares"]["y"] == pytest.approx(np.polyval(line, [1, 8]))
    assert traces["Data"]["y"] == pytest.approx(Y)

    visitor.click("Deciles", role="tab")
    medians = visitor.traces("deciles")["Exact Bayes"]["y"]
    assert len(medians) == 9
    assert medians == sorted(medians)
