"""The one Plotly template, and the figures that several pages share."""
