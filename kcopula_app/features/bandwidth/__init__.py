"""The Bandwidth page: a slider for each estimator, and what follows it."""
