"""The lessons' Plotly figures."""
