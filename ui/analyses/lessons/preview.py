"""A step's data, for the student to predict from. Nothing here is computed from them."""

import numpy as np
import pandas as pd
import streamlit as st

from engine.data import Scene
from ui.runtime.jobs import run
from ui.runtime.saved_data import source_of, table_of
from ui.shared import looks, text
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart

_HEIGHT = 300
_MOST_DOTS, _MOST_ROWS = 30, 1000


def show(scene: Scene) -> None:
    if scene.data is None:
        return
    source = source_of(scene.data)
    frame = run(table_of(scene.data, source)).frame
    frame = frame[[name for name in dict.fromkeys(scene.columns) if name in frame.columns] or frame.columns]
    title = source.title if source.is_public else source.name
    if scene.data.kind == "simulated":
        title = "a simulated sample"  # its full title gives the true values away
    text.hint(
        f"The data: {title}, {len(frame):,} rows" + f", the first {_MOST_ROWS:,} listed" * (len(frame) > _MOST_ROWS)
    )
    numbers = frame.select_dtypes("number").astype(float).replace([np.inf, -np.inf], np.nan).dropna()
    place = st.container(width=220 * min(frame.shape[1], 5))
    if len(numbers) and numbers.shape[1] == frame.shape[1] <= 2:
        figure, place = st.columns([3, 1])
        with figure:
            (_spread(numbers.iloc[:, 0]) if numbers.shape[1] == 1 else _scatter(numbers)).show()
    rows = frame.head(_MOST_ROWS).rename(columns=str)
    place.dataframe(rows, hide_index=True, height=_HEIGHT if len(rows) > 7 else "content")


def _spread(values: pd.Series) -> Chart:
    name, numbers = str(values.name), values.to_numpy()
    alt = f"The {len(numbers):,} values of {name}, from {numbers.min():.3g} to {numbers.max():.3g}."
    chart = Chart("data", alt, x_title=name, y_title="Observations", height=_HEIGHT)
    if len(numbers) <= _MOST_DOTS:
        stacked = values.groupby(values).cumcount().to_numpy() + 1
        chart.points(numbers, stacked, looks.DATA, size=14, opacity=0.7, legend=False)
        chart.axis("y", range=[0, stacked.max() + 1], visible=False)
    else:
        counts, edges = np.histogram(numbers, int(min(2 * np.sqrt(len(numbers)), 40)))
        chart.bars((edges[:-1] + edges[1:]) / 2, counts, looks.DATA, width=0.94 * (edges[1] - edges[0]), legend=False)
    return chart


def _scatter(pairs: pd.DataFrame) -> Chart:
    across, up = map(str, pairs.columns)
    chart = Chart("data", f"{up} against {across}.", x_title=across, y_title=up, height=_HEIGHT)
    x, y = pairs.to_numpy()[binning.thinned(len(pairs))].T
    chart.points(x, y, looks.DATA, opacity=0.7, legend=False)
    return chart
