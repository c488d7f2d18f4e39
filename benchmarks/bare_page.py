"""The yardstick for redrawing: one slider and one Plotly chart."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

shift = st.slider("Shift", 0, 100, 10, key="shift-")
x = np.linspace(0, 10, 200)
st.plotly_chart(go.Figure(go.Scatter(x=x, y=np.sin(x + shift / 10))))
