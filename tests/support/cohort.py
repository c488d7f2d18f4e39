"""A made-up cohort with delayed entry, strata, ties and two causes. R's survival package gave its reference values."""

import numpy as np
import pandas as pd


def cohort():
    i = np.arange(1, 91)
    x, s, entry, e = (i * 37) % 23 / 10 - 1, i % 4, (i * 11) % 13 * (i % 5 > 0), (i % 7 > 1).astype(int)
    t = entry + 1 + np.floor((i * 53) % 31 * np.exp(-0.5 * x) * (1 + s / 3))
    columns = {"entry": entry, "t": t, "e": e, "c": e * (1 + (i % 3 == 0))}
    return pd.DataFrame(columns | {"x": x, "b": i // 4 % 2, "g": i * 7 % 3, "s": s})
