"""The paper: its weights, bandwidths, estimators and distances. `engine` only makes them fast."""
