"""A small survey given by formula, so that R can be run on the very same rows."""

import numpy as np
import pandas as pd


def survey() -> pd.DataFrame:
    """120 rows in 24 uneven clusters and 3 strata. `arm` is constant in a cluster, and `g` cuts across them."""
    i = np.arange(120)
    cl = np.floor(24 * (i / 120) ** 1.3).astype(int)
    st = (cl >= 6).astype(int) + (cl >= 14)
    y = 10 + 3 * np.sin(cl * cl + 1) + 2 * np.cos(i * i * 0.7) + 2 * st + np.exp(np.sin(i * 1.3))
    w = 1 + i * 7 % 5 / 2 + st
    return pd.DataFrame({"y": y, "cl": cl, "st": st, "w": w, "g": (i * i + cl) % 3 == 0, "arm": cl % 2 == 0})


def kinds(result) -> set[str]:
    return {note.kind for note in result.notes}
